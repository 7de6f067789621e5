"""Builds one solution by a dispatching rule (see `model.dispatching`)."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.dispatching import (
    BACKLOG,
    BACKLOG_CAP,
    BIAS,
    LATEST,
    SCAN,
    SETUP,
    SLACK,
    SLOW,
    WAIT,
    DispatchingRules,
)
from ...model.flexible import FIRST_ASSEMBLY, FIRST_SLOT, NEVER, PINS, FlexibleTables
from ..portable import portable, uint32
from .calendar import working_moment
from .decoder import (
    CURSOR,
    FREE_AT,
    NEXT_OPERATION,
    PLACED,
    Partial,
    append,
    arrival_of,
    clear,
    is_its_turn,
    setup_before,
    tools_ready,
)

OPERATION, OPTION, JOB, ARRIVAL, EXTRA_TIME = range(5)
HEAD, TAIL, QUEUED_WORK, DECIDES_AT = range(4)


class Queues(NamedTuple):
    slots: Array  # [slot, column]. An operation that another machine took stays until its slot is looked at
    machines: Array  # [row, machine + 1]; the last never decides
    winners: Array  # a tournament tree over the machines, whose node 1 has the next to decide


def queue_parts(shop: FlexibleTables) -> list[tuple[tuple[int, ...], Any]]:
    """The shape and type of each array."""
    machines = len(shop.machine_rules) - 1
    shapes = (
        (len(shop.option_times), EXTRA_TIME + 1),
        (DECIDES_AT + 1, machines + 1),
        (2 << machines.bit_length(),),
    )
    return [(shape, np.int64) for shape in shapes]


@portable
def _decide_at(queues: Queues, machine: int, time: int) -> None:
    times, winners = queues.machines[DECIDES_AT], queues.winners
    times[machine] = time
    node = (len(winners) // 2 + machine) >> 1
    while node:
        left, right = winners[uint32(2 * node)], winners[uint32(2 * node + 1)]
        winners[uint32(node)] = left if times[uint32(left)] <= times[uint32(right)] else right
        node >>= 1


@portable
def _enqueue(shop: FlexibleTables, partial: Partial, queues: Queues, job: int) -> None:
    """The job's next operation, unless a part is unfinished."""
    v, arrival, shortest = partial.jobs[NEXT_OPERATION, job], arrival_of(shop, partial, job), NEVER
    if arrival == NEVER:
        return
    for option in range(shop.option_starts[v], shop.option_starts[v + 1]):
        shortest = min(shortest, shop.option_times[option])
    for option in range(shop.option_starts[v], shop.option_starts[v + 1]):
        k = shop.option_machines[option]
        slot = queues.slots[queues.machines[TAIL, k]]
        slot[OPERATION], slot[OPTION], slot[JOB], slot[ARRIVAL] = v, option, job, arrival
        slot[EXTRA_TIME] = shop.option_times[option] - shortest
        queues.machines[TAIL, k] += 1
        queues.machines[QUEUED_WORK, k] += shop.option_times[option]
        if max(arrival, partial.machines[FREE_AT, k]) < queues.machines[DECIDES_AT, k]:
            _decide_at(queues, k, max(arrival, partial.machines[FREE_AT, k]))


@portable
def _backlog(shop: FlexibleTables, partial: Partial, queues: Queues, v: int, job: int, now: int) -> int:
    if v + 1 == shop.firsts[uint32(job + 1)]:
        return NEVER
    k = uint32(shop.option_machines[uint32(shop.option_starts[uint32(v + 1)])])
    return queues.machines[QUEUED_WORK, k] + max(partial.machines[FREE_AT, k] - now, 0)


