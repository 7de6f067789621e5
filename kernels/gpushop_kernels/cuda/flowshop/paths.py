"""Heads and tails (Taillard 1990) in one thread: all insertions of a job in O(nm)."""

from ...interface import Array
from ...shared import int64, portable
from .recurrence import clear, costs, pair_row, step
from .tables import Plan, Tables


@portable
def _other(shop: Tables, order: Array, source: int, at: int) -> int:
    """The job at a position of the order without its job at `source`."""
    return len(shop.due) if at < 0 else int64(order[at + (at >= source)])


@portable
def longest_paths(
    plan: Plan,
    shop: Tables,
    times: Array,
    front: Array,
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
    lane, last, job, m = front.dtype.type, len(order) - 1, int64(order[source]), plan.machines
    clear(plan, front)
    later = lane(0)
    for k in range(m + 1):
        tails[last, k] = 0
    for at in range(last - 1, 0, -1):
        other = _other(shop, order, source, at)
        pair, tail = pair_row(plan, shop, _other(shop, order, source, at - 1), other), lane(sinks[other])
        for back in range(m):
            k = m - 1 - back
            lead, span = costs(plan, shop, times, lane, pair, other, k)
            tail = lane(max(tail, front[k]) + span)
            front[k] = tails[at, k] = lane(tail + lead)
        later = tails[at, m] = max(later, lane(shop.release[other] + tail))
    clear(plan, front)
    earlier = lane(0)
    for at in range(last + 1):
        # The setup of the next job changes too, so the heads run one job further. At the end there is none.
        previous, other = (
            _other(shop, order, source, at - 1),
            _other(shop, order, source, at) if at < last else job,
        )
        into, out_of = pair_row(plan, shop, previous, job), pair_row(plan, shop, job, other)
        row = min(at + 1, last)
        own, behind, through = shop.release[job], shop.release[other], tails[row, m]
        for k in range(m):
            lead, span = costs(plan, shop, times, lane, into, job, k)
            own = lane(max(own, lane(front[k] + lead)) + span)
            lead, span = costs(plan, shop, times, lane, out_of, other, k)
            behind = lane(max(behind, lane(own + lead)) + span)
            through = max(through, lane(behind + tails[row, k]))
        through = max(through, lane(behind + sinks[other])) if at < last else lane(0)
        out[at] = max(earlier, through, lane(own + sinks[job]))
        earlier = max(earlier, lane(step(plan, shop, times, front, previous, other) + sinks[other]))
