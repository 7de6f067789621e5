"""The decoder (see `model.flexible`): a schedule that grows by an operation at a time."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import ABSENT, Array
from ...model.flexible import (
    FAMILY,
    FIRST_BREAK,
    FIRST_NEED,
    FIRST_PART,
    LAG,
    MOUNTED,
    NEVER,
    PIN,
    PINS,
    SETUP_TABLE,
    FlexibleTables,
)
from ..objectives import measure
from ..portable import int64, portable, uint32
from .calendar import finish, start_before

JOB_END, NEXT_OPERATION = range(2)
FREE_AT, LOAD, LAST_FAMILY, CURSOR, PLACED = range(5)
SCANNED_OPTIONS = 6  # up to which looking at each costs less than the branches of a search


class Partial(NamedTuple):
    """A schedule of some of the operations."""

    jobs: Array  # [row, job]
    machines: Array  # [row, machine]
    units: Array  # [unit]: when it is free
    holds: Array  # [need]: its unit
    ends: Array  # [operation]


def partial_parts(shop: FlexibleTables) -> list[tuple[tuple[int, ...], Any]]:
    """The shape and type of each array."""
    shapes = [
        (NEXT_OPERATION + 1, len(shop.due)),
        (PLACED + 1, len(shop.machine_rules) - 1),
        (int(shop.units[-1]) + 1,),
        (int(shop.operation_rules[-1, FIRST_NEED]) + 1,),
        (len(shop.job_of),),
    ]
    return [(shape, np.int64) for shape in shapes]


@portable
def option_of(shop: FlexibleTables, v: int, machine: int) -> int:
    """-1 if the machine cannot do the operation. Machines with consecutive numbers need no search."""
    low, high = shop.option_starts[uint32(v)], shop.option_starts[uint32(v + 1)]
    guess = low + int64(machine) - shop.option_machines[uint32(low)]
    if low <= guess < high and shop.option_machines[uint32(guess)] == machine:
        return guess
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if shop.option_machines[uint32(middle)] <= machine else (low, middle)
    return low if shop.option_machines[uint32(low)] == machine else -1


@portable
def clear(shop: FlexibleTables, partial: Partial) -> None:
    machines = partial.machines
    for job in range(len(shop.due)):
        partial.jobs[NEXT_OPERATION, job] = shop.firsts[job]
    for k in range(machines.shape[1]):
        machines[FREE_AT, k], machines[LOAD, k], machines[PLACED, k] = 0, 0, 0
        machines[LAST_FAMILY, k] = shop.machine_rules[k, MOUNTED]
        machines[CURSOR, k] = shop.machine_rules[k, FIRST_BREAK]
    for unit in range(len(partial.units)):
        partial.units[unit] = 0


@portable
def arrival_of(shop: FlexibleTables, partial: Partial, job: int) -> int:
    """Of the job's next operation. NEVER while a part is unfinished."""
    job = uint32(job)
    v = partial.jobs[NEXT_OPERATION, job]
    if v > shop.firsts[job]:
        return partial.jobs[JOB_END, job] + shop.operation_rules[uint32(v - 1), LAG]
    arrival = shop.release[job]
    for at in range(shop.job_rules[job, FIRST_PART], shop.job_rules[job + 1, FIRST_PART]):
        part = shop.lists[at]
        stop = shop.firsts[part + 1]
        if partial.jobs[NEXT_OPERATION, part] < stop:
            return NEVER
        arrival = max(arrival, partial.jobs[JOB_END, part] + shop.operation_rules[stop - 1, LAG])
    return arrival


@portable
def is_its_turn(shop: FlexibleTables, partial: Partial, v: int, machine: int) -> bool:
    """Whether no pinned operation must come before it."""
    placed = partial.machines[PLACED, uint32(machine)]
    return (
        placed >= shop.machine_rules[uint32(machine), PINS] or placed == shop.operation_rules[uint32(v), PIN]
    )


@portable
def setup_before(shop: FlexibleTables, partial: Partial, v: int, machine: int) -> int:
    table = shop.machine_rules[uint32(machine), SETUP_TABLE]
    last = partial.machines[LAST_FAMILY, uint32(machine)]
    return shop.setups[uint32(table), uint32(last), uint32(shop.operation_rules[uint32(v), FAMILY])]


@portable
def tools_ready(shop: FlexibleTables, partial: Partial, v: int) -> int:
    ready = 0
    for need in range(
        shop.operation_rules[uint32(v), FIRST_NEED], shop.operation_rules[uint32(v + 1), FIRST_NEED]
    ):
        tool, earliest = shop.lists[need], NEVER
        for unit in range(shop.units[tool], shop.units[tool + 1]):
            earliest = min(earliest, partial.units[unit])
        ready = max(ready, earliest)
    return ready


