"""The state of searches for the makespan that keep each operation on its machine, in a plain shop.

They use the neighbourhood of Zhang, Li, Guan and Rao (2007): within a critical block, an operation goes
to either end, or an end goes inside. Without a temperature it is tabu search: a pair that a move reversed may
not be turned back for a random tenure. With one it is annealing: moves are drawn until one is accepted.

The kernels count in rounds. A round makes MOVES moves within a window of the operation sequence, from the
place FIRST on. Heads before the window and tails behind it stay as they are, so a move costs only the
window's size, and the longest path through the window is exact. If the window is not the whole sequence, it
then moves on by half its size, up to STOP, and BEST is left as it is.
"""

from typing import NamedTuple

from .arrays import Array

CURRENT, BEST = range(2)
(
    RANDOM,
    ITERATION,  # rounds so far
    EVALUATIONS,  # moves so far
    BEST_LENGTH,
    MOVES,
    FIRST,
    STOP,
    WINDOW,
    LEAST_TENURE,
    MORE_TENURE,  # the most that is drawn on top
    TEMPERATURE,  # the worsening that is accepted half of the time, in ticks times UNIT
    FIELDS,
) = range(12)
UNIT = 256


class SequencingSearches(NamedTuple):
    """The first round sorts the sequence by time, alike in all searches with the same solution."""

    solutions: Array  # [search, CURRENT or BEST, 2 * operations]
    state: Array  # [search, FIELDS]
