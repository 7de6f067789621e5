"""Every order of a few jobs, a block at a time."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from ...evaluation.batches import Insertions
from ...run.algorithm import State
from ...run.context import Run
from ...run.evaluator import CountedEvaluator


@dataclass(frozen=True)
class EnumerationParams:
    first_rows: int = 120  # all that six jobs have
    growth: int = 8  # of the rows in each generation, so that the other methods get a few turns first
    table_jobs: int = 7  # whose orders come from a table, which stays small
    rows_per_batch: int = 1 << 17  # a few megabytes


ENUMERATION = EnumerationParams()


@cache
def _table(jobs: int) -> np.ndarray:
    return np.array(list(permutations(range(jobs))), np.uint8).reshape(math.factorial(jobs), jobs)


def next_block(run: Run, state: State, decoders: list[int]) -> bool:
    """Try the next orders under each decoder, and return whether that was all.

    A row is an order of all jobs but the last, which the kernel then puts at every position.
    """
    done, total = state.setdefault("enumerated", np.zeros(1, int)).item(), math.factorial(run.jobs - 1)
    stop = min(total, max(ENUMERATION.first_rows, ENUMERATION.growth * done))
    if done < total:
        for decoder in decoders:
            _enumerate_rows(run.evaluator.with_decoder(decoder), run.jobs, done, stop)
    state["enumerated"][0] = stop
    return stop == total


def _enumerate_rows(evaluator: CountedEvaluator, n: int, first: int, stop: int) -> None:
    tails = _table(min(n - 1, ENUMERATION.table_jobs))
    heads = list(permutations(range(n - 1), n - 1 - tails.shape[1]))
    lead = len(heads[0])
    # Each head, followed by the other jobs in ascending order.
    bases = np.array([[*head, *sorted(set(range(n)) - set(head))] for head in heads], np.uint16)
    places = np.c_[np.tile(np.arange(lead), (len(tails), 1)), lead + tails, np.full(len(tails), n - 1)]
    for start in range(first, stop, ENUMERATION.rows_per_batch):
        end = min(start + ENUMERATION.rows_per_batch, stop)
        low, high = start // len(tails), math.ceil(end / len(tails))
        orders = bases[low:high].take(places, axis=1).reshape(-1, n)[start - low * len(tails) :]
        evaluator.explore(Insertions(orders[: end - start]))
