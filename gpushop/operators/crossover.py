"""Crossovers on job orders and on strings with repeated jobs. Parents are [pair, 2, position]."""

import numpy as np

from .selection import distinct_pairs


def fill_in(parents: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The first parent's genes where `kept`, and the other jobs in the second parent's order.

    In a string with repeats, `kept` must cover all of a job's genes or none.
    """
    rows, child = np.arange(len(parents))[:, None], parents[:, 0].copy()
    job_is_kept = np.zeros(child.shape, bool)
    job_is_kept[rows, child] = kept
    child[~kept] = parents[:, 1][~job_is_kept[rows, parents[:, 1]]]
    return child


def segments(rng: np.random.Generator, count: int, length: int) -> np.ndarray:
    """[count, length]: True between two random positions, both included."""
    ends, at = np.sort(distinct_pairs(rng, length, count), axis=1), np.arange(length)
    return (ends[:, :1] <= at) & (at <= ends[:, 1:])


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
