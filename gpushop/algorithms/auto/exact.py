"""Every order of a few jobs, a block at a time."""

import math
from functools import cache
from itertools import permutations

import numpy as np

from ...evaluation.batches import Insertions
from ..base import State
from ..search import Search

MAX_JOBS = 11
_TAIL = 7  # jobs whose orders come from a table
_BLOCK = 1 << 17


@cache
def _table(jobs: int) -> np.ndarray:
    return np.array(list(permutations(range(jobs))), np.uint8).reshape(math.factorial(jobs), jobs)


def next_block(search: Search, state: State, decoders: list[int]) -> bool:
    """Try the next orders, eight times as many as so far, and return whether that was all.

    A row is an order of all jobs but the last, which the kernel then puts at every position.
    """
    done, total = state.setdefault("enumerated", np.zeros(1, int)).item(), math.factorial(search.jobs - 1)
    stop = min(total, max(120, 8 * done))
    for decoder in decoders if done < total else []:
        with search.using(search.pricer.variant(decoder=decoder)):
            _enumerate_rows(search, done, stop)
    state["enumerated"][0] = stop
    return stop == total


def _enumerate_rows(search: Search, first: int, stop: int) -> None:
    n = search.jobs
    tails = _table(min(n - 1, _TAIL))
    heads = list(permutations(range(n - 1), n - 1 - tails.shape[1]))
    lead = len(heads[0])
    # Each head, followed by the other jobs in ascending order.
    bases = np.array([[*head, *sorted(set(range(n)) - set(head))] for head in heads], np.uint16)
    places = np.c_[np.tile(np.arange(lead), (len(tails), 1)), lead + tails, np.full(len(tails), n - 1)]
    for start in range(first, stop, _BLOCK):
        low, high = start // len(tails), -(-min(start + _BLOCK, stop) // len(tails))
        orders = bases[low:high].take(places, axis=1).reshape(-1, n)[start - low * len(tails) :]
        search.explore(Insertions(orders[: min(_BLOCK, stop - start)]))
