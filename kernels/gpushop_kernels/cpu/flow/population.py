"""Unrelated orders, one in each lane: whole populations and the trials of Taguchi crossover."""

from ...model.arrays import Array
from ..counter import FAULTY, report
from ..jit import kernel, routine
from ..objectives import tally, write_values
from ..orders import are_permutations, load_lanes, write_completions
from ..simd import LANES, claim, put
from ..trials import build_trials
from .recurrence import clear, step_each
from .tables import FlowScratch, FlowTables


@routine
def _evaluate_lanes(shop: FlowTables, work: FlowScratch, values: Array) -> None:
    """Evaluate the orders in `work.jobs`, as many as `values` has room for."""
    clear(shop, work.lanes)
    for at in range(shop.jobs):
        put(work.ends, at, step_each(shop, work.lanes, work.starts, work.jobs, at))
    tally(shop, work.lanes, work.ends, work.jobs, 0, shop.jobs)
    write_values(work.lanes, values, 0, len(values))


@kernel
def population(
    counter: Array,
    shop: FlowTables,
    work: FlowScratch,
    orders: Array,
    check: bool,
    ends: Array,
    values: Array,
) -> None:
    """`ends` is [order, job], or has no rows."""
    start = claim(counter, 4 * LANES)
    while start < len(orders):
        for first in range(start, min(start + 4 * LANES, len(orders)), LANES):
            load_lanes(work, orders[first : first + LANES])
            if check and not are_permutations(work.jobs, work.seen):
                report(counter, FAULTY)
            else:
                _evaluate_lanes(shop, work, values[first : first + LANES])
                write_completions(work.jobs, work.ends, ends[first : first + LANES])
        start = claim(counter, 4 * LANES)


@kernel
def trials(
    counter: Array,
    shop: FlowTables,
    work: FlowScratch,
    parents: Array,
    columns: Array,
    levels: Array,
    values: Array,
) -> None:
    """`levels` has at least sixteen runs, though `values` may have fewer."""
    blocks = (values.shape[1] + LANES - 1) // LANES
    item = claim(counter, 1)
    while item < len(values) * blocks:
        pair, first = item // blocks, min(item % blocks * LANES, levels.shape[1] - LANES)
        build_trials(work, parents[pair], columns[pair], levels, first)
        _evaluate_lanes(shop, work, values[pair, first : first + LANES])
        item = claim(counter, 1)
