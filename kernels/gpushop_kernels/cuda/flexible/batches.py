"""A thread for each solution, and for each dispatching rule.

Their scratch arrays are indexed by job and machine, so they live in global memory, with the thread
as the last axis: threads at the same step then touch consecutive words.
"""

import numpy as np

from ...model.arrays import ABSENT, Array
from ...model.dispatching import DispatchingRules
from ...model.flexible import FlexibleTables
from ...shared.flexible.decoder import JOB_END, Partial, decode
from ...shared.flexible.dispatching import Queues, dispatch
from ...shared.portable import portable
from .. import team
from ..candidates.population import TILE, Population, prepare
from ..compiler import cuda, kernel
from ..report import FAULTY, Report, Sifting, conclude, deliver
from ..words import column, keep_loops_rolled


@portable
def partial_of(partials: Partial, t: int) -> Partial:
    jobs, machines, units, holds, ends = partials
    return Partial(column(jobs, t), column(machines, t), column(units, t), column(holds, t), column(ends, t))


@kernel
def population(
    shop: FlexibleTables,
    partials: Partial,
    points: Array,
    keeps_ends: int,
    batch: Population,
    report: Report,
    sifting: Sifting,
) -> None:
    keep_loops_rolled()
    tile = cuda.shared.array(TILE, np.uint16)
    for first in team.turns(batch.candidates, team.size()):
        prepare(batch, tile, report.counters, first, first + team.size())
        t = first + team.rank()
        point, index = points[:, min(t, batch.candidates - 1)], -1
        if t < batch.candidates:
            decode(shop, partial_of(partials, t), batch.by_position[t :: batch.stride][: batch.length], point)
            if point[0] == ABSENT:
                report.counters[FAULTY] = 1
            else:
                index = t
        ends = partials.jobs[JOB_END, :, min(t, batch.candidates - 1)]
        deliver(report, sifting, t, index, ends if keeps_ends else point)
    conclude(report, sifting)


@kernel
def dispatching(shop: FlexibleTables, work: tuple, rules: DispatchingRules, solutions: Array) -> None:
    keep_loops_rolled()
    partials, (slots, machines, winners) = work
    for first in team.turns(len(solutions), team.size()):
        t = first + team.rank()
        if t < len(solutions):
            queues = Queues(column(slots, t), column(machines, t), column(winners, t))
            dispatch(shop, partial_of(partials, t), queues, rules, t, solutions[t])
