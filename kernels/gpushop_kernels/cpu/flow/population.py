"""Unrelated orders, one in each lane."""

from ...model.arrays import Array
from ..counter import FAULTY, report
from ..jit import kernel, routine
from ..objectives import tally, write_values
from ..orders import are_permutations, evaluate_lanes, load_lanes, write_completions
from ..simd import LANES, claim, put
from .recurrence import clear, step_each
from .tables import FlowScratch, FlowTables


@evaluate_lanes.register(FlowTables)
@routine
def _evaluate_lanes(shop: FlowTables, work: FlowScratch, values: Array) -> bool:
    clear(shop, work.lanes)
    for at in range(shop.jobs):
        put(work.ends, at, step_each(shop, work.lanes, work.starts, work.jobs, at))
    tally(shop, work.lanes, work.ends, work.jobs, 0, shop.jobs)
    write_values(work.lanes, values, 0, len(values))
    return True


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
            load_lanes(work.starts, orders[first : first + LANES], work.jobs)
            if check and not are_permutations(work.jobs, work.seen):
                report(counter, FAULTY)
            else:
                _evaluate_lanes(shop, work, values[first : first + LANES])
                write_completions(work.jobs, work.ends, ends[first : first + LANES])
        start = claim(counter, 4 * LANES)
