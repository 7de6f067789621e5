"""The analysis step of Taguchi crossover (Yang, Chou and Chang 2013)."""

import numpy as np

_RESOLUTION = 2.0**24  # ratios are rounded to this grid, so their sums are exact in any order


def signal_to_noise(fitness: np.ndarray) -> np.ndarray:
    """The smaller-the-better ratio in decibels. A fitness of zero gets a large, finite one."""
    return -20 * np.log10(np.maximum(np.abs(fitness), 1e-9))


def best_levels(ratios: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """[pair, factor]: the level whose runs have the larger sum of ratios [pair, run]; ties go to 0."""
    ratios = np.rint(ratios * _RESOLUTION)
    # These short dot products stay on this thread, where a matrix product would set BLAS threads against the kernels'.
    at_second_level = np.vecdot(ratios, levels[:, None].astype(np.float64)).T
    return 2 * at_second_level > ratios.sum(axis=1, keepdims=True)
