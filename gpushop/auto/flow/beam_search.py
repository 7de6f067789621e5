"""Beam search for flow shops, after Libralesso et al. (2022)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gpushop_kernels.model.beam_search import (
    CHILDREN,
    CLASSES,
    COLUMNS,
    IDLE,
    NO_CHILD,
    SPAN,
    WEIGHTS,
    Level,
    Nodes,
    Picks,
)
from gpushop_kernels.model.flow import FlowData

from ...evaluation.costs import Work
from ...run.budget import Stop
from ...run.context import Run
from .guides import Guidance, Guide


@dataclass(frozen=True)
class BeamParams:
    memory: int = 300 << 20  # bytes, for two levels of nodes and the history
    leaves: int = 64  # complete orders that a pass returns
    # Placed jobs are dropped from the tables every CLASSES levels, and less often by 1 for so many jobs.
    jobs_per_delay: int = 512
    # The guide changes slowly in a large shop: its interval doubles for so many jobs, a few times at most.
    jobs_per_doubling: int = 100
    most_doublings: int = 3
    last_levels: int = 24  # which each get their own, since the bound's weight rises steeply there
    sampled_nodes: int = 32  # whose mean idle times the guide sees


@dataclass(frozen=True)
class NodeCosts:
    bytes_per_job: int = 8  # its flag in two levels, and its parent and job in the history
    bytes_per_machine: int = 32  # free and idle times of two sides, in two levels
    bytes_besides: int = 200  # its keys, and the copies that selection makes
    cells_per_machine: int = 80  # for copying and extending it, besides its children
    cells_besides: int = 2000  # for selection on the host


BEAM, NODE = BeamParams(), NodeCosts()


def widest(data: FlowData) -> int:
    size = NODE.bytes_per_job * data.jobs + NODE.bytes_per_machine * data.machines + NODE.bytes_besides
    return max(1, BEAM.memory // size)


def cells(data: FlowData, width: int) -> int:
    """The work of a pass, in which a node has half the jobs as children on average."""
    per_node = (data.jobs // 2 + NODE.cells_per_machine) * data.machines + NODE.cells_besides
    return width * data.jobs * per_node


def _scaled(data: FlowData) -> tuple[np.ndarray, np.ndarray]:
    """Times [side, machine, job] and release dates [side, job], coarse enough for 32 bits. Setups are left out."""
    divisor = max(1, data.times.sum(axis=1).max() * 2 / SPAN, data.horizon * max(data.jobs, 8) / 2**32)
    times, release = np.rint(data.times.T / divisor), np.rint(data.release / divisor)
    return np.array([times, times[::-1]], np.int32, order="C"), np.array([release, 0 * release], np.int32)


def _least(keys: np.ndarray, count: int) -> np.ndarray:
    """The indices of the least keys, ascending, so that siblings stay together."""
    limit = np.partition(keys, count - 1)[count - 1] if len(keys) > count else NO_CHILD
    return np.flatnonzero(keys <= min(limit, NO_CHILD - 1))[:count]


def _levels(
    xp: Any, tables: tuple[Any, Any, Any], times: np.ndarray, guide: Guide, sides: int
) -> list[Level]:
    total = guide.idle.sum(axis=1).max() + guide.end + guide.bound + np.abs(guide.work).sum() + 1e-9
    scale = WEIGHTS / total / 2  # the half leaves room for rounding up
    idle, work = np.rint(guide.idle * scale).astype(np.int32), np.rint(guide.work * scale).astype(np.int64)
    linear = np.array([[work, idle[side] - work] for side in range(2)])
    weights = round(guide.end * scale), round(guide.bound * scale), xp.asarray(linear)
    bias = np.einsum("k,skj->sj", work.astype(np.int32), times[:sides])
    return [
        Level(side, *tables, xp.asarray(bias[side]), xp.asarray(idle[side]), *weights)
        for side in range(sides)
    ]


def _root(xp: Any, machines: int, columns: int) -> Nodes:
    return Nodes(
        xp.zeros((1, 2, 2, machines), np.int32), xp.zeros(1, np.int64), xp.zeros((1, columns), np.uint8)
    )


def rehearse_level(data: FlowData, kernels: Any, count: int, _: int) -> tuple[int, Callable[[], Any]]:
    """A level halfway through a pass. What it costs does not depend on its numbers, so they are zeros."""
    xp, m, columns = kernels.xp, data.machines, (data.jobs // 2 // CLASSES + 1) * CLASSES
    times, count = np.zeros((2, m, columns), np.int32), min(count, widest(data))
    tables = xp.asarray(times), xp.zeros((2, columns), np.int32), xp.zeros((2, m), np.int64)
    guide = Guide(idle=np.zeros((2, m)), work=np.zeros(m), end=1, bound=1)
    root, picks = _root(xp, m, columns), Picks(0, np.zeros(count, np.int64), np.zeros(count, np.int64))
    return count, lambda: kernels.download(
        kernels.branch(_levels(xp, tables, times, guide, 1)[0], root, picks)[1]
    )


def beam_search(run: Run, guidance: Guidance, width: int, sides: int) -> np.ndarray:
    """The best complete orders of one pass, built from the start alone or from both ends in turn."""
    data = run.data
    work = Work("branch", width, cells(data, 1) // data.jobs, partial(rehearse_level, data), calls=data.jobs)
    with run.problem.on(run.problem.backend_for(work)) as kernels:
        return _search(run, kernels, guidance, width, sides)


def _search(run: Run, kernels: Any, guidance: Guidance, width: int, sides: int) -> np.ndarray:
    (n, m), (all_times, all_release) = run.data.times.shape, _scaled(run.data)
    xp, loads, spread = kernels.xp, all_times.sum(axis=2, dtype=np.int64), max(all_times[0].std(), 1e-9)
    nodes = _root(xp, m, n)
    picks, jobs, history = Picks(-1, np.zeros(1, np.int64), np.zeros(1, np.int64)), np.arange(n), []
    guide_interval = 1 << min(n // BEAM.jobs_per_doubling, BEAM.most_doublings)
    for placed in range(n):
        run.monitor.poll()
        if placed % (CLASSES * (1 + n // BEAM.jobs_per_delay)) == 0:
            # The nodes share most of their jobs. Dropping those keeps the lanes full.
            open_ = kernels.download(nodes.used.min(axis=0)) == 0
            live = np.flatnonzero(open_)
            columns = np.r_[live, np.zeros(-len(live) % CLASSES, int)]
            used = xp.ascontiguousarray(nodes.used[:, xp.asarray(columns)])
            used[:, len(live) :] = 1
            nodes, jobs = nodes._replace(used=used), jobs[columns]
            picks = picks._replace(columns=(open_.cumsum() - 1)[picks.columns])
            times = all_times.take(jobs, axis=2)
            tables = tuple(map(xp.asarray, (times, all_release.take(jobs, axis=1), loads)))
        if placed % guide_interval == 0 or n - placed < BEAM.last_levels:
            sample = nodes.state[:: 1 + len(nodes.state) // BEAM.sampled_nodes]
            idle = kernels.download(sample[:, :, IDLE]).mean(axis=0)
            guide = guidance((placed + 1) / n, (loads[0] + idle[0] + idle[1, ::-1]) / spread)
            levels = _levels(xp, tables, times, guide, sides)
        if len(picks.parents) > run.meter.evaluations_left:
            raise Stop("evaluations")
        run.meter.evaluations += len(picks.parents)
        nodes, keys = kernels.branch(levels[placed % sides], nodes, picks)
        keys = kernels.download(keys).ravel()
        chosen = _least(keys, width if placed < n - 1 else BEAM.leaves)
        picks = Picks(placed % sides, chosen // CHILDREN, keys[chosen] % COLUMNS)
        history.append((picks.parents.astype(np.int32), jobs[picks.columns].astype(np.uint16)))
    return _traced_back(history, sides)


def _traced_back(history: list[tuple[np.ndarray, np.ndarray]], sides: int) -> np.ndarray:
    """The orders of the last level's nodes, from each level's parents and jobs."""
    n, leaves = len(history), len(history[-1][0])
    node, orders = np.arange(leaves), np.empty((leaves, n), np.uint16)
    for placed, (parents, placed_jobs) in reversed(list(enumerate(history))):
        rank, side = divmod(placed, sides)
        orders[:, n - 1 - rank if side else rank], node = placed_jobs[node], parents[node]
    return orders
