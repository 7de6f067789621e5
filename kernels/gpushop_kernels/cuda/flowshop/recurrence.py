"""The flow shop recurrence for one thread, whose `front` lives in registers."""

import numpy as np

from ...interface import Array
from ...shared import int64, portable
from ...shared.objectives import Totals, add_job, objective
from .tables import ANTICIPATORY, NO_SETUPS, Plan, Tables


@portable
def clear(plan: Plan, front: Array) -> None:
    for k in range(plan.machines):
        front[k] = 0


@portable
def pair_row(plan: Plan, shop: Tables, previous: int, job: int) -> int:
    """Where the setups between two jobs start. `previous` is the number of jobs for a first job."""
    return (int64(previous) * len(shop.due) + int64(job)) * plan.machines


@portable
def costs(plan: Plan, shop: Tables, times: Array, lane: type, pair: int, job: int, k: int) -> tuple[int, int]:
    """On one machine: the time that can pass before the job arrives, and the time that needs the job."""
    time = lane(times[np.uint32(job) * np.uint32(plan.stride) + np.uint32(k)])
    if plan.setups == NO_SETUPS:
        return lane(0), time
    setup = lane(shop.setups[np.uint64(pair + k)])
    if plan.setups == ANTICIPATORY:
        return setup, time
    return lane(0), lane(setup + time)


@portable
def step(plan: Plan, shop: Tables, times: Array, front: Array, previous: int, job: int) -> int:
    """Append a job and return its end time. Without the casts, Numba would compute in 64 bits."""
    lane, pair, end = front.dtype.type, pair_row(plan, shop, previous, job), shop.release[job]
    for k in range(plan.machines):
        lead, span = costs(plan, shop, times, lane, pair, job, k)
        end = lane(max(end, lane(front[k] + lead)) + span)
        front[k] = end
    return end


@portable
def append(
    plan: Plan, shop: Tables, times: Array, front: Array, totals: Totals, previous: int, job: int
) -> Totals:
    end, setup_time = int64(step(plan, shop, times, front, previous, job)), 0
    if plan.setups != NO_SETUPS:
        pair = pair_row(plan, shop, previous, job)
        for k in range(plan.machines):
            setup_time += int64(shop.setups[pair + k])
    return add_job(totals, end, int64(shop.release[job]), shop.due[job], shop.weights[job], setup_time)


@portable
def report(plan: Plan, totals: Totals, point: Array) -> None:
    for o in range(len(plan.objectives)):
        point[o] = objective(totals, plan.objectives[o])
