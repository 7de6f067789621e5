"""Steers the annealing of whole hybrid flow shop schedules. `gpushop_kernels.sweepdata` has the state."""

import math

import numpy as np

from gpushop_kernels import sweepdata
from gpushop_kernels.hybriddata import STAGES, HybridData
from gpushop_kernels.sweepdata import BEST_MAKESPAN, CURRENT, Sweeps
from gpushop_kernels.walkdata import MODULUS

from ..base import State
from ..search import Search
from .advancing import Pace, advance


def _funnels(rng: np.random.Generator, data: HybridData, count: int) -> np.ndarray:
    """Orders that reach the bottleneck soon and leave it late, and go by slope in between.

    The two ends pick their best remaining job in turn. The slope takes over from heads and tails
    once every machine of the bottleneck has its first job.
    """
    times, rows = data.times.astype(np.float64), np.arange(count)
    neck, depth = (times.sum(axis=0) / data.counts).argmax(), np.arange(data.machines)
    ends = times @ (depth < neck) + data.release, times @ (depth > neck)
    slopes = (
        np.linspace(1, -1, data.machines) + rng.normal(0, 0.1, (count, data.machines))
    ) @ times.T + data.release
    orders, taken, width = np.empty((count, data.jobs), np.uint16), np.zeros(slopes.shape), data.counts[neck]
    for placed in range(data.jobs):
        rank, side = divmod(placed, 2)
        share = min(1, math.exp(min(0, width - 1 - rank) / (1.5 * width)))
        jobs = (share * ends[side] + (1 - share) * (1 - 2 * side) * slopes + taken).argmin(axis=1)
        orders[:, -1 - rank if side else rank], taken[rows, jobs] = jobs, np.inf
    return orders


def _stage_orders(search: Search, solution: np.ndarray, tag: int) -> np.ndarray:
    """Each stage's jobs by start time. One that skips the stage comes first."""
    schedule = search.shop._decode(np.r_[solution, tag])
    starts = np.full((search.pricer.data.machines, search.jobs), -1.0)
    starts[schedule["operation"], schedule["job"]] = schedule["start"]
    return starts.argsort(axis=1, kind="stable").ravel()


def take_turn(search: Search, state: State, count: int) -> None:
    """A timed run cools once, to its end. Under a work budget it cools anew each time the work grows eightfold."""
    rng, data, archive = search.rng, search.pricer.data, search.archive
    if "sweep state" not in state:
        rows = [_stage_orders(search, order, 0) for order in _funnels(rng, data, min(count, 16))]
        state["sweep orders"] = np.resize(np.array(rows, np.uint16), (count, data.times.size))[
            :, None
        ].repeat(2, axis=1)
        state["sweep state"] = np.zeros((count, sweepdata.FIELDS), np.int64)
        state["sweep state"][:, BEST_MAKESPAN] = 1 << 62
    orders, fields = state["sweep orders"], state["sweep state"]
    makespans = archive.values[:, search.pricer.objectives.index("makespan")]
    best, last = makespans.argmin(), fields[:, BEST_MAKESPAN].argmax()
    if makespans[best] < fields[last, BEST_MAKESPAN] < 1 << 62 and rng.random() < 0.1:
        orders[last, CURRENT] = _stage_orders(search, archive.solutions[best], archive.tags[best])
    fields[:, sweepdata.RANDOM], fields[:, sweepdata.CLOCK] = rng.integers(1, MODULUS, len(fields)), 0
    cooled = search.cells / search.cells_in_all if search.is_timed else math.log(search.cells + 1, 8) % 1
    heat = max(data.times.mean(), 1) / (20 if data.setups is None else 25) * 0.2 ** min(cooled, 1)
    slack = (heat * rng.exponential(size=(len(fields), 256))).astype(np.int64)
    work = min(search.turn(0.05), 0.015 * search.cells_in_all if search.is_timed else np.inf)
    moves, pace = (
        int(max(10, work / len(fields) / data.sweep_cells)),
        Pace("anneal", data.sweep_cells, 1, sweepdata.CLOCK, STAGES),
    )
    advance(search, search.pricer, Sweeps(orders, fields, slack), moves, pace)
