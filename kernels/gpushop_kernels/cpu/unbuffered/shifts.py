"""Neighbours of one order in a no-wait shop, each in O(1), for the makespan and flow times.

A move leaves stretches of the order whole, and all jobs of a stretch then end earlier or later by the same shift.
"""

from ...model.arrays import Array
from ...model.objectives import MAKESPAN, MAX_TERMS, WEIGHTED
from ...shared.portable import int64
from ..flow.neighbours import evaluate_adjacent_swaps, evaluate_insertions, evaluate_swaps
from ..flow.tables import FlowScratch
from ..jit import inline, routine
from .delays import DelayTables

Flows = tuple[int, int]  # the total flow time, and the weighted one


class ShiftTables(DelayTables):
    """Of a shop that goes `by_shifts`."""


@inline
def _delay(shop: ShiftTables, previous: int, job: int) -> int:
    return int64(shop.setups[previous * shop.jobs + job])


@inline
def _weight(shop: ShiftTables, job: int) -> int:
    return int64(shop.weights[job])


@inline
def _end(work: FlowScratch, at: int) -> int:
    return int64(work.ends[at, 0])


@inline
def _end_at(shop: ShiftTables, work: FlowScratch, order: Array, at: int, job: int) -> int:
    """Of a job that follows order[:at]."""
    if at:
        return _end(work, at - 1) + _delay(shop, int64(order[at - 1]), job)
    return max(_delay(shop, shop.jobs, job), int64(shop.times[job]))


@inline
def _shift(shop: ShiftTables, work: FlowScratch, order: Array, at: int, job: int, end: int) -> int:
    """Of the stretch that starts at a position, if it follows a job with this end."""
    return end + _delay(shop, job, int64(order[at])) - _end(work, at)


@inline
def _shifted(flows: Flows, shift: int, jobs: int, weight: int) -> Flows:
    return flows[0] + shift * jobs, flows[1] + shift * weight


@routine
def _schedule(shop: ShiftTables, work: FlowScratch, order: Array) -> tuple[Flows, int]:
    """Note the ends of the unchanged order. Returns its flow times, and the weight of its jobs."""
    flows, weight, release, end = (0, 0), 0, int64(shop.release[0]), 0
    for at in range(len(order)):
        job = int64(order[at])
        end = end + _delay(shop, int64(order[at - 1]), job) if at else _end_at(shop, work, order, 0, job)
        work.ends[at, 0] = end
        flows, weight = _shifted(flows, end - release, 1, _weight(shop, job)), weight + _weight(shop, job)
    return flows, weight


@inline
def _weight_of(shop: ShiftTables, jobs: Array) -> int:
    weight = 0
    for at in range(len(jobs)):
        weight += _weight(shop, jobs[at])
    return weight


@inline
def _write(shop: ShiftTables, makespan: int, flows: Flows, values: Array, row: int) -> None:
    for o in range(values.shape[1]):
        term = shop.terms[MAX_TERMS * o]
        values[row, o] = makespan if term == MAKESPAN else flows[1] if term & WEIGHTED else flows[0]


@evaluate_insertions.register(ShiftTables)
@routine
def _insertions(
    shop: ShiftTables, work: FlowScratch, order: Array, low: int, high: int, values: Array
) -> bool:
    last = len(order) - 1
    job, (unchanged, weight) = int64(order[last]), _schedule(shop, work, order[:last])
    later_weight = weight - _weight_of(shop, order[:low])
    for at in range(low, high):
        makespan = end = _end_at(shop, work, order, at, job)
        flows = _shifted(unchanged, end - int64(shop.release[job]), 1, _weight(shop, job))
        if at < last:
            shift = _shift(shop, work, order, at, job, end)
            makespan, flows = _end(work, last - 1) + shift, _shifted(flows, shift, last - at, later_weight)
            later_weight -= _weight(shop, order[at])
        _write(shop, makespan, flows, values, at)
    return True


@inline
def _swap(
    shop: ShiftTables,
    work: FlowScratch,
    order: Array,
    places: tuple[int, int],
    weights: tuple[int, int],
    flows: Flows,
) -> tuple[int, Flows]:
    """The makespan and flow times after swapping two places. `weights` are of the jobs between and behind them."""
    (first, second), last = places, len(order) - 1
    early, late = int64(order[second]), int64(order[first])
    end, previous = _end_at(shop, work, order, first, early), early
    flows = _shifted(flows, end - _end(work, second), 1, _weight(shop, early))
    if second > first + 1:
        shift = _shift(shop, work, order, first + 1, early, end)
        flows = _shifted(flows, shift, second - first - 1, weights[0])
        end, previous = _end(work, second - 1) + shift, int64(order[second - 1])
    end += _delay(shop, previous, late)
    flows = _shifted(flows, end - _end(work, first), 1, _weight(shop, late))
    if second == last:
        return end, flows
    shift = _shift(shop, work, order, second + 1, late, end)
    return _end(work, last) + shift, _shifted(flows, shift, last - second, weights[1])


@evaluate_swaps.register(ShiftTables)
@routine
def _swaps(shop: ShiftTables, work: FlowScratch, order: Array, pivot: int, high: int, values: Array) -> None:
    unchanged, weight = _schedule(shop, work, order)
    between, behind = 0, weight - _weight_of(shop, order[: pivot + 1])
    for at in range(pivot + 1, high):
        behind -= _weight(shop, order[at])
        makespan, flows = _swap(shop, work, order, (pivot, at), (between, behind), unchanged)
        _write(shop, makespan, flows, values, at)
        between += _weight(shop, order[at])


@evaluate_adjacent_swaps.register(ShiftTables)
@routine
def _adjacent_swaps(shop: ShiftTables, work: FlowScratch, order: Array, values: Array) -> None:
    unchanged, weight = _schedule(shop, work, order)
    behind = weight - _weight(shop, order[0])
    for at in range(len(order) - 1):
        behind -= _weight(shop, order[at + 1])
        makespan, flows = _swap(shop, work, order, (at, at + 1), (0, behind), unchanged)
        _write(shop, makespan, flows, values, at)
