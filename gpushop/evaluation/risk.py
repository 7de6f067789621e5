"""When the jobs of one plan end if processing times vary. Scenarios go to the kernels as a batch."""

import math
import numbers
from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from gpushop_kernels.model.flexible import NEVER
from gpushop_kernels.model.network import FACTOR_BITS, KEY, KEY_BITS, LAG, SETUP, Network

from ..errors import InputError, whole_number
from ..shops.interface import data_of, encoding_of, ticks_per_unit
from ..shops.shop import Shop
from . import backends
from .backends import Backend


@dataclass(frozen=True)
class RiskParams:
    fraction_bits: int = (
        20  # a tick is cut into 2**20 parts, so that a time of one tick varies as a long one does
    )
    most_spread: float = 5  # a larger one is surely meant as a percentage
    most_scenarios: int = 10_000_000  # the ends of one job are held at once, for its quantiles
    most_bytes: int = 256 << 20  # of ends. A larger plan is followed again for each part of its jobs
    widest_sigma: float = 8  # of a factor's logarithm: far beyond what the largest spread needs
    bisections: int = 50  # which find that sigma as exactly as a float holds it


RISK = RiskParams()
FIELDS = np.dtype([("on_time", np.float64), ("p50", np.float64), ("p90", np.float64)])


@cache
def _normal_quantiles() -> np.ndarray:
    count = 1 << FACTOR_BITS
    return np.array([NormalDist().inv_cdf((at + 0.5) / count) for at in range(count)])


def lognormal_factors(spread: float) -> np.ndarray:
    """Equally likely, with the mean 1 and this standard deviation.

    A table has no far tail, so the formula for sigma would give too little spread.

    >>> factors = lognormal_factors(0.5)
    >>> print(f"{factors.mean():.6f} {factors.std():.6f}")
    1.000000 0.500000
    """
    low, high = 0.0, RISK.widest_sigma if spread else 0.0
    for _ in range(RISK.bisections):
        sigma = (low + high) / 2
        factors = np.exp(sigma * _normal_quantiles())
        factors /= factors.mean()
        low, high = (sigma, high) if factors.std() < spread else (low, sigma)
    return factors


def _parts_per_tick(horizon: int, factors: np.ndarray) -> int:
    """As many as leave the latest end within the kernels' integers."""
    room = (NEVER - 1) // (max(horizon, 1) * math.ceil(factors.max()))
    if not room:
        raise InputError("The times are too large for this spread. Use a coarser unit, or fewer decimals.")
    return 1 << min(RISK.fraction_bits, room.bit_length() - 1)


def _varying(network: Network, factors: np.ndarray, parts: int, keys: np.ndarray) -> Network:
    """The network in parts of a tick. Processing times stay in ticks, since the factors convert them."""
    steps, links = network.steps.copy(), network.links.copy()
    steps[:, KEY] = keys[steps[:, KEY]]
    steps[:, SETUP] *= parts
    links[~network.is_tool, LAG] *= parts
    whole_factors = np.diff(np.rint(factors.cumsum() * parts), prepend=0)  # rounded so, they keep their mean
    return replace(
        network,
        clocks=network.clocks * parts,
        steps=steps,
        links=links,
        breaks=network.breaks._replace(values=network.breaks.values * parts),
        factors=np.maximum(whole_factors, 1).astype(np.int64),
    )


def _ends(kernels: Any, keys: np.ndarray, jobs: range) -> np.ndarray:
    """[job, scenario]"""
    size = kernels.capacity()
    if len(keys) <= size:
        return kernels.ends(keys, jobs)
    ends = np.empty((len(jobs), len(keys)), np.int64)
    for first in range(0, len(keys), size):
        ends[:, first : first + size] = kernels.ends(keys[first : first + size], jobs)
    return ends


def _summary(ends: np.ndarray, due: np.ndarray, parts_per_unit: int) -> np.ndarray:
    """A quantile is an end that occurred, so `p90` meets a due date just if `on_time` is at least 0.9."""
    summary, count = np.empty(len(ends), FIELDS), ends.shape[1]
    summary["on_time"] = np.count_nonzero(ends <= due[:, None], axis=1) / count
    for field, percent in ("p50", 50), ("p90", 90):
        rank = math.ceil(count * percent / 100) - 1
        ends.partition(rank, axis=1)
        summary[field] = ends[:, rank] / parts_per_unit
    return summary


def _backend(asked: str | None, of_run: str) -> Backend:
    """The work is over before a GPU would have started, so `auto` is the host."""
    backend = backends.parse(of_run if asked is None else asked)
    try:
        backends.require(backend)
    except InputError:
        if asked is not None:
            raise
        return backends.host()  # the result comes from another machine
    return backends.host() if backend.name == "auto" else backend


def checked_spread(spread: Any) -> float:
    if (
        isinstance(spread, bool)
        or not isinstance(spread, numbers.Real)
        or not 0 <= float(spread) <= RISK.most_spread
    ):
        raise InputError(
            f"spread must be a number from 0 to {RISK.most_spread}, such as 0.2 for 20%, not {spread!r}."
        )
    return float(spread)


def risk(
    shop: Shop,
    solution: np.ndarray,
    spread: float,
    scenarios: int,
    seed: int | None,
    backend: str | None = None,
    threads: int | None = None,
    backend_of_run: str = "auto",
) -> np.ndarray:
    """By job: `on_time`, `p50` and `p90`. Without a `backend` it takes that of the run, if that works here."""
    factors, scenarios = lognormal_factors(checked_spread(spread)), whole_number("scenarios", scenarios, 1)
    if scenarios > RISK.most_scenarios:
        raise InputError(f"scenarios is {scenarios:,}, and the limit is {RISK.most_scenarios:,}.")
    rng = np.random.default_rng(None if seed is None else whole_number("The seed", seed, 0))
    chosen, threads = _backend(backend, backend_of_run), backends.count_threads(threads)

    data, network = data_of(shop), encoding_of(shop).network(solution)
    parts = _parts_per_tick(data.horizon, factors)
    operation_keys = rng.integers(1 << KEY_BITS, size=network.steps[:, KEY].max() + 1)
    scenario_keys = rng.integers(1 << KEY_BITS, size=scenarios)
    due = np.full(data.jobs, NEVER) if shop.due is None else data.due.clip(-1, NEVER // parts) * parts

    summary, size = np.empty(data.jobs, FIELDS), max(1, RISK.most_bytes // (8 * scenarios))
    with backends.selected(chosen):
        kernels = backends.build(chosen.name, _varying(network, factors, parts, operation_keys), threads)
        for first in range(0, data.jobs, size):
            jobs = range(first, min(first + size, data.jobs))
            summary[jobs] = _summary(
                _ends(kernels, scenario_keys, jobs), due[jobs], parts * ticks_per_unit(shop)
            )
    return summary
