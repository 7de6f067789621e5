"""The decoder (see `flexibledata`)."""

from ...flexibledata import Tables
from ...interface import ABSENT, Array
from ...shopdata import MAX_WORKLOAD, TOTAL_WORKLOAD
from .. import int64, portable
from ..objectives import NO_TOTALS, add_job, objective


@portable
def report(shop: Tables, ends: Array, loads: Array, point: Array) -> None:
    """The objectives, from each job's end and each machine's workload."""
    totals, largest, total = NO_TOTALS, 0, 0
    for job in range(len(shop.due)):
        totals = add_job(totals, int64(ends[job]), shop.release[job], shop.due[job], shop.weights[job], 0)
    for machine in range(shop.times.shape[1]):
        largest, total = max(largest, loads[machine]), total + loads[machine]
    for o in range(len(point)):
        code = shop.objectives[o]
        point[o] = (
            largest if code == MAX_WORKLOAD else total if code == TOTAL_WORKLOAD else objective(totals, code)
        )


@portable
def decode(shop: Tables, solution: Array, jobs: Array, machines: Array, point: Array) -> None:
    """`jobs` and `machines` are scratch of two rows. A solution that breaks the encoding is ABSENT."""
    (count, m), n = shop.times.shape, len(shop.due)
    for job in range(n):
        jobs[0, job], jobs[1, job] = shop.release[job], shop.firsts[job]
    for machine in range(m):
        machines[0, machine], machines[1, machine] = 0, 0
    point[0] = ABSENT
    for at in range(count):
        index = solution[count + at]  # unsigned, which spares the tests for negative indices
        if index >= n or jobs[1, index] == shop.firsts[int64(index) + 1]:
            return
        operation = jobs[1, index]
        chosen = solution[operation]
        if chosen >= m or shop.times[operation, chosen] < 0:
            return
        time = shop.times[operation, chosen]
        end = max(jobs[0, index], machines[0, chosen]) + time
        jobs[0, index], jobs[1, index] = end, operation + 1
        machines[0, chosen], machines[1, chosen] = end, machines[1, chosen] + time
    report(shop, jobs[0], machines[1], point)
