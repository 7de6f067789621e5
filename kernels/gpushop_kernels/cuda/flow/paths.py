"""Heads and tails (Taillard 1990) in one thread: all insertions of a job in O(nm)."""

from ...model.arrays import Array
from ...shared.portable import int64, portable
from .recurrence import clear, costs, pair_row, step
from .tables import Constants, FlowTables


@portable
def _other(shop: FlowTables, order: Array, source: int, at: int) -> int:
    """The job at a position of the order without its job at `source`."""
    return len(shop.due) if at < 0 else int64(order[at + (at >= source)])


@portable
def longest_paths(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    order: Array,
    source: int,
    sinks: Array,
    tails: Array,
    out: Array,
) -> None:
    """out[target]: the longest path into `sinks` with the job at `source` moved there.

    tails[position, machine] is strided so that a warp touches consecutive words. Its extra last column
    holds the longest path that starts at a release date.
    """
    lane, last, job, m = free_at.dtype.type, len(order) - 1, int64(order[source]), constants.machines
    clear(constants, free_at)
    later = lane(0)
    for k in range(m + 1):
        tails[last, k] = 0
    for at in range(last - 1, 0, -1):
        other = _other(shop, order, source, at)
        pair, tail = pair_row(constants, shop, _other(shop, order, source, at - 1), other), lane(sinks[other])
        for back in range(m):
            k = m - 1 - back
            lead, span = costs(constants, shop, times, lane, pair, other, k)
            tail = lane(max(tail, free_at[k]) + span)
            free_at[k] = tails[at, k] = lane(tail + lead)
        later = tails[at, m] = max(later, lane(shop.release[other] + tail))
    clear(constants, free_at)
    earlier = lane(0)
    for at in range(last + 1):
        # The setup of the next job changes too, so the heads run one job further. At the end there is none.
        previous, other = (
            _other(shop, order, source, at - 1),
            _other(shop, order, source, at) if at < last else job,
        )
        into, out_of = pair_row(constants, shop, previous, job), pair_row(constants, shop, job, other)
        row = min(at + 1, last)
        own, behind, through = shop.release[job], shop.release[other], tails[row, m]
        for k in range(m):
            lead, span = costs(constants, shop, times, lane, into, job, k)
            own = lane(max(own, lane(free_at[k] + lead)) + span)
            lead, span = costs(constants, shop, times, lane, out_of, other, k)
            behind = lane(max(behind, lane(own + lead)) + span)
            through = max(through, lane(behind + tails[row, k]))
        through = max(through, lane(behind + sinks[other])) if at < last else lane(0)
        out[at] = max(earlier, through, lane(own + sinks[job]))
        earlier = max(earlier, lane(step(constants, shop, times, free_at, previous, other) + sinks[other]))
