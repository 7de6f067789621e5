"""Beam search for flow shops, after Libralesso et al. (2022), with guides that are linear in the idle times."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.beamdata import (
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
from gpushop_kernels.flowdata import FlowData

from ..budget import Stop
from ..search import Search

MEMORY = 300 << 20  # bytes, for two levels of nodes and the history
LEAVES = 64  # complete orders that a pass returns


class Guide(NamedTuple):
    """The weights of a level, alike for both sides, with the machines in each side's own direction."""

    idle: np.ndarray  # [side, machine]
    work: np.ndarray  # [machine]: on the processing time that a side has taken
    end: float
    bound: float


# From the share of the jobs that are placed, and each machine's bound in the beam, in units of the times' spread.
Guidance = Callable[[float, np.ndarray], Guide]


def for_makespan(jobs: int, machines: int, rng: np.random.Generator) -> Guidance:
    """Idle time counts by how likely the critical path is to cross there.

    That is on a side's first machines while few jobs are placed, and on the machines with the largest
    bounds, the more sharply the fewer jobs are left. In the end the bound itself is the makespan.
    """
    depth, (decay, bottleneck, sharpness) = np.linspace(0, 1, machines), np.exp(rng.normal(0, 0.1, 3))

    def guide(placed: float, bounds: np.ndarray) -> Guide:
        near = np.exp(-depth / (0.13 * decay + 0.75 * placed**3))
        near /= near.sum()
        critical = np.exp((bounds - bounds.max()) / (0.55 * sharpness * np.sqrt(jobs * (1 - placed) + 1)))
        critical *= 0.22 * bottleneck / critical.sum()
        work = (0.09 * (near - near[::-1]) - 0.05 / machines) * (1 - placed) ** 0.7
        return Guide(np.stack([near + critical, near + critical[::-1]]), work, 0, 0.05 + 0.75 * placed**8)

    return guide


def for_flow_time(jobs: int, machines: int, rng: np.random.Generator, makespan: float = 0) -> Guidance:
    """Idle time delays all the jobs that are left. `makespan` is that objective's weight for each job."""
    depth, scale = np.linspace(0, 1, machines), 1.3 * np.exp(rng.normal(0, 0.15))

    def guide(placed: float, bounds: np.ndarray) -> Guide:
        critical = np.exp((bounds - bounds.max()) / (0.55 * np.sqrt(jobs * (1 - placed) + 1)))
        delay = scale * jobs * (1 - placed) * (1.5 - depth) / machines
        idle = delay + makespan * jobs * (0.7 * (1 - placed) / machines + 0.3 * critical / critical.sum())
        return Guide(np.stack([idle, 0 * idle]), 0 * idle, 1, makespan * jobs * (0.05 + 0.75 * placed**4))

    return guide


def widest(data: FlowData) -> int:
    return max(1, MEMORY // (8 * data.jobs + 32 * data.machines + 200))


def cells(data: FlowData, width: int) -> int:
    """The work of a pass, counting what a node costs besides its children."""
    return width * data.jobs * ((data.jobs // 2 + 80) * data.machines + 2000)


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
    scale = (
        WEIGHTS
        / (guide.idle.sum(axis=1).max() + guide.end + guide.bound + np.abs(guide.work).sum() + 1e-9)
        / 2
    )
    idle, work = np.rint(guide.idle * scale).astype(np.int32), np.rint(guide.work * scale).astype(np.int64)
    linear = np.array([[work, idle[side] - work] for side in range(2)])
    weights = round(guide.end * scale), round(guide.bound * scale), xp.asarray(linear)
    bias = np.einsum("k,skj->sj", work.astype(np.int32), times[:sides])
    return [
        Level(side, *tables, xp.asarray(bias[side]), xp.asarray(idle[side]), *weights)
        for side in range(sides)
    ]


def beam_search(search: Search, guidance: Guidance, width: int, sides: int) -> np.ndarray:
    """The best complete orders of one pass, built from the start alone or from both ends in turn."""
    data, (n, m) = search.pricer.data, search.pricer.data.times.shape
    kernels, (all_times, all_release) = search.pricer.kernels(width * n * m), _scaled(data)
    xp, loads, spread = kernels.xp, all_times.sum(axis=2, dtype=np.int64), max(all_times[0].std(), 1e-9)
    nodes = Nodes(xp.zeros((1, 2, 2, m), np.int32), xp.zeros(1, np.int64), xp.zeros((1, n), np.uint8))
    picks, jobs, history = Picks(-1, np.zeros(1, np.int64), np.zeros(1, np.int64)), np.arange(n), []
    for placed in range(n):
        search.poll()
        if placed % (CLASSES * (1 + n // 512)) == 0:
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
        if placed % (1 << min(n // 100, 3)) == 0 or n - placed < 24:
            idle = kernels.download(nodes.state[:: 1 + len(nodes.state) // 32, :, IDLE]).mean(axis=0)
            guide = guidance((placed + 1) / n, (loads[0] + idle[0] + idle[1, ::-1]) / spread)
            levels = _levels(xp, tables, times, guide, sides)
        if len(picks.parents) > search.evaluations_left:
            raise Stop("evaluations")
        search.evaluations += len(picks.parents)
        nodes, keys = kernels.branch(levels[placed % sides], nodes, picks)
        keys = kernels.download(keys).ravel()
        chosen = _least(keys, width if placed < n - 1 else LEAVES)
        picks = Picks(placed % sides, chosen // CHILDREN, keys[chosen] % COLUMNS)
        history.append((picks.parents.astype(np.int32), jobs[picks.columns].astype(np.uint16)))

    node, orders = np.arange(len(picks.parents)), np.empty((len(picks.parents), n), np.uint16)
    for placed, (parents, placed_jobs) in reversed(list(enumerate(history))):
        rank, side = divmod(placed, sides)
        orders[:, n - 1 - rank if side else rank], node = placed_jobs[node], parents[node]
    return orders
