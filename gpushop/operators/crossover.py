"""Crossovers on job orders and on sequences with repeated jobs. Parents are [pair, 2, position]."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .selection import distinct_pairs


def fill_in(parents: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The first parent's genes where `kept`, and the other jobs in the second parent's order.

    In a sequence with repeats, `kept` must cover all of a job's genes or none.
    """
    child, second = parents[:, 0].copy(), parents[:, 1]
    offsets = np.arange(0, child.size, child.shape[1])[:, None]  # flat indices are several times faster
    is_missing, open_ = np.zeros(child.size, bool), ~kept
    is_missing[(child + offsets)[open_]] = True
    child[open_] = second[is_missing.take(second + offsets)]
    return child


@lru_cache(maxsize=4)
def _steps(length: int) -> np.ndarray:
    """Row i is True from position length - i on. Copying rows is quicker than comparing positions."""
    return sliding_window_view(np.arange(2 * length) >= length, length)


def segments(rng: np.random.Generator, count: int, length: int) -> np.ndarray:
    """[count, length]: True between two random positions, both included."""
    first, second = distinct_pairs(rng, length, count).T
    steps = _steps(length)
    return steps[length - np.minimum(first, second)] ^ steps[length - 1 - np.maximum(first, second)]


def one_point(rng: np.random.Generator, parents: np.ndarray) -> np.ndarray:
    """The first parent up to a random cut."""
    length = parents.shape[2]
    return fill_in(parents, np.arange(length) < rng.integers(1, max(length, 2), (len(parents), 1)))


def two_point(rng: np.random.Generator, parents: np.ndarray) -> np.ndarray:
    """The first parent outside a random segment (Murata, Ishibuchi and Tanaka 1996)."""
    return fill_in(parents, ~segments(rng, len(parents), parents.shape[2]))


def order_crossover(rng: np.random.Generator, parents: np.ndarray) -> np.ndarray:
    """The first parent inside a random segment."""
    return fill_in(parents, segments(rng, len(parents), parents.shape[2]))
