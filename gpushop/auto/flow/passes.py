"""One pass of a beam search, for the weighted sum that is nearest to a direction on the run's objectives."""

from dataclasses import dataclass

import numpy as np

from ...run.context import Run
from ...shops.interface import ticks_per_unit
from .beam_search import beam_search
from .coarse import CoarseShop
from .forecast import Forecast
from .forward_guides import Aim, from_end, from_start
from .guides import from_both_ends


@dataclass(frozen=True)
class TrustParams:
    # The gap to the lower bound, in mean times, that cuts the trust to a third. It is drawn for each pass, since the
    # gap may be the search's fault as well as the bound's.
    gaps: tuple[float, float] = 0.6, 3


TRUST = TrustParams()
_NO_JOBS = np.empty(0, np.uint16)


def _trust(run: Run) -> float:
    """From 0 to 1: how far the machines' bounds foretell the makespan, going by the best one so far."""
    gap = run.archive.values[:, run.objectives.index("makespan")].min() - run.lower_bound
    tolerated = np.exp(run.rng.uniform(*np.log(TRUST.gaps))) * max(run.data.times.mean(), 1)
    return np.exp(-gap / tolerated)


def _aim(run: Run, weights: np.ndarray, values: np.ndarray) -> Aim:
    """Of several sums over jobs, it has the one that counts most at these values."""
    objectives = run.data.objectives
    counts = weights * (values + 1) * [objective.sums_job_times for objective in objectives]
    if not counts.any():
        return Aim(CoarseShop(run.data), 1, _trust(run))
    shop = CoarseShop(run.data, objectives[counts.argmax()])
    if "makespan" not in run.objectives:
        return Aim(shop, 0, 0)
    makespan = weights[run.objectives.index("makespan")] / weights[counts.argmax()] / shop.unit_weight
    return Aim(shop, makespan, _trust(run))


def _known_ends(run: Run, shop: CoarseShop, known: np.ndarray) -> np.ndarray:
    """By position, in the coarse shop's unit."""
    machines = run.data.machines
    ends = run.encoding.schedule(known)["end"][machines - 1 :: machines]
    return ends * ticks_per_unit(run.shop) / shop.tick


def _forward(run: Run, aim: Aim, width: int, known: np.ndarray) -> np.ndarray:
    shop, last = aim.shop, _NO_JOBS
    ends = None if shop.summed is None else _known_ends(run, shop, known)

    def forecast(placed: np.ndarray) -> Forecast | None:
        if ends is None:
            return None
        return Forecast(shop, known, ends, np.setdiff1d(np.arange(run.jobs), placed))

    if aim.last_jobs:
        guidance = from_end(aim, forecast(_NO_JOBS))
        (last,) = beam_search(run, shop, guidance, width, [1] * aim.last_jobs, _NO_JOBS)
    levels = run.jobs - len(last)
    guidance = from_start(aim, levels, forecast(last), run.rng)
    return beam_search(run, shop, guidance, width, [0] * levels, last)


def make_pass(run: Run, member: int, weights: np.ndarray, width: int) -> np.ndarray:
    """The best complete orders. `member` is one of the archive that is good under these weights."""
    aim = _aim(run, weights, run.archive.values[member])
    if aim.shop.summed is not None or aim.shop.blocks:
        return _forward(run, aim, width, run.archive.solutions[member])
    guidance = from_both_ends(aim.shop, aim.trust, run.rng)
    return beam_search(run, aim.shop, guidance, width, [level % 2 for level in range(run.jobs)], _NO_JOBS)
