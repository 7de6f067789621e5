"""What the threads of one call share. Every kernel takes it as its first argument."""

from ..model.arrays import Array
from .jit import inline

NEXT_ITEM, OUTCOME, FIELDS = 0, 1, 2  # `simd.claim` advances the first
# The outcome stays 0 unless one of these is reported. A call with both may give either: the repeat of a late one
# finds the fault.
FAULTY = 1  # a row is no solution
TOO_LATE = 2  # 16-bit lanes did not hold the end times


@inline
def report(counter: Array, outcome: int) -> None:
    counter[OUTCOME] = outcome
