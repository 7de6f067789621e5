"""Random orders, and random changes to orders."""

import numpy as np

from gpushop_kernels.array.orders import moved

from .selection import distinct_pairs


def random_orders(rng: np.random.Generator, count: int, jobs: int) -> np.ndarray:
    return rng.permuted(np.tile(np.arange(jobs, dtype=np.uint16), (count, 1)), axis=1)


def shift(rng: np.random.Generator, orders: np.ndarray) -> np.ndarray:
    """Each order with one job moved to another position."""
    return moved(np, orders, *distinct_pairs(rng, orders.shape[1], len(orders)).T)
