"""Beam search for flow shops, after Libralesso et al. (2022)."""

from collections.abc import Callable, Sequence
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
    Level,
    Nodes,
    Picks,
)
from gpushop_kernels.model.flow import FlowData
from gpushop_kernels.model.polling import polled

from ...evaluation.costs import Work
from ...run.budget import Stop
from ...run.context import Run
from .coarse import CoarseShop
from .guides import Guidance, Guide
from .levels import Columns


@dataclass(frozen=True)
class BeamParams:
    memory: int = 300 << 20  # bytes, for two levels of nodes and the history
    leaves: int = 64  # complete orders that a pass returns
    # Placed jobs are dropped from the tables every CLASSES levels, and less often by 1 for so many jobs.
    jobs_per_delay: int = 512
    # A guide costs a hundred nodes, and changes slowly but for the last levels. So it serves for the least of:
    guide_per_pass: float = 1 / 24  # this share of all levels,
    guide_per_rest: float = 1 / 6  # this share of those that are left,
    guide_levels: int = 8  # and so many
    sampled_nodes: int = 32  # whose mean idle times the guide sees
    # Children with the same jobs have much the same future, so all but the best give way to any other.
    candidates: int = 2  # for each place in the beam, among which those are looked for
    least_width: int = 16  # for that: a narrower pass is wanted at once, and it would take half as long again
    buckets: int = 8  # for each candidate, in the table of sets of jobs. One that collides stays a candidate


@dataclass(frozen=True)
class NodeCosts:
    bytes_per_job: int = 8  # its flag in two levels, and its parent and job in the history
    bytes_per_machine: int = 32  # free and idle times of two sides, in two levels
    bytes_besides: int = 700  # its keys, the copies that selection makes, and the table of sets
    cells_per_machine: int = 80  # for copying and extending it, besides its children
    cells_besides: int = 2000  # for selection on the host
    cells_per_level: int = 600_000  # for its guide and its call


BEAM, NODE = BeamParams(), NodeCosts()


