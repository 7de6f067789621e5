"""The flow shop recurrence for one thread, whose `free_at` lives in registers."""

import numpy as np

from ...model.arrays import Array
from ...shared.portable import int64, portable
from ..objectives import Totals, add_to_totals
from .tables import ANTICIPATORY, NO_SETUPS, Constants, FlowTables


@portable
def clear(constants: Constants, free_at: Array) -> None:
    for k in range(constants.machines):
        free_at[k] = 0


@portable
def pair_row(constants: Constants, shop: FlowTables, previous: int, job: int) -> int:
    """Where the setups between two jobs start. `previous` is the number of jobs for a first job."""
    return (int64(previous) * len(shop.due) + int64(job)) * constants.machines


@portable
def costs(
    constants: Constants, shop: FlowTables, times: Array, lane: type, pair: int, job: int, k: int
) -> tuple[int, int]:
    """On one machine: the time that can pass before the job arrives, and the time that needs the job."""
    time = lane(times[np.uint32(job) * np.uint32(constants.stride) + np.uint32(k)])
    if constants.setups == NO_SETUPS:
        return lane(0), time
    setup = lane(shop.setups[np.uint64(pair + k)])
    if constants.setups == ANTICIPATORY:
        return setup, time
    return lane(0), lane(setup + time)


@portable
def step(
    constants: Constants, shop: FlowTables, times: Array, free_at: Array, previous: int, job: int
) -> int:
    """Append a job and return its end time. Without the casts, Numba would compute in 64 bits."""
    lane, pair, end = free_at.dtype.type, pair_row(constants, shop, previous, job), shop.release[job]
    for k in range(constants.machines):
        lead, span = costs(constants, shop, times, lane, pair, job, k)
        end = lane(max(end, lane(free_at[k] + lead)) + span)
        free_at[k] = end
    return end


@portable
def append(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    totals: Totals,
    previous: int,
    job: int,
) -> Totals:
    end, setup_time = int64(step(constants, shop, times, free_at, previous, job)), 0
    if constants.setups != NO_SETUPS:
        pair = pair_row(constants, shop, previous, job)
        for k in range(constants.machines):
            setup_time += int64(shop.setups[pair + k])
    finished = end, int64(shop.release[job]), shop.due[job], shop.weights[job], setup_time
    return add_to_totals(constants.terms, totals, finished)
