"""Selection: indices into a population."""

import numpy as np


def roulette(rng: np.random.Generator, fitness: np.ndarray, count: int) -> np.ndarray:
    """Chances in proportion to the fitness above the worst, plus one."""
    return proportional(rng, fitness - fitness.min() + 1, count)


def distinct_pairs(rng: np.random.Generator, size: int, count: int) -> np.ndarray:
    """[count, 2] indices below `size`, which differ unless there is only one."""
    first = rng.integers(size, size=count)
    return np.stack([first, (first + rng.integers(1, max(size, 2), size=count)) % size], axis=1)


def proportional(rng: np.random.Generator, chances: np.ndarray, shape: int | tuple[int, ...]) -> np.ndarray:
    """The roulette wheel."""
    wheel = np.cumsum(chances)
    return np.searchsorted(wheel[:-1], rng.random(shape) * wheel[-1], side="right")


def tournament(rng: np.random.Generator, cost: np.ndarray, count: int, size: int = 2) -> np.ndarray:
    """[..., count]: the least cost among `size` random members, for each population on the last axis."""
    rivals = rng.integers(cost.shape[-1], size=(*cost.shape[:-1], count, size))
    winner = np.take_along_axis(cost[..., None, :], rivals, axis=-1).argmin(axis=-1, keepdims=True)
    return np.take_along_axis(rivals, winner, axis=-1)[..., 0]
