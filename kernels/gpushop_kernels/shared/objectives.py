"""The objectives of one schedule, from their terms (see `model.objectives`)."""

from typing import Any

from ..model.arrays import Array
from ..model.objectives import (
    COMPLETION,
    EARLINESS,
    FLOW_TIME,
    IS_TARDY,
    MAKESPAN,
    MAX_TERMS,
    NO_TERM,
    QUANTITY,
    SETUP_TIME,
    SUMMED,
    TARDINESS,
    WEIGHTED,
    WORKLOAD,
)
from .portable import int64, portable

Finished = tuple[
    int, int, int, int, int
]  # of a job: end, release date, due date, weight, and the time of its setups


@portable
def combine(term: int, so_far: int, value: int) -> int:
    return so_far + value if term & SUMMED else max(so_far, value)


@portable
def add_job(term: int, so_far: int, job: Finished, width: Any) -> int:
    """`width` is a type that holds the total. Without the casts to it, Numba would compute in 64 bits."""
    end, release, due, weight, setup_time = job
    quantity, value = term & QUANTITY, width(0)
    is_bare = not term & (SUMMED | WEIGHTED)  # a running maximum starts at 0, so it needs no floor
    if quantity == COMPLETION:
        value = width(end)
    elif quantity == FLOW_TIME:
        value = width(end - release)
    elif quantity == TARDINESS:
        value = width(end - due) if is_bare else max(width(end - due), value)
    elif quantity == EARLINESS:
        value = width(due - end) if is_bare else max(width(due - end), value)
    elif quantity == IS_TARDY:
        value = width(end > due)
    elif quantity == SETUP_TIME:
        value = width(setup_time)
    return width(combine(term, so_far, width(value * weight) if term & WEIGHTED else value))


@portable
def measure(shop: Any, ends: Array, loads: Array, setup_time: int, point: Array) -> None:
    """The objectives, from each job's end, each machine's workload and the total setup time."""
    for o in range(len(point)):
        value = 0
        for slot in range(MAX_TERMS):
            term, so_far = shop.terms[o, slot], 0
            if term == MAKESPAN:  # the most usual, in a loop without tests
                for j in range(len(shop.due)):
                    so_far = max(so_far, int64(ends[j]))
            elif term & QUANTITY == WORKLOAD:
                for machine in range(len(loads)):
                    so_far = combine(term, so_far, loads[machine])
            elif term & QUANTITY == SETUP_TIME:
                so_far = setup_time
            elif term != NO_TERM:
                for j in range(len(shop.due)):
                    job = int64(ends[j]), shop.release[j], shop.due[j], shop.weights[j], 0
                    so_far = add_job(term, so_far, job, int64)
            value += so_far
        point[o] = value
