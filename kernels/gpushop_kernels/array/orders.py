"""Builds and checks job orders in bulk. The host uses these too, to build the candidates it keeps."""

from typing import Any

import numpy as np

from ..model.arrays import Array

JOBS_AT_ONCE = 1 << 21  # in the orders that are built together, whose indices take eight bytes a job


def faulty(xp: Any, orders: Array, jobs: int) -> Array:
    """Which rows hold a repeated or unknown job."""
    seen = xp.zeros((len(orders), jobs + 1), bool)  # with a last column for the unknown
    seen[xp.arange(len(orders))[:, None], xp.minimum(orders, jobs)] = True
    return seen[:, :jobs].sum(axis=1) < orders.shape[1]


def checked_positions(orders: np.ndarray) -> np.ndarray | None:
    """As `positions` for uint16 rows, or None unless each is a permutation. One pass does both."""
    count, n = orders.shape
    if orders.max(initial=0) >= n:
        return None
    inverse = np.full(orders.shape, n, np.uint16)
    inverse.ravel()[orders + np.arange(0, count * n, n)[:, None]] = np.arange(n, dtype=np.uint16)
    return inverse if inverse.max(initial=0) < n else None


def positions(orders: np.ndarray) -> np.ndarray:
    """[order, job]: where the job stands."""
    inverse = np.empty_like(orders)
    inverse[np.arange(len(orders))[:, None], orders] = np.arange(orders.shape[1])
    return inverse


def moved(xp: Any, orders: Array, source: Array, target: Array) -> Array:
    """Each row with its job at `source` moved to `target`."""
    at, source, target = xp.arange(orders.shape[1]), source[:, None], target[:, None]
    index = at + ((source <= at) & (at < target)) - ((target < at) & (at <= source))
    return xp.take_along_axis(orders, xp.where(at == target, source, index), axis=1)


def swapped(xp: Any, orders: Array, first: Array, second: Array) -> Array:
    """Each row with its jobs at two positions swapped."""
    rows, result = xp.arange(len(orders)), orders.copy()
    result[rows, first], result[rows, second] = orders[rows, second], orders[rows, first]
    return result


def crossed(xp: Any, parents: Array, columns: Array, levels: Array) -> Array:
    """One offspring of Taguchi crossover for each row of levels [pair, factor].

    Positions at level 0 take the first parent's level-0 jobs in its order; the others, the second's.
    """
    second = levels != 0
    of_job = xp.take_along_axis(second, columns, axis=1)
    offspring = xp.empty(second.shape, parents.dtype)
    offspring[~second] = parents[:, 0][~xp.take_along_axis(of_job, parents[:, 0], axis=1)]
    offspring[second] = parents[:, 1][xp.take_along_axis(of_job, parents[:, 1], axis=1)]
    return offspring
