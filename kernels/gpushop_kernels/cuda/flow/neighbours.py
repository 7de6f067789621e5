"""A thread for each neighbour. The threads of a warp mostly read the same job, which is a broadcast."""

from ...model.arrays import ABSENT, Array
from ...shared.orders import INSERT, SWAP, origin
from ...shared.portable import int64, portable
from ..objectives import NO_TOTALS, write_point
from .recurrence import append, clear
from .tables import Constants, FlowTables


@portable
def evaluate_move(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    order: Array,
    move: tuple[int, int, int],
    point: Array,
) -> None:
    clear(constants, free_at)
    totals, previous = NO_TOTALS, len(shop.due)
    for at in range(len(order)):
        job = order[origin(move, at)]
        totals, previous = append(constants, shop, times, free_at, totals, previous, job), int64(job)
    write_point(totals, point)


@portable
def insertions(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    thread: int,
    batch: tuple,
    values: Array,
) -> None:
    (orders,) = batch
    row, position = thread // orders.shape[1], thread % orders.shape[1]
    evaluate_move(
        constants, shop, times, free_at, orders[row], (INSERT, orders.shape[1] - 1, position), values[thread]
    )


@portable
def swaps(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    thread: int,
    batch: tuple,
    values: Array,
) -> None:
    orders, pivots = batch
    row, position = thread // orders.shape[1], thread % orders.shape[1]
    if position > pivots[row]:
        evaluate_move(
            constants, shop, times, free_at, orders[row], (SWAP, pivots[row], position), values[thread]
        )
    else:
        for o in range(values.shape[1]):
            values[thread, o] = ABSENT


@portable
def adjacent_swaps(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    thread: int,
    batch: tuple,
    values: Array,
) -> None:
    (orders,) = batch
    row, position = thread // (orders.shape[1] - 1), thread % (orders.shape[1] - 1)
    evaluate_move(
        constants, shop, times, free_at, orders[row], (SWAP, position, position + 1), values[thread]
    )
