"""Random orders, and random changes to orders."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gpushop_kernels.array.orders import moved, swapped

from .chunks import chunks, in_chunks
from .crossover import segments
from .selection import distinct_pairs


def random_orders(rng: np.random.Generator, count: int, jobs: int) -> np.ndarray:
    return in_chunks(partial(rng.permuted, axis=1), np.tile(np.arange(jobs, dtype=np.uint16), (count, 1)))


def shift(rng: np.random.Generator, orders: np.ndarray) -> np.ndarray:
    """Each order with one job moved to another position."""
    source, target = distinct_pairs(rng, orders.shape[1], len(orders)).T
    rows, others, rest = np.arange(len(orders)), np.ones((2, *orders.shape), bool), np.empty_like(orders)
    others[0, rows, source] = others[1, rows, target] = False
    rest[others[1]], rest[rows, target] = orders[others[0]], orders[rows, source]
    return rest


def swap(rng: np.random.Generator, orders: np.ndarray) -> np.ndarray:
    """Each order with the jobs at two positions swapped."""
    return swapped(np, orders, *distinct_pairs(rng, orders.shape[1], len(orders)).T)


def invert(rng: np.random.Generator, orders: np.ndarray) -> np.ndarray:
    """Each order with the part between two positions reversed."""
    inside, result = segments(rng, *orders.shape), orders.copy()
    result[inside] = orders[:, ::-1][inside[:, ::-1]]
    return result


def rips(rng: np.random.Generator, orders: np.ndarray) -> Iterator[np.ndarray]:
    """Random insertion perturbation: 2(n - 1) orders from each, every job moved once left and once right.

    They come a chunk at a time.
    """
    count, n = orders.shape
    at = np.tile(np.arange(n - 1), (count, 1))
    sources, targets = np.c_[at, at + 1], np.c_[rng.integers(at + 1, n), rng.integers(at + 1)]
    owners = np.arange(count).repeat(2 * (n - 1))
    for chunk in chunks(len(owners), n):
        yield moved(np, orders[owners[chunk]], sources.ravel()[chunk], targets.ravel()[chunk])
