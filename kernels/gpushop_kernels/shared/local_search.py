"""What every local search does (see `model.local_search`): draw random numbers, and fill its pool."""

from ..model.arrays import Array
from ..model.local_search import MODULUS, MULTIPLIER, Pool
from .dominance import covers
from .orders import origin
from .portable import int64, portable


@portable
def draw(state: Array, column: int) -> int:
    state[column] = state[column] * MULTIPLIER % MODULUS
    return state[column]


@portable
def draw_below(state: Array, column: int, bound: int) -> int:
    """By a product, since a division costs as much as the rest of a small move. Huge bounds lose their low bits."""
    number = draw(state, column)
    return number * bound >> 31 if bound < 1 << 31 else number * (bound >> 31)


@portable
def copy_row(source: Array, target: Array) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@portable
def offer(
    pool: Pool, search: int, iteration: int, point: Array, order: Array, move: tuple[int, int, int]
) -> None:
    """Put the order after a move, whose point the front does not cover, into the search's pool."""
    values, count = pool.values[search], int64(pool.count[search])
    if count < 0:
        return
    for slot in range(count):
        if covers(values, slot, point):
            return
    for slot in range(count - 1, -1, -1):
        beaten = True
        for o in range(len(point)):
            beaten &= point[o] <= values[slot, o]
        if beaten:
            count -= 1
            copy_row(values[count], values[slot])
            copy_row(pool.solutions[search, count], pool.solutions[search, slot])
            pool.iterations[search, slot] = pool.iterations[search, count]
    if count == len(values):
        pool.count[search] = -1
        return
    copy_row(point, values[count])
    for at in range(len(order)):
        pool.solutions[search, count, at] = order[origin(move, at)]
    pool.iterations[search, count], pool.count[search] = iteration, count + 1
