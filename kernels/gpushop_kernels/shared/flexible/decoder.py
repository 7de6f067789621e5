"""The decoder (see `model.flexible`)."""

from ...model.arrays import ABSENT, Array
from ...model.flexible import FlexibleTables
from ..objectives import measure
from ..portable import int64, portable


@portable
def decode(shop: FlexibleTables, solution: Array, jobs: Array, machines: Array, point: Array) -> None:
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
    measure(shop, jobs[0], machines[1], 0, point)
