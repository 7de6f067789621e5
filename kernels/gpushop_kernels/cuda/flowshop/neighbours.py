"""A thread for each neighbour. The threads of a warp mostly read the same job, which is a broadcast."""

from ...interface import ABSENT, Array
from ...shared import int64, portable
from ...shared.objectives import NO_TOTALS
from ...shared.orders import INSERT, SWAP, origin
from .recurrence import append, clear, report
from .tables import Plan, Tables


@portable
def price_move(
    plan: Plan,
    shop: Tables,
    times: Array,
    front: Array,
    order: Array,
    move: tuple[int, int, int],
    point: Array,
) -> None:
    clear(plan, front)
    totals, previous = NO_TOTALS, len(shop.due)
    for at in range(len(order)):
        job = order[origin(move, at)]
        totals, previous = append(plan, shop, times, front, totals, previous, job), int64(job)
    report(plan, totals, point)


@portable
def insertions(
    plan: Plan, shop: Tables, times: Array, front: Array, thread: int, batch: tuple, values: Array
) -> None:
    (orders,) = batch
    row, position = thread // orders.shape[1], thread % orders.shape[1]
    price_move(plan, shop, times, front, orders[row], (INSERT, orders.shape[1] - 1, position), values[thread])


@portable
def swaps(
    plan: Plan, shop: Tables, times: Array, front: Array, thread: int, batch: tuple, values: Array
) -> None:
    orders, pivots = batch
    row, position = thread // orders.shape[1], thread % orders.shape[1]
    if position > pivots[row]:
        price_move(plan, shop, times, front, orders[row], (SWAP, pivots[row], position), values[thread])
    else:
        for o in range(values.shape[1]):
            values[thread, o] = ABSENT


@portable
def adjacent_swaps(
    plan: Plan, shop: Tables, times: Array, front: Array, thread: int, batch: tuple, values: Array
) -> None:
    (orders,) = batch
    row, position = thread // (orders.shape[1] - 1), thread % (orders.shape[1] - 1)
    price_move(plan, shop, times, front, orders[row], (SWAP, position, position + 1), values[thread])
