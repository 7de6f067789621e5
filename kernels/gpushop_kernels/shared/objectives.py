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
def add_job(term: int, so_far: int, job: Finished) -> int:
    end, release, due, weight, setup_time = job
    quantity, value = term & QUANTITY, 0
    if quantity == COMPLETION:
        value = end
    elif quantity == FLOW_TIME:
        value = end - release
    elif quantity == TARDINESS:
        value = max(end - due, 0)
    elif quantity == EARLINESS:
        value = max(due - end, 0)
    elif quantity == IS_TARDY:
        value = 1 if end > due else 0
    elif quantity == SETUP_TIME:
        value = setup_time
    return combine(term, so_far, value * weight if term & WEIGHTED else value)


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
                    so_far = add_job(term, so_far, job)
            value += so_far
        point[o] = value
