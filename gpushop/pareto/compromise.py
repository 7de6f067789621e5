"""Which point of a front to recommend: the nearest to the ideal one, or the knee."""

import numpy as np

from ..errors import InputError


def global_criterion(points: np.ndarray, ideal: np.ndarray, p: float = 1) -> np.ndarray:
    """The Lp norm of each point's deviations, relative to the ideal.

    Where an ideal value is zero, the deviation is relative to the largest one among the points.

    >>> global_criterion(np.array([[13, 7, 33]]), np.array([11, 7, 32])).round(4).tolist()
    [0.2131]
    """
    if p not in (1, 2, np.inf):
        raise InputError(f"p must be 1, 2 or infinity, not {p!r}.")
    deviations = np.abs(points - ideal)
    scale = np.where(ideal > 0, ideal, deviations.max(axis=0))
    return np.linalg.norm(deviations / np.where(scale > 0, scale, 1), ord=p, axis=1)


def knee_scores(front: np.ndarray) -> np.ndarray:
    """The sum of each point's objectives, scaled so that the front spans 0 to 1. The knee has the least.

    With two objectives that is the point furthest from the line between the front's ends.

    >>> knee_scores(np.array([[0, 100], [1, 30], [10, 0]])).tolist()
    [1.0, 0.4, 1.0]
    """
    spans = np.ptp(front, axis=0)
    return ((front - front.min(axis=0)) / np.where(spans > 0, spans, 1)).sum(axis=1)
