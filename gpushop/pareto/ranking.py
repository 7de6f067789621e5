"""Ranks populations by dominance and density, in memory that grows linearly with their size."""

from collections.abc import Callable

import numpy as np

PAIRS = 1 << 22  # compared at once


def pareto_ranks(values: np.ndarray) -> np.ndarray:
    """0 for the non-dominated points, 1 for those that only they dominate, and so on."""
    if values.shape[1] == 1:
        return np.unique(values[:, 0], return_inverse=True)[1]
    import moocore

    ranks = moocore.pareto_rank(values)
    return ranks - ranks.min()


def crowding(values: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """Deb's crowding distance within each rank. The ends of a rank have an infinite one."""
    distance, sizes = np.zeros(len(values)), np.bincount(ranks)
    lasts = sizes.cumsum() - 1
    firsts, gaps = lasts - sizes + 1, np.empty(len(values))
    for column in values.T:
        order = np.lexsort((column, ranks))
        ordered = column[order]
        gaps[1:-1] = (ordered[2:] - ordered[:-2]) / np.maximum(ordered[lasts] - ordered[firsts], 1).repeat(
            sizes
        )[1:-1]
        gaps[firsts] = gaps[lasts] = np.inf
        distance[order] += gaps
    return distance


def raw_fitness(values: np.ndarray, poll: Callable[[], None]) -> np.ndarray:
    """SPEA2: for each point, the sum over those that dominate it of how many they dominate."""
    raw, step = np.zeros(len(values), np.int64), max(1, PAIRS // len(values))
    for first in range(0, len(values), step):
        poll()
        block = values[first : first + step]
        no_worse, better = True, False
        for own, others in zip(block.T, values.T, strict=True):
            no_worse, better = no_worse & (own[:, None] <= others), better | (own[:, None] < others)
        dominates = np.logical_and(no_worse, better)
        raw += np.einsum("i,ij->j", dominates.sum(axis=1), dominates)
    return raw


def neighbour_distances(points: np.ndarray, which: list[int]) -> np.ndarray:
    """To each point's k-th nearest other point, for each k."""
    from scipy.spatial import KDTree

    return KDTree(points).query(points, [k + 1 for k in which])[0]


def truncated(points: np.ndarray, count: int) -> np.ndarray:
    """SPEA2: the rows that stay when the most crowded point leaves again and again. Copies leave first."""
    kept = np.sort(np.unique(points, axis=0, return_index=True)[1])
    if len(kept) <= count:
        return np.r_[kept, np.setdiff1d(np.arange(len(points)), kept)][:count]
    while len(kept) > count:
        order = np.lexsort(neighbour_distances(points[kept], [3, 2, 1]).T)
        # In a large set, the more crowded point of several close pairs leaves at once.
        kept = np.delete(kept, order[: 2 * min(len(kept) - count, 1 + len(kept) // 500) : 2])
    return kept
