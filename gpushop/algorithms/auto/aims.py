"""Where on the front to search next: a member to start from, and weights."""

import numpy as np

from ...operators.weights import random_weights


def _along_two(rng: np.random.Generator, scaled: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Pick gaps by their length, the two ends included, and push at right angles to the front around them."""
    ends = 0.15
    gaps = np.r_[ends, np.hypot(*np.diff(scaled, axis=0).T), ends]
    gap, last = rng.choice(len(gaps), count, p=gaps / gaps.sum()), len(scaled) - 1
    around = rng.integers(0, 1 + int(len(scaled) * 0.15), count)
    normal = np.abs(scaled[np.minimum(gap + around, last)] - scaled[np.maximum(gap - 1 - around, 0)])[:, ::-1]
    normal[gap == 0], normal[gap > last] = (1, 0.1), (0.1, 1)
    weights = normal * np.exp(rng.normal(0, 0.4, normal.shape))
    return np.clip(gap - rng.integers(2, size=count), 0, last), weights


def _anywhere(rng: np.random.Generator, scaled: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Random weights, leaning to the edges, each from the best of a few members."""
    weights = random_weights(rng, (count, scaled.shape[1])) ** rng.integers(1, 4, (count, 1)) + 1e-3
    rivals = rng.integers(len(scaled), size=(count, min(64, 2 + len(scaled) // 2)))
    rivals[::2, : scaled.shape[1]] = scaled.argmin(axis=0)[: rivals.shape[1]]
    return rivals[np.arange(count), np.einsum("cro,co->cr", scaled[rivals], weights).argmin(axis=1)], weights


def aim(rng: np.random.Generator, front: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Rows of the front, and weights on the objectives in ticks."""
    low = front.min(axis=0)
    span = np.maximum(front.max(axis=0) - low, np.maximum(low / 200, 1))
    pick = _along_two if front.shape[1] == 2 and len(front) > 2 else _anywhere
    members, weights = pick(rng, (front - low) / span, count)
    return members, weights / span
