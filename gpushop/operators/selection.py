"""Selection: indices into a population."""

import numpy as np


def roulette(rng: np.random.Generator, fitness: np.ndarray, count: int) -> np.ndarray:
    """Chances in proportion to the fitness above the worst, plus one."""
    wheel = np.cumsum(fitness - fitness.min() + 1)
    return np.searchsorted(wheel[:-1], rng.random(count) * wheel[-1], side="right")


def distinct_pairs(rng: np.random.Generator, size: int, count: int) -> np.ndarray:
    """[count, 2] indices below `size`, which differ unless there is only one."""
    first = rng.integers(size, size=count)
    return np.stack([first, (first + rng.integers(1, max(size, 2), size=count)) % size], axis=1)
