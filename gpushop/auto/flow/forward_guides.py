"""Guides for a beam that builds from the start, after a short one has chosen the last jobs (see `guides`).

They stand for the shop's sum over jobs, if there is a forecast of it, plus the makespan times a weight. A slope is
how fast the logarithm of a machine's weight falls with its depth. The values were fitted on random shops.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .coarse import CoarseShop
from .forecast import Forecast
from .guides import Guidance, Guide, criticality, shares


@dataclass(frozen=True)
class SumParams:
    """Idle time delays the late jobs that are left."""

    idle: float = 0.9  # its weight, as a share of the forecast's price of time
    slope: float = 3.3  # on a later machine it is slack for the next jobs
    slope_drift: float = -6.6  # unless the late jobs are near, by the forecast's `nearness`
    bottleneck: float = 0.1  # the power of a machine's chance to be critical


@dataclass(frozen=True)
class ForwardParams:
    """For each unit of the makespan's weight."""

    idle: float = 0.66  # on all machines
    fade: float = 0.56  # the share of that which the bound has taken over in the end
    slope: float = 2.7
    bottleneck: float = 0.96  # on the idle time of the machines with the largest bounds
    bound_growth: float = 0.75  # what the weight of the largest bound, which starts at the trust, gains
    bound_power: int = 4  # of `placed`; lower than from both ends, since the order's end is known
    # The prices of a job's traits: with a negative one, it goes early.
    size: float = 0
    roughness: float = 0
    tilt: float = -0.2  # which fades towards the end


@dataclass(frozen=True)
class LastJobsParams:
    """Their number, and for each unit of the makespan's weight the guide that chooses them."""

    least: int = 2
    per_machine: float = 0.55  # the last jobs drain the shop, which takes longer with more machines
    idle: float = 0.7  # on all machines
    slope: float = (
        5  # from the last machine back: only that of a bottleneck is sure to be on the critical path
    )
    bottleneck: float = 0.23
    tilt: float = -1.2  # the price of that trait: they should be short on the last machines
    forecast: float = (
        1.35  # the factor on its prices, which leave out the idle time that a long job causes earlier
    )
    # What full trust adds to three of those, and the weight that it gives the largest bound.
    trusted_per_machine: float = 0.4
    trusted_bottleneck: float = 0.7
    trusted_bound: float = 2.5


class GuideParams(NamedTuple):
    summed: SumParams
    forward: ForwardParams
    last: LastJobsParams


BUFFERED = GuideParams(SumParams(), ForwardParams(), LastJobsParams())
# Without buffers no slack is kept, so idle and blocked time count about the same on all machines. Neighbours fit if
# they are of one size, so short jobs go first. So do rough ones, while there is a choice of neighbours.
BLOCKING = GuideParams(
    SumParams(idle=0.66, slope=0.4, slope_drift=-2, bottleneck=0),
    ForwardParams(
        idle=1, fade=0, slope=0, bottleneck=0, bound_growth=0.25, size=0.36, roughness=-0.36, tilt=0
    ),
    LastJobsParams(per_machine=0.8, idle=1, slope=0.9, bottleneck=0),
)
NOISE = 0.1  # the deviation of the logarithms of the weights on idle time, so that passes differ


class Aim(NamedTuple):
    shop: CoarseShop
    makespan: float  # its weight
    trust: float

    @property
    def params(self) -> GuideParams:
        return BLOCKING if self.shop.blocks else BUFFERED

    @property
    def last_jobs(self) -> int:
        """How many to choose first. A beam from the start would leave those that drain the shop worst."""
        (jobs, machines), params = self.shop.data.shape, self.params.last
        per_machine = params.per_machine + params.trusted_per_machine * self.trust
        return min(params.least + round(per_machine * machines), jobs // 2) if self.makespan else 0


def from_start(aim: Aim, levels: int, forecast: Forecast | None, rng: np.random.Generator) -> Guidance:
    shop, (summed, forward, _) = aim.shop, aim.params
    sum_noise, makespan_noise = np.exp(rng.normal(0, NOISE, 2))
    everywhere = forward.idle * makespan_noise * shares(-shop.depth * forward.slope)
    traits = forward.size * shop.size + forward.roughness * shop.roughness

    def guide(level: int, bounds: np.ndarray) -> Guide:
        idle, placed = np.zeros((2, len(bounds))), (level + 1) / levels
        delay = 0 if forecast is None else forecast.delay[level]
        if level == levels - 1:  # the bound is now the makespan, and the last jobs end with it
            return Guide(idle, aim.makespan + delay)
        critical = criticality(bounds, levels - level - 1)
        idle[0] = aim.makespan * (
            (1 - forward.fade * placed) * everywhere + forward.bottleneck * shares(critical)
        )
        bound = aim.makespan * (aim.trust + forward.bound_growth * placed**forward.bound_power)
        prices = aim.makespan * (traits + forward.tilt * (1 - placed) * shop.tilt)
        if forecast is not None:
            slope = summed.slope + summed.slope_drift * forecast.nearness[level]
            idle[0] += (
                summed.idle * sum_noise * delay * shares(summed.bottleneck * critical - slope * shop.depth)
            )
            prices += forecast.prices_from_start(level)
        return Guide(idle, bound, prices=prices)

    return guide


def from_end(aim: Aim, forecast: Forecast | None) -> Guidance:
    shop, params = aim.shop, aim.params.last
    everywhere = params.idle * shares(-shop.depth * params.slope)
    bottleneck = params.bottleneck + params.trusted_bottleneck * aim.trust

    def guide(level: int, bounds: np.ndarray) -> Guide:
        idle, position = np.zeros((2, len(bounds))), shop.data.jobs - 1 - level
        idle[1] = aim.makespan * (everywhere + bottleneck * shares(criticality(bounds, position))[::-1])
        prices = aim.makespan * params.tilt * shop.tilt
        if forecast is not None:
            prices += params.forecast * forecast.prices_from_end(position)
        return Guide(idle, aim.makespan * params.trusted_bound * aim.trust, prices=prices)

    return guide
