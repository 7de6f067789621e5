"""The control of one iterated greedy search (see `model.iterated_greedy`).

Back ends evaluate the moves between `next_move` and `commit`.
"""

from ..model.arrays import Array
from ..model.iterated_greedy import (
    BEST,
    CURSOR,
    ITERATION,
    KEPT,
    LENGTH,
    PATIENCE,
    RANDOM,
    REACH,
    REMOVALS,
    STALLED,
    SWAPS,
    WORK,
)
from .local_search import copy_row, draw
from .orders import INSERT, SWAP
from .portable import portable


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
def tie_rank(target: int, offset: int, length: int) -> int:
    """Ties go to the first target from a random offset on: this is its place in that round."""
    return target - offset if target >= offset else target - offset + length


@portable
def commit(
    orders: Array, state: Array, thresholds: Array, move: tuple[int, int, int], score: int, window: int
) -> None:
    """Take the best move that was evaluated, whose score is WORST if there was none."""
    order = orders[WORK]
    n = len(order)
    state[ITERATION] += 1
    if state[LENGTH] < n:
        apply_move(order, move)
        state[LENGTH] += 1
        state[WORK], state[STALLED] = score, 0
    else:
        state[CURSOR] = (state[CURSOR] + window) % (n << state[SWAPS])
        if state[REMOVALS] == 0:
            return
        state[STALLED] = 0 if score < state[WORK] else state[STALLED] + 1
        if score <= state[WORK]:
            apply_move(order, move)
            state[WORK] = score
    if state[LENGTH] == n and state[WORK] < state[BEST]:
        copy_row(order, orders[BEST])
        state[BEST] = state[WORK]
    if state[STALLED] < state[PATIENCE]:
        return
    if state[WORK] - thresholds[draw(state, RANDOM) % len(thresholds)] <= state[KEPT]:
        copy_row(order, orders[KEPT])
        state[KEPT] = state[WORK]
    else:
        copy_row(orders[KEPT], order)
    for _ in range(state[REMOVALS]):
        apply_move(order, (INSERT, draw(state, RANDOM) % state[LENGTH], state[LENGTH] - 1))
        state[LENGTH] -= 1
    state[STALLED], state[CURSOR] = 0, draw(state, RANDOM) % (n << state[SWAPS])
