"""The kernels around the work of a thread, for shops whose solutions are job orders.

Each is a closure, so that a `Layout` is compiled in.
"""

from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.local_search import Pool
from ..shared.portable import int64, portable
from . import team
from .compiler import cuda, kernel
from .iterated_greedy import Context, decide
from .layout import Layout, Own
from .objectives import no_totals, write_point
from .report import Report, Sifting, conclude, deliver
from .words import QUAD, QUAD_ALIGNMENT, in_quad, put_quad

Work = Callable[..., Any]


@portable
def _share(source: Array, target: Array) -> None:
    for quad in team.shares(0, len(source) // QUAD):
        four = (
            in_quad(source, quad, 0),
            in_quad(source, quad, 1),
            in_quad(source, quad, 2),
            in_quad(source, quad, 3),
        )
        put_quad(target, quad, four)
    team.sync()


def _names(*parts: Any) -> list[str]:
    return [f"{getattr(part, '__module__', '')}.{part.__name__}" for part in parts]


@cache
def evaluating(candidates: ModuleType, price: Work, layout: Layout) -> Any:
    """A thread for each candidate, or for two. `price` returns the totals of both."""
    constants, word, total, objectives, is_shared = layout
    (machines, in_registers, lanes), keeps_ends = constants[:3], constants.keeps_ends
    tile_shape, prepare, start, next_job = (
        candidates.TILE,
        candidates.prepare,
        candidates.start,
        candidates.next_job,
    )

    def evaluate(shop: Any, scratch: Any, batch: Any, report: Report, sifting: Sifting) -> None:
        times = shop.times
        if is_shared:
            times = cuda.shared.array(0, word, alignment=QUAD_ALIGNMENT)
            _share(shop.times, times)
        tile, point = cuda.shared.array(tile_shape, np.uint16), cuda.local.array(objectives, total)
        for first in team.turns(batch.candidates, lanes * team.size()):
            prepare(batch, tile, report.counters, first, first + lanes * team.size())
            low = first + team.rank()
            high = low + (lanes - 1) * team.size()
            free_at = (
                cuda.local.array(machines, word)
                if in_registers
                else scratch.free_at[:, min(low, batch.candidates)]
            )
            own = Own(times, free_at, point, low)
            indices, totals = _priced(price, start, next_job, constants, shop, scratch, own, batch, high)
            if keeps_ends:
                deliver(report, sifting, low, indices[0], scratch.ends[:, min(low, batch.candidates - 1)])
                continue
            for lane in range(lanes):
                write_point(totals[1] if lane else totals[0], point)
                deliver(report, sifting, high if lane else low, indices[1] if lane else indices[0], point)
        conclude(report, sifting)

    return kernel(evaluate, (_names(candidates, price), layout))


@portable
def _priced(
    price: Work,
    start: Work,
    next_job: Work,
    constants: Any,
    shop: Any,
    scratch: Any,
    own: Own,
    batch: Any,
    high: int,
) -> tuple[tuple[int, int], Any]:
    """The indices and totals of the thread's own candidate and of `high`. One beyond the batch has the index -1."""
    if own.column >= batch.candidates:
        return (-1, -1), (no_totals(own.point.dtype.type), no_totals(own.point.dtype.type))
    index, cursor = start(batch, own.column)
    other_index, other_cursor = -1, cursor
    if constants.lanes > 1 and high < batch.candidates:
        other_index, other_cursor = start(batch, high)
    totals = price(constants, shop, scratch, own, next_job, batch, batch.length, (cursor, other_cursor))
    return (int64(index), int64(other_index)), totals


@cache
def iterating(work: Work, layout: Layout, by_paths: bool) -> Any:
    """Each iterated greedy search gets a group of threads within one block."""
    constants, word, total, objectives, is_shared = layout
    machines, in_registers = constants[:2]

    def search(shop: Any, scratch: Any, context: Context, moves: int, pool: Pool) -> None:
        times = shop.times
        if is_shared:
            times = cuda.shared.array(0, word, alignment=QUAD_ALIGNMENT)
            _share(shop.times, times)
        count, group, point = len(context.searches.state), context.group, cuda.local.array(objectives, total)
        for first in team.turns(count, team.size() // group):
            mine, thread = first + team.rank() // group, team.rank() % group
            column = min(mine * group + thread, count * group)
            free_at = cuda.local.array(machines, word) if in_registers else scratch.free_at[:, column]
            for _ in range(moves):
                if mine < count:
                    work(constants, shop, scratch, Own(times, free_at, point, column), context, mine, thread)
                team.sync()
                if mine < count and thread == 0:
                    decide(context, pool, mine, by_paths)
                team.sync()

    return kernel(search, (_names(work), layout))
