"""Weights that turn several objectives into one. They are on the last axis, and add up to one."""

import numpy as np


def normalised(values: np.ndarray) -> np.ndarray:
    """Each objective scaled to 0..1 along the last axis but one. An objective with no spread is 0."""
    by_objective = np.ascontiguousarray(values.swapaxes(-1, -2), np.float64)
    shifted = by_objective - by_objective.min(axis=-1, keepdims=True)
    spread = shifted.max(axis=-1, keepdims=True)
    return (shifted / np.where(spread > 0, spread, 1)).swapaxes(-1, -2)


def _infer(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The weight of objective x, by the nine rules of Yang, Chou and Chang (2013), in closed form.

    The inputs have triangular sets that peak at 0, 0.5 and 1. The rule for sets i and j gives
    0.5 + (j - i) / 4, and fires with the smaller of the two memberships. Four rules fire at most, and
    the height method takes their weighted mean.
    """
    i, j = x >= 0.5, y >= 0.5
    a, b = 2 * x - i, 2 * y - j
    total = 2 - 2 * np.maximum(np.abs(a - 0.5), np.abs(b - 0.5))
    return 0.5 + 0.25 * ((b - a) / total + j - i)


def fuzzy_weights(values: np.ndarray) -> np.ndarray:
    """Weights for each member of a group [..., member, objective]: more where it already does well.

    Beyond two objectives, each is set against the mean of the others.
    """
    count = values.shape[-1]
    if count == 1:
        return np.ones(values.shape)
    scaled = normalised(values)
    if count == 2:
        first = _infer(scaled[..., 0], scaled[..., 1])
        return np.stack([first, 1 - first], axis=-1)
    weights = _infer(scaled, (scaled.sum(axis=-1, keepdims=True) - scaled) / (count - 1))
    return weights / weights.sum(axis=-1, keepdims=True)


def random_weights(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Uniform on the simplex."""
    return rng.dirichlet(np.ones(shape[-1]), shape[:-1])


def log_uniform(
    rng: np.random.Generator, least: float, most: float, shape: int | tuple[int, ...]
) -> np.ndarray:
    """For a weight of which only the order of magnitude is known."""
    return np.exp(rng.uniform(np.log(least), np.log(most), shape))


def weighted_sum(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    first, *others = (values[..., o] * weights[..., o] for o in range(values.shape[-1]))
    return sum(others, first)


def integer_weights(weights: np.ndarray, limit: int) -> np.ndarray:
    """Weights for the kernels: integers in proportion that add up to `limit` at most. None drops to 0."""
    shares = weights / weights.sum(axis=-1, keepdims=True)
    return np.ceil(shares * (limit - weights.shape[-1])).astype(np.int64)


def first_and_rest(first: float, count: int) -> np.ndarray:
    """A weight for the first objective, with the rest shared equally."""
    return np.r_[first, np.full(count - 1, (1 - first) / (count - 1))] if count > 1 else np.ones(1)
