"""A thread for each order of a population, and for each trial of Taguchi crossover."""

from ...model.arrays import Array
from ...shared.portable import int64, portable
from ..objectives import NO_TOTALS, write_point
from .recurrence import append, clear
from .tables import Constants, FlowTables


@portable
def population(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    thread: int,
    batch: tuple,
    values: Array,
) -> None:
    """The batch is [position, order], so a warp reads consecutive words."""
    (jobs,) = batch
    clear(constants, free_at)
    totals, previous = NO_TOTALS, len(shop.due)
    for at in range(len(jobs)):
        job = jobs[at, thread]
        totals, previous = append(constants, shop, times, free_at, totals, previous, job), int64(job)
    write_point(totals, values[thread])


@portable
def trials(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    thread: int,
    batch: tuple,
    values: Array,
) -> None:
    """The offspring is never stored: a cursor in each parent finds its next job."""
    parents, columns, levels = batch
    pair, run = thread // levels.shape[1], thread % levels.shape[1]
    clear(constants, free_at)
    totals, previous, first, second = NO_TOTALS, len(shop.due), 0, 0
    for at in range(len(shop.due)):
        level = levels[at, run]
        cursor = second if level else first
        while levels[columns[pair, parents[pair, level, cursor]], run] != level:
            cursor += 1
        job = parents[pair, level, cursor]
        first, second = (first, cursor + 1) if level else (cursor + 1, second)
        totals, previous = append(constants, shop, times, free_at, totals, previous, job), int64(job)
    write_point(totals, values[thread])
