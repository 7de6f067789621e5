"""Figures with 95% intervals, and what they say of a claim."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

CONFIDENCE = 0.95
HOLDS, FAILS, OPEN = "holds", "does not hold", "not reproduced"


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def mean(samples: ArrayLike) -> Estimate:
    """With Student's interval."""
    values = np.asarray(samples, float)
    error = values.std(ddof=1) / math.sqrt(len(values))
    margin = stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1) * error
    return Estimate(values.mean(), values.mean() - margin, values.mean() + margin)


def share(successes: int, runs: int) -> Estimate:
    """With Wilson's interval."""
    low, high = stats.binomtest(int(successes), runs).proportion_ci(CONFIDENCE, "wilson")
    return Estimate(successes / runs, low, high)


def lead(first: ArrayLike, second: ArrayLike) -> Estimate:
    """By how much the first is higher than the second, seed by seed."""
    return mean(np.subtract(first, second))


def lead_in_share(first: Estimate, second: Estimate) -> Estimate:
    """The same for two shares, with Newcombe's interval."""
    difference = first.value - second.value
    below = math.hypot(first.value - first.low, second.high - second.value)
    above = math.hypot(first.high - first.value, second.value - second.low)
    return Estimate(difference, difference - below, difference + above)


def verdict(*leads: Estimate) -> str:
    """On a claim that all these leads are positive."""
    if all(each.low > 0 for each in leads):
        return HOLDS
    return FAILS if any(each.high < 0 for each in leads) else OPEN


def verdict_on_share(ours: Estimate, printed: Estimate) -> str:
    """On a claim that a share of runs succeeds. It holds if our interval reaches the printed share."""
    if ours.high >= printed.value:
        return HOLDS
    return FAILS if lead_in_share(ours, printed).high < 0 else OPEN


def analysis_of_variance(responses: np.ndarray) -> Iterator[tuple[tuple[int, ...], int, float, float]]:
    """The factors, degrees of freedom, F and p of each term of a full factorial [block, factor, factor, ...]."""
    axes = range(responses.ndim)
    terms = [term for size in axes[1:] for term in itertools.combinations(axes[1:], size)]
    residuals, squares = responses - responses.mean(), {}
    for term in [(0,), *terms]:
        effect = residuals.mean(axis=tuple(axis for axis in axes if axis not in term), keepdims=True)
        squares[term] = (effect**2).mean() * responses.size
        residuals = residuals - effect
    freedom = {term: math.prod(responses.shape[axis] - 1 for axis in term) for term in squares}
    left = responses.size - 1 - sum(freedom.values())
    for term in terms:
        ratio = squares[term] / freedom[term] / ((residuals**2).sum() / left)
        yield tuple(axis - 1 for axis in term), freedom[term], ratio, stats.f.sf(ratio, freedom[term], left)
