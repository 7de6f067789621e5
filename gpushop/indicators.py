"""Measures of fronts. A front is an array of (points, objectives), all minimised.

>>> a, b = [[1, 4], [3, 2]], [[2, 4], [4, 1]]
>>> hypervolume(a, point=[5, 5]), coverage(a, b), net_nondominated([a, b]).tolist()
(8.0, 0.5, [2, 1])
"""

from collections.abc import Iterable

import moocore
import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .pareto.dominance import front_indices
from .shops.ticks import numeric

__all__ = [
    "coverage",
    "d1r",
    "epsilon",
    "fdh_efficiency",
    "hypervolume",
    "hypervolume_ratio",
    "net_nondominated",
    "nondominated",
    "points",
    "relative_increase",
]


def _fronts(fronts: Iterable[ArrayLike]) -> list[np.ndarray]:
    arrays = [numeric("front", front, {"point": None, "objective": None}, signed=True) for front in fronts]
    if len({array.shape[1] for array in arrays}) != 1:
        raise InputError("The fronts must all have the same number of objectives.")
    return [array.astype(np.float64) for array in arrays]


def _scaled(front: ArrayLike, reference: ArrayLike) -> list[np.ndarray]:
    """Both, with the reference spanning 0 to 1. Where it has no span, a hundredth of its value is the unit."""
    both = _fronts([front, reference])
    low, span = both[1].min(axis=0), np.ptp(both[1], axis=0)
    return [(each - low) / np.where(span > 0, span, np.maximum(np.abs(low) / 100, 1)) for each in both]


def _shares(weights: ArrayLike | None, count: int) -> np.ndarray:
    given = np.ones(count) if weights is None else numeric("weights", weights, {"objective": count})
    if not given.any():
        raise InputError("weights must not all be zero.")
    return given / given.sum()


def nondominated(*fronts: ArrayLike) -> np.ndarray:
    """The points of all these fronts that no other dominates, sorted and without duplicates."""
    merged = np.concatenate(_fronts(fronts))
    return merged[front_indices(merged)]


def points(front: ArrayLike) -> int:
    """The number of distinct non-dominated points."""
    return len(nondominated(front))


def hypervolume(front: ArrayLike, point: ArrayLike) -> float:
    """The volume that the front dominates, up to a reference point. Higher is better."""
    values, (limit,) = _fronts([front, np.atleast_2d(point)])
    if values.shape[1] == 1:
        return float(max(limit[0] - values.min(), 0))
    return float(moocore.hypervolume(values, ref=limit))


def hypervolume_ratio(front: ArrayLike, reference: ArrayLike) -> float:
    """The front's hypervolume over the reference's, with that scaled to 0..1 and 1.2 as the point."""
    ours, theirs = _scaled(front, reference)
    return hypervolume(ours, [1.2] * ours.shape[1]) / hypervolume(theirs, [1.2] * ours.shape[1])


def epsilon(front: ArrayLike, reference: ArrayLike, *, scaled: bool = False) -> float:
    """The least amount to take off every objective for the front to cover the reference. Lower is better."""
    ours, theirs = _scaled(front, reference) if scaled else _fronts([front, reference])
    if ours.shape[1] == 1:
        return float(ours.min() - theirs.min())
    return float(moocore.epsilon_additive(ours, ref=theirs))


def d1r(front: ArrayLike, reference: ArrayLike) -> float:
    """The mean distance from a reference point to the front, with the reference scaled to 0..100."""
    from scipy.spatial import KDTree

    ours, theirs = _scaled(front, reference)
    return float(100 * KDTree(ours).query(theirs)[0].mean())


def coverage(front: ArrayLike, other: ArrayLike) -> float:
    """The share of the other's points that some point of the front is as good as."""
    ours, theirs = _fronts([front, other])
    return float(np.mean([(ours <= point).all(axis=1).any() for point in theirs]))


def net_nondominated(fronts: Iterable[ArrayLike]) -> np.ndarray:
    """For each front, how many of its distinct points no point of any front dominates."""
    arrays = _fronts(fronts)
    best = set(map(tuple, nondominated(*arrays)))
    return np.array([len(best.intersection(map(tuple, front))) for front in arrays])


def fdh_efficiency(fronts: Iterable[ArrayLike], weights: ArrayLike | None = None) -> np.ndarray:
    """For each front, the mean efficiency of its points against the free disposal hull of all.

    A point's efficiency is the least weighted mean of the ratios y / x over the points y that are as
    good as it: 1 if nothing dominates it. Zero over zero counts as 1.
    """
    arrays = _fronts(fronts)
    best, shares = nondominated(*arrays), _shares(weights, arrays[0].shape[1])

    def efficiency(point: np.ndarray) -> float:
        peers = best[(best <= point).all(axis=1)]
        return (np.divide(peers, point, out=np.ones_like(peers), where=point != 0) @ shares).min()

    return np.array([np.mean([efficiency(point) for point in front]) for front in arrays])


def relative_increase(fronts: Iterable[ArrayLike], weights: ArrayLike | None = None) -> np.ndarray:
    """For each front, the weighted mean percentage by which its best values exceed the best of all.

    Where the best of all is zero, the increase is relative to the worst of the fronts' best values.
    """
    bests = np.array([front.min(axis=0) for front in _fronts(fronts)])
    scale = np.where(bests.min(axis=0) != 0, bests.min(axis=0), bests.max(axis=0))
    return (
        100
        * (bests - bests.min(axis=0))
        / np.where(scale != 0, np.abs(scale), 1)
        @ _shares(weights, len(scale))
    )
