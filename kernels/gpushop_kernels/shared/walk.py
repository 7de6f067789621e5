"""The control of one walk (see `walkdata`). Back ends price the moves between `next_move` and `commit`."""

from ..interface import Array
from ..walkdata import (
    BEST,
    CLOCK,
    CURSOR,
    IDLE,
    KEPT,
    KICK,
    LENGTH,
    MODULUS,
    MULTIPLIER,
    PATIENCE,
    RANDOM,
    REACH,
    SWAPS,
    WORK,
    Pool,
)
from . import int64, portable
from .orders import INSERT, SWAP, origin
from .sieve import covers


@portable
def draw(state: Array, column: int = RANDOM) -> int:
    state[column] = state[column] * MULTIPLIER % MODULUS
    return state[column]


@portable
def copy_order(source: Array, target: Array) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@portable
def apply_move(order: Array, move: tuple[int, int, int]) -> None:
    kind, source, target = move
    job = order[source]
    if kind == SWAP:
        order[source] = order[target]
    elif source < target:
        for at in range(source, target):
            order[at] = order[at + 1]
    else:
        for at in range(source, target, -1):
            order[at] = order[at - 1]
    order[target] = job


@portable
def position_of(order: Array, job: int) -> int:
    position = 0
    for at in range(len(order)):  # no early exit, so that it vectorises
        position += at * (order[at] == job)
    return position


@portable
def next_move(order: Array, state: Array) -> tuple[int, int, int, int, int]:
    """For a move of one job: the kind, its position, the targets from and to, and the jobs to schedule."""
    n = len(order)
    if state[LENGTH] < n:
        return INSERT, state[LENGTH], 0, state[LENGTH] + 1, state[LENGTH] + 1
    source = position_of(order, state[CURSOR] >> state[SWAPS])
    if state[CURSOR] & state[SWAPS]:
        return SWAP, source, source + 1, min(source + 1 + state[REACH], n), n
    # As many targets near the ends as elsewhere: they come in whole vectors anyway.
    low = max(0, min(source - state[REACH], n - 2 * state[REACH]))
    return INSERT, source, low, min(low + 2 * state[REACH], n), n


@portable
def turn(target: int, offset: int, length: int) -> int:
    """Ties go to the first target from a random offset on: this is its place in that round."""
    return target - offset if target >= offset else target - offset + length


@portable
def commit(
    orders: Array, state: Array, slack: Array, move: tuple[int, int, int], score: int, window: int
) -> None:
    """Take the best move that was priced, whose score is WORST if there was none."""
    order = orders[WORK]
    n = len(order)
    state[CLOCK] += 1
    if state[LENGTH] < n:
        apply_move(order, move)
        state[LENGTH] += 1
        state[WORK], state[IDLE] = score, 0
    else:
        state[CURSOR] = (state[CURSOR] + window) % (n << state[SWAPS])
        if state[KICK] == 0:
            return
        state[IDLE] = 0 if score < state[WORK] else state[IDLE] + 1
        if score <= state[WORK]:
            apply_move(order, move)
            state[WORK] = score
    if state[LENGTH] == n and state[WORK] < state[BEST]:
        copy_order(order, orders[BEST])
        state[BEST] = state[WORK]
    if state[IDLE] < state[PATIENCE]:
        return
    if state[WORK] - slack[draw(state) % len(slack)] <= state[KEPT]:
        copy_order(order, orders[KEPT])
        state[KEPT] = state[WORK]
    else:
        copy_order(orders[KEPT], order)
    for _ in range(state[KICK]):
        apply_move(order, (INSERT, draw(state) % state[LENGTH], state[LENGTH] - 1))
        state[LENGTH] -= 1
    state[IDLE], state[CURSOR] = 0, draw(state) % (n << state[SWAPS])


@portable
def offer(pool: Pool, walk: int, clock: int, point: Array, order: Array, move: tuple[int, int, int]) -> None:
    """Put a neighbour that the front does not cover into the walk's pool, unless that covers it."""
    values, count = pool.values[walk], int64(pool.count[walk])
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
            copy_order(values[count], values[slot])
            copy_order(pool.orders[walk, count], pool.orders[walk, slot])
            pool.clocks[walk, slot] = pool.clocks[walk, count]
    if count == len(values):
        pool.count[walk] = -1
        return
    copy_order(point, values[count])
    for at in range(len(order)):
        pool.orders[walk, count, at] = order[origin(move, at)]
    pool.clocks[walk, count], pool.count[walk] = clock, count + 1