@portable
def append(shop: FlexibleTables, partial: Partial, job: int, option: int, arrival: int) -> int:
    """Schedule the job's next operation, and return its setup time."""
    machines, job = partial.machines, uint32(job)
    v, k = uint32(partial.jobs[NEXT_OPERATION, job]), uint32(shop.option_machines[uint32(option)])
    setup, time = setup_before(shop, partial, v, k), shop.option_times[uint32(option)]
    begin = max(machines[FREE_AT, k], tools_ready(shop, partial, v), arrival * shop.waits)
    end, machines[CURSOR, k] = finish(shop.breaks, machines[CURSOR, k], begin, arrival, setup, time)
    for need in range(shop.operation_rules[v, FIRST_NEED], shop.operation_rules[v + 1, FIRST_NEED]):
        tool, taken, latest = shop.lists[need], 0, -1
        held_from = start_before(shop.breaks, machines[CURSOR, k], end, setup + time)
        for unit in range(shop.units[tool], shop.units[tool + 1]):
            if latest < partial.units[unit] <= held_from:
                taken, latest = unit, partial.units[unit]
        partial.holds[need], partial.units[taken] = taken, end
    partial.ends[v], partial.jobs[JOB_END, job], partial.jobs[NEXT_OPERATION, job] = end, end, v + 1
    machines[FREE_AT, k], machines[LAST_FAMILY, k] = end, shop.operation_rules[v, FAMILY]
    machines[LOAD, k] += time
    machines[PLACED, k] += 1
    return setup


@portable
def _decode_plain(shop: FlexibleTables, partial: Partial, solution: Array) -> int:
    """As `_decode_any`, in a third of the time. An operation's end holds its time until it is scheduled."""
    count, jobs, machines, ends = len(shop.job_of), partial.jobs, partial.machines, partial.ends
    for v in range(count):
        time, machine = -1, int64(solution[v])
        first, stop = shop.option_starts[v], shop.option_starts[uint32(v + 1)]
        if stop - first > SCANNED_OPTIONS:
            first = max(option_of(shop, v, machine), first)
            stop = first + 1
        while first < stop:
            is_chosen = shop.option_machines[uint32(first)] == machine
            time, first = time + is_chosen * (shop.option_times[uint32(first)] + 1), first + 1
        if time < 0:
            return -1
        ends[v] = time
        machines[LOAD, uint32(machine)] += time
    for job in range(len(shop.due)):
        jobs[JOB_END, job] = shop.release[job]
    for at in range(count):
        own = uint32(solution[uint32(count + at)])
        if own >= len(shop.due) or jobs[NEXT_OPERATION, own] == shop.firsts[uint32(own + 1)]:
            return -1
        v = uint32(jobs[NEXT_OPERATION, own])
        k = uint32(solution[v])
        end = max(jobs[JOB_END, own], machines[FREE_AT, k]) + ends[v]
        ends[v], jobs[JOB_END, own], machines[FREE_AT, k], jobs[NEXT_OPERATION, own] = end, end, end, v + 1
    return 0


@portable
def _decode_any(shop: FlexibleTables, partial: Partial, solution: Array) -> int:
    """Returns the setup time, or -1 if the row is no solution."""
    count, setup_time = len(shop.job_of), 0
    for at in range(count):
        job = int64(solution[count + at])
        if job >= len(shop.due) or partial.jobs[NEXT_OPERATION, job] == shop.firsts[job + 1]:
            return -1
        v = partial.jobs[NEXT_OPERATION, job]
        machine = int64(solution[uint32(v)])
        option, arrival = option_of(shop, v, machine), arrival_of(shop, partial, job)
        if option < 0 or arrival == NEVER or not is_its_turn(shop, partial, v, machine):
            return -1
        setup_time += append(shop, partial, job, option, arrival)
    return setup_time


@portable
def decode(shop: FlexibleTables, partial: Partial, solution: Array, point: Array) -> None:
    """A row that is no solution is ABSENT."""
    clear(shop, partial)
    setup_time = (
        _decode_plain(shop, partial, solution) if shop.is_plain else _decode_any(shop, partial, solution)
    )
    if setup_time < 0:
        point[0] = ABSENT
    else:
        measure(shop, partial.jobs[JOB_END], partial.machines[LOAD], setup_time, point)
