"""Where on the front to search next: a member to start from, and weights on the objectives."""

from dataclasses import dataclass

import numpy as np

from ..operators.weights import random_weights


@dataclass(frozen=True)
class DirectionParams:
    value_per_span: int = (
        200  # an objective spans at least its best value over this, so that no weight explodes
    )

    # With two objectives, on the front scaled to 0..1.
    end_gap: float = 0.15  # each end counts as a gap this long, so that the front keeps growing outwards
    smoothing: float = (
        0.15  # the most of the front's points, on either side, that a gap's normal is taken over
    )
    end_weight: float = 0.1  # of the other objective at an end, which breaks ties in its favour
    noise: float = 0.4  # the deviation of a weight's logarithm, so that a gap is not always tried one way

    # With any other number.
    most_power: int = 3  # random weights are raised to a power up to this, which leans them to the edges
    least_weight: float = 1e-3  # so that no objective is ignored
    most_rivals: int = 64  # in the tournament for a start; a whole large front would cost too much


DIRECTIONS = DirectionParams()


def _across_gaps(rng: np.random.Generator, scaled: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Pick gaps by their length, the two ends included, and push at right angles to the front around them."""
    gaps = np.r_[DIRECTIONS.end_gap, np.hypot(*np.diff(scaled, axis=0).T), DIRECTIONS.end_gap]
    gap, last = rng.choice(len(gaps), count, p=gaps / gaps.sum()), len(scaled) - 1
    around = rng.integers(0, 1 + int(len(scaled) * DIRECTIONS.smoothing), count)
    left, right = scaled[np.maximum(gap - 1 - around, 0)], scaled[np.minimum(gap + around, last)]
    normal = np.abs(right - left)[:, ::-1]
    normal[gap == 0] = 1, DIRECTIONS.end_weight
    normal[gap > last] = DIRECTIONS.end_weight, 1
    weights = normal * np.exp(rng.normal(0, DIRECTIONS.noise, normal.shape))
    either_side = gap - rng.integers(2, size=count)
    return np.clip(either_side, 0, last), weights


def _anywhere(rng: np.random.Generator, scaled: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Random weights, each from the best of a few members. In every other draw the extremes are among those."""
    points, objectives = scaled.shape
    uniform = random_weights(rng, (count, objectives))
    weights = uniform ** rng.integers(1, DIRECTIONS.most_power + 1, (count, 1)) + DIRECTIONS.least_weight
    rivals = rng.integers(points, size=(count, min(DIRECTIONS.most_rivals, 2 + points // 2)))
    rivals[::2, :objectives] = scaled.argmin(axis=0)[: rivals.shape[1]]
    winners = np.einsum("cro,co->cr", scaled[rivals], weights).argmin(axis=1)
    return rivals[np.arange(count), winners], weights


def draw_directions(rng: np.random.Generator, front: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Rows of the front, and weights on the objectives in ticks."""
    low = front.min(axis=0)
    span = np.maximum(front.max(axis=0) - low, np.maximum(low / DIRECTIONS.value_per_span, 1))
    draw = _across_gaps if front.shape[1] == 2 and len(front) > 2 else _anywhere
    members, weights = draw(rng, (front - low) / span, count)
    return members, weights / span