def widest(data: FlowData) -> int:
    size = NODE.bytes_per_job * data.jobs + NODE.bytes_per_machine * data.machines + NODE.bytes_besides
    return max(1, BEAM.memory // size)


def _node_cells(data: FlowData) -> int:
    """The work of a node, which has half the jobs as children on average."""
    return (data.jobs // 2 + NODE.cells_per_machine) * data.machines + NODE.cells_besides


def width_for(data: FlowData, work: float) -> int:
    """Of a pass that takes so many cells."""
    return int((work / data.jobs - NODE.cells_per_level) / _node_cells(data))


def _least(keys: np.ndarray, count: int) -> np.ndarray:
    """The indices of the least keys, ascending, so that siblings stay together."""
    limit = np.partition(keys, count - 1)[count - 1] if len(keys) > count else NO_CHILD
    chosen = (keys <= min(limit, NO_CHILD - 1)).nonzero()[0]
    if (surplus := len(chosen) - count) > 0:
        return np.delete(chosen, (keys[chosen] == limit).nonzero()[0][-surplus:])
    return chosen


def _best_of_each_set(keys: np.ndarray, hashes: np.ndarray, count: int) -> np.ndarray:
    """As `_least`, but of keys with the same hash, all but the least come last."""
    if len(keys) <= count:
        return np.arange(len(keys))
    size = 1 << (BEAM.buckets * len(keys)).bit_length()
    buckets, least, winners = hashes & (size - 1), np.full(size, NO_CHILD), np.empty(size, np.int64)
    np.minimum.at(least, buckets, keys)
    leading = (keys == least[buckets]).nonzero()[0]
    winners[buckets[leading]] = leading
    rivals = winners[buckets]
    is_beaten = (hashes[rivals] == hashes) & (rivals != np.arange(len(keys)))
    return _least(keys + is_beaten * (keys.max() - keys.min() + 1), count)


def _root(xp: Any, machines: int, columns: int) -> Nodes:
    return Nodes(
        xp.zeros((1, 2, 2, machines), np.int32), xp.zeros(1, np.int64), xp.zeros((1, columns), np.uint8)
    )


def rehearse_level(data: FlowData, kernels: Any, count: int, _: int) -> tuple[int, Callable[[], Any]]:
    """A level halfway through a pass. What it costs does not depend on its numbers."""
    jobs, count = np.zeros((data.jobs // 2 // CLASSES + 1) * CLASSES, int), min(count, widest(data))
    columns, guide = Columns(kernels.xp, CoarseShop(data), jobs), Guide(np.zeros((2, data.machines)), 1)
    root, zeros = _root(kernels.xp, data.machines, len(jobs)), np.zeros(count, np.int64)
    return count, lambda: kernels.download(
        kernels.branch(columns.level(guide, 0), root, Picks(0, zeros, zeros))[1]
    )


class _Beam:
    """The nodes of the last level but one, the picks among their children, and how they came about."""

    def __init__(self, run: Run, kernels: Any, shop: CoarseShop) -> None:
        self._run, self._kernels, self._shop = run, kernels, shop
        (n, m), origin = run.data.shape, np.zeros(1, np.int64)
        self._nodes, self._picks = _root(kernels.xp, m, n), Picks(-1, origin, origin)
        self._job_hashes, self._hashes = np.random.default_rng(0).integers(1 << 62, size=(2, n)), origin
        self._history: list[tuple[int, np.ndarray, np.ndarray]] = []  # sides, parents and jobs
        self._loads = shop.times[0].sum(axis=1)
        self._set_columns(np.arange(n), np.ones(n, bool))

    def _set_columns(self, jobs: np.ndarray, is_open: np.ndarray) -> None:
        xp, live = self._kernels.xp, np.flatnonzero(is_open)
        padded = np.concatenate([live, np.zeros(-len(live) % CLASSES, int)])
        used = xp.ascontiguousarray(self._nodes.used.take(xp.asarray(padded), axis=1))
        used[:, len(live) :] = 1
        self._nodes = self._nodes._replace(used=used)
        self._picks = self._picks._replace(columns=(is_open.cumsum() - 1)[self._picks.columns])
        self.columns = Columns(xp, self._shop, jobs[padded])

    def drop_placed_jobs(self) -> None:
        """The nodes share most of their jobs. Dropping those keeps the lanes full."""
        self._set_columns(self.columns.jobs, self._kernels.download(self._nodes.used.min(axis=0)) == 0)

    def bounds(self) -> np.ndarray:
        """Of each machine, in the mean of the nodes, and in units of the times' spread."""
        sample = self._nodes.state[:: 1 + len(self._nodes.state) // BEAM.sampled_nodes]
        idle = self._kernels.download(sample[:, :, IDLE]).sum(axis=0) / len(sample)
        return (self._loads + idle[0] + idle[1, ::-1]) / self._shop.spread

    def _branch(self, level: Level) -> Any:
        meter, count = self._run.meter, len(self._picks.parents)
        if count > meter.evaluations_left:
            raise Stop("evaluations")
        meter.evaluations += count
        self._nodes, keys = self._kernels.branch(level, self._nodes, self._picks)
        return keys

    def _pick(self, picks: Picks) -> None:
        self._picks = picks
        jobs = self.columns.jobs[picks.columns].astype(np.uint16)
        self._history.append((picks.side, picks.parents.astype(np.int32), jobs))

    def end_with(self, jobs: np.ndarray) -> None:
        """Place these jobs, before the beam has widened or dropped any."""
        level = self.columns.level(Guide(np.zeros(self._shop.times.shape[:2]), 1), 1)
        for job in polled(jobs.astype(np.int64)[::-1, None]):
            self._branch(level)
            self._pick(Picks(1, np.zeros(1, np.int64), job))

    def advance(self, level: Level, width: int, by_sets: bool) -> None:
        """`by_sets` needs all levels before to be so too."""
        keys = self._kernels.download(self._branch(level)).ravel()
        chosen = _least(keys, BEAM.candidates * width if by_sets else width)
        parents, keys = chosen // CHILDREN, keys[chosen]
        columns = keys & (COLUMNS - 1)
        if by_sets:
            hashes = self._hashes[parents] ^ self._job_hashes[level.side][self.columns.jobs[columns]]
            chosen = _best_of_each_set(keys, hashes, width)
            parents, columns, self._hashes = parents[chosen], columns[chosen], hashes[chosen]
        self._pick(Picks(level.side, parents, columns))

    def orders(self) -> np.ndarray:
        """[pick, position]: the jobs at the start, followed by those at the end."""
        node = np.arange(len(self._picks.parents))
        jobs = np.empty((len(self._history), len(node)), np.uint16)
        for level, (_, parents, placed_jobs) in polled(reversed(list(enumerate(self._history)))):
            jobs[level], node = placed_jobs[node], parents[node]
        sides = np.array([side for side, _, _ in self._history])
        return np.vstack([jobs[sides == 0], jobs[sides == 1][::-1]]).T.copy()


def _levels_of_guide(jobs: int, left: int) -> int:
    return int(min(BEAM.guide_per_pass * jobs, BEAM.guide_per_rest * left, BEAM.guide_levels))


def beam_search(
    run: Run, shop: CoarseShop, guidance: Guidance, width: int, sides: Sequence[int], last: np.ndarray
) -> np.ndarray:
    """Place a job on each of the `sides` in turn, before the `last` jobs. Returns the best orders, or part of one."""
    data, leaves = run.data, BEAM.leaves if len(sides) + len(last) == run.jobs else 1
    work = Work("branch", width, _node_cells(data), partial(rehearse_level, data), calls=len(sides))
    drop_interval = CLASSES * (1 + data.jobs // BEAM.jobs_per_delay)
    with run.problem.on(run.problem.backend_for(work)) as kernels:
        beam, next_guide, next_drop = _Beam(run, kernels, shop), 0, 0
        beam.end_with(last)
        for done, side in enumerate(sides):
            run.monitor.poll()
            if done >= next_guide:
                if done >= next_drop:
                    beam.drop_placed_jobs()
                    next_drop += drop_interval
                next_guide = done + _levels_of_guide(data.jobs, len(sides) - done)
                guide, levels = guidance((done + next_guide) // 2, beam.bounds()), {}
            if side not in levels:
                levels[side] = beam.columns.level(guide, side)
            if done < len(sides) - 1:
                beam.advance(levels[side], width, by_sets=width >= BEAM.least_width)
            else:
                beam.advance(levels[side], leaves, by_sets=False)
    run.meter.cells += len(sides) * (width * _node_cells(data) + NODE.cells_per_level)
    return beam.orders()
