"""Ranks populations by dominance and density, in memory that grows linearly with their size."""

import numpy as np

from gpushop_kernels.model.polling import poll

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


def distinct(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each distinct point, in lexicographic order, and for each row which of those it equals."""
    order = np.lexsort(points.T[::-1])
    is_new, which = np.full(len(points), True), np.empty(len(points), np.intp)
    is_new[1:] = (points[order[1:]] != points[order[:-1]]).any(axis=1)
    which[order] = is_new.cumsum() - 1
    return order[is_new], which


def raw_fitness(values: np.ndarray) -> np.ndarray:
    """SPEA2: for each point, the sum over those that dominate it of how many they dominate."""
    firsts, which = distinct(values)
    columns, copies = np.ascontiguousarray(values[firsts].T), np.bincount(which)
    raw, step = np.zeros(len(firsts), np.int64), max(1, PAIRS // len(firsts))
    for first in range(0, len(firsts), step):
        poll()
        block = slice(first, first + step)
        dominates = ~np.tri(
            len(copies[block]), len(firsts), first, bool
        )  # only later points, as they are sorted
        for column in columns[1:]:
            dominates &= column[block, None] <= column
        strength = np.einsum("ij,j->i", dominates, copies)
        raw += np.einsum("i,ij->j", strength * copies[block], dominates)
    return raw[which]


def neighbour_distances(points: np.ndarray, which: list[int], of: np.ndarray | None = None) -> np.ndarray:
    """To the k-th nearest other point, for each k; from each point, or from the rows `of`."""
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    return tree.query(points if of is None else points[of], [k + 1 for k in which])[0]


def truncated(points: np.ndarray, count: int) -> np.ndarray:
    """SPEA2: the rows that stay when the most crowded point leaves again and again. Copies leave first."""
    kept = np.sort(distinct(points)[0])
    if len(kept) <= count:
        return np.concatenate([kept, np.delete(np.arange(len(points)), kept)])[:count]
    while len(kept) > count:
        order = np.lexsort(neighbour_distances(points[kept], [3, 2, 1]).T)
        # In a large set, the more crowded point of several close pairs leaves at once.
        kept = np.delete(kept, order[: 2 * min(len(kept) - count, 1 + len(kept) // 500) : 2])
    return kept
