"""Selection: indices into a population."""

import numpy as np


def roulette(rng: np.random.Generator, fitness: np.ndarray, count: int) -> np.ndarray:
    """Chances in proportion to the fitness above the worst, plus one."""
    return proportional(rng, fitness - fitness.min() + 1, count)


def distinct_pairs(rng: np.random.Generator, size: int, count: int) -> np.ndarray:
    """[count, 2] indices below `size`, which differ unless there is only one."""
    draws = rng.random((2, count))
    pairs = np.empty((2, count), np.intp)
    pairs[0], pairs[1] = draws[0] * size, draws[1] * (size - 1)
    pairs[1] += (pairs[1] >= pairs[0]) & (size > 1)
    return pairs.T


def proportional(rng: np.random.Generator, chances: np.ndarray, shape: int | tuple[int, ...]) -> np.ndarray:
    """The roulette wheel."""
    wheel = np.cumsum(chances)
    return np.searchsorted(wheel[:-1], rng.random(shape) * wheel[-1], side="right")


def tournament(rng: np.random.Generator, cost: np.ndarray, count: int, size: int = 2) -> np.ndarray:
    """[..., count]: the least cost among `size` random members, for each population on the last axis."""
    offsets = np.arange(0, cost.size, cost.shape[-1]).reshape(*cost.shape[:-1], 1)
    best, *rivals = (rng.random((size, *cost.shape[:-1], count)) * cost.shape[-1]).astype(np.intp) + offsets
    for rival in rivals:
        best = np.where(cost.take(rival) < cost.take(best), rival, best)
    return best - offsets


def least(cost: np.ndarray, count: int) -> np.ndarray:
    """The `count` members of least cost, best first. Ties go to the earlier."""
    if not 0 < count < len(cost):
        return np.argsort(cost, kind="stable")[:count]
    near = np.flatnonzero(cost <= np.partition(cost, count - 1)[count - 1])
    return near[np.argsort(cost[near], kind="stable")[:count]]