@portable
def _choose(
    shop: FlexibleTables,
    partial: Partial,
    queues: Queues,
    priorities: Array,
    weights: Array,
    k: int,
    now: int,
) -> tuple[int, int]:
    """The slot with the least key, and when the first operation of the queue is ready."""
    slots, head, tail = queues.slots, queues.machines[HEAD, k], queues.machines[TAIL, k]
    has_pins, has_tools = partial.machines[PLACED, k] < shop.machine_rules[k, PINS], len(shop.units) > 1
    left = tail - head if has_pins else weights[SCAN]
    least, best, first_ready = 4 * NEVER, -1, NEVER
    for place in range(head, tail):
        at = uint32(place)
        v, job = uint32(slots[at, OPERATION]), uint32(slots[at, JOB])
        if partial.jobs[NEXT_OPERATION, job] != v:  # it is scheduled: the oldest takes its slot
            for column in range(EXTRA_TIME + 1):
                slots[at, column] = slots[uint32(head), column]
            best = place if best == head else best
            head += 1
            continue
        if has_pins and not is_its_turn(shop, partial, v, k):
            continue
        ready = max(slots[at, ARRIVAL], tools_ready(shop, partial, v)) if has_tools else slots[at, ARRIVAL]
        first_ready = min(first_ready, ready)
        key = priorities[v, BIAS] + weights[SLACK] * max(priorities[v, LATEST] - now, 0)
        key += weights[WAIT] * max(ready - now, 0) + weights[SLOW] * slots[at, EXTRA_TIME]
        if weights[SETUP]:
            key += weights[SETUP] * setup_before(shop, partial, v, k)
        if weights[BACKLOG]:
            key += weights[BACKLOG] * min(_backlog(shop, partial, queues, v, job, now), weights[BACKLOG_CAP])
        if key < least:
            least, best = key, place
        left -= 1
        if not left:
            break
    queues.machines[HEAD, k] = head
    return best, first_ready


@portable
def dispatch(
    shop: FlexibleTables,
    partial: Partial,
    queues: Queues,
    rules: DispatchingRules,
    rule: int,
    solution: Array,
) -> None:
    count, machines, leaves = len(shop.job_of), partial.machines.shape[1], len(queues.winners) // 2
    clear(shop, partial)
    for k in range(machines + 1):
        queues.machines[HEAD, k] = queues.machines[TAIL, k] = shop.machine_rules[k, FIRST_SLOT]
        queues.machines[QUEUED_WORK, k], queues.machines[DECIDES_AT, k] = 0, NEVER
    for node in range(2 * leaves - 1, 0, -1):
        queues.winners[node] = min(node - leaves, machines) if node >= leaves else queues.winners[2 * node]
    for job in rules.job_orders[rule]:
        _enqueue(shop, partial, queues, job)
    placed = 0
    while placed < count and rules.weights[rule, SCAN]:
        k = queues.winners[1]
        now, _ = working_moment(shop.breaks, partial.machines[CURSOR, k], queues.machines[DECIDES_AT, k])
        best, first_ready = -1, now
        if now == queues.machines[DECIDES_AT, k]:
            best, first_ready = _choose(
                shop, partial, queues, rules.priorities[rule], rules.weights[rule], k, now
            )
        if best < 0 or first_ready > now:
            _decide_at(queues, k, first_ready)
            continue
        slot = queues.slots[best]
        v, job = slot[OPERATION], slot[JOB]
        append(shop, partial, job, slot[OPTION], slot[ARRIVAL])
        solution[v], solution[count + placed] = k, job
        placed += 1
        for option in range(shop.option_starts[v], shop.option_starts[v + 1]):
            queues.machines[QUEUED_WORK, shop.option_machines[option]] -= shop.option_times[option]
        _decide_at(queues, k, max(partial.machines[FREE_AT, k], now))
        if v + 1 < shop.firsts[job + 1]:
            _enqueue(shop, partial, queues, job)
        else:
            for at in range(shop.job_rules[job, FIRST_ASSEMBLY], shop.job_rules[job + 1, FIRST_ASSEMBLY]):
                _enqueue(shop, partial, queues, shop.lists[at])
