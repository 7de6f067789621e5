"""What the jobs that a beam has not placed yet will cost, going by a good order that is known.

Time before a position is worth the weight of the late jobs behind it. At that price, a job's cost at a position
is its own tardiness there plus the time it takes. A transport problem deals the jobs out to the positions, and its
duals make those costs comparable. So a job that stays open will cost its least over the positions that stay open.
"""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.beam_search import DUE, WEIGHT
from gpushop_kernels.model.polling import poll, polled

from .coarse import CoarseShop


@dataclass(frozen=True)
class ForecastParams:
    # Of being late, in mean times: the new order's ends will differ from the known ones.
    softness: float = 0.9
    least_delay: float = 0.02  # of a job's weight, so that idle time is never free
    # What a job costs, for each unit of the price of time.
    size: float = 1.1
    tilt: float = 0.37
    # With `nearness`: near late jobs wait for the last machines, and far ones for the first.
    tilt_drift: float = -1.6
    roughness: float = 0.19  # a rough job makes machines wait
    own_end: float = 1.5  # how much later a job ends for its size, for the root of the machines
    slots: int = 64  # of positions in the transport problem at most; prices change slowly in a large shop
    # Of Sinkhorn's scaling, in mean times: cooling converges sooner.
    temperatures: tuple[int, ...] = 27, 9, 3, 1
    scalings: int = 12  # at each temperature
    coldest: int = 60  # exponent, so that no row or column vanishes


FORECAST = ForecastParams()


def _behind(values: np.ndarray) -> np.ndarray:
    return values[::-1].cumsum()[::-1] - values


def _slot_duals(costs: np.ndarray, unit: float) -> np.ndarray:
    """Of the transport of jobs to slots of equal size, from costs [slot, job]."""
    duals = np.zeros(len(costs))
    for temperature in unit * np.array(FORECAST.temperatures):
        poll()
        reduced = (costs - duals[:, None]) / temperature
        plan = np.exp(-np.minimum(reduced - reduced.min(axis=0), FORECAST.coldest))
        factors = np.ones(len(costs))
        for _ in polled(range(FORECAST.scalings)):
            factors = 1 / np.einsum("sj,j->s", plan, 1 / np.einsum("sj,s->j", plan, factors))
        duals += temperature * np.log(factors)
    return duals


class Forecast:
    """For the `jobs` that fill the first positions. `ends` are those of the known `order`, by position."""

    def __init__(self, shop: CoarseShop, order: np.ndarray, ends: np.ndarray, jobs: np.ndarray) -> None:
        due, weights, softness = shop.dates[0, DUE], shop.dates[0, WEIGHT], FORECAST.softness * shop.mean_time
        late = weights[order] * (1 + np.tanh((ends - due[order]) / softness / 2)) / 2
        positions, least = np.arange(1, len(order) + 1), FORECAST.least_delay * max(weights.mean(), 1)
        self.delay = _behind(late) + least  # the price of time at each position
        # From -0.5 to 0.5: how far along its way from the start the critical path of a late job is there.
        self.nearness = (positions * _behind(late / positions) + least) / self.delay - 0.5

        self._shop, self._jobs = shop, jobs
        self._slots = np.linspace(0, len(jobs) - 1, min(len(jobs), FORECAST.slots))
        self._work = self._work_at(self._slots)
        poll()
        own_ends = np.interp(self._slots, positions - 1, ends)[:, None]
        own_ends = own_ends + FORECAST.own_end * np.sqrt(shop.data.machines) * shop.size[jobs]
        costs = self._work + weights[jobs] * softness * np.logaddexp(0, (own_ends - due[jobs]) / softness)
        self._reduced = costs - _slot_duals(costs, shop.mean_time * max(weights.mean(), 1))[:, None]
        poll()
        self._from_here_on = np.minimum.accumulate(self._reduced[::-1])[::-1]
        self._up_to_here = np.minimum.accumulate(self._reduced)

    def _work_at(self, slots: np.ndarray) -> np.ndarray:
        shop, jobs, positions = self._shop, self._jobs, np.arange(len(self.delay))
        delay, nearness = (np.interp(slots, positions, row)[:, None] for row in (self.delay, self.nearness))
        return delay * (
            FORECAST.size * shop.size[jobs]
            + (FORECAST.tilt + FORECAST.tilt_drift * nearness) * shop.tilt[jobs]
            + FORECAST.roughness * shop.roughness[jobs]
        )

    def _at(self, table: np.ndarray, position: int) -> np.ndarray:
        """Between the rows of the two nearest slots."""
        slot, part = divmod(np.interp(position, self._slots, np.arange(len(table))), 1)
        return table[int(slot)] * (1 - part) + table[min(int(slot) + 1, len(table) - 1)] * part

    def _by_job(self, prices: np.ndarray) -> np.ndarray:
        by_job = np.zeros(self._shop.data.jobs)
        by_job[self._jobs] = prices - prices.mean()
        return by_job

    def prices_from_start(self, position: int) -> np.ndarray:
        """What each job adds to the cost by standing up to here and not later, but for its own tardiness."""
        return self._by_job(self._at(self._work, position) - self._at(self._from_here_on, position + 1))

    def prices_from_end(self, position: int) -> np.ndarray:
        """What each job adds by standing here and not earlier."""
        return self._by_job(self._at(self._reduced, position) - self._at(self._up_to_here, position - 1))
