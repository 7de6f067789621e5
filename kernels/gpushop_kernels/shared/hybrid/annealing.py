"""Simulated annealing of a schedule's makespan (see `model.annealing`).

A move shifts one job in time or lets two trade places, at all stages or from one stage on. Sweeps
then repair the schedule, ending with a forward one.
"""

from typing import NamedTuple

from ...model.annealing import (
    BEST,
    BEST_MAKESPAN,
    CURRENT,
    ITERATION,
    MOVES,
    RANDOM,
    SWEEPS,
    AnnealingScratch,
    AnnealingSearches,
    AnnealingTables,
)
from ...model.arrays import Array
from ...model.local_search import Pool
from ..dominance import find_cover
from ..local_search import draw, offer
from ..objectives import measure
from ..orders import NO_MOVE
from ..portable import int64, portable, uint32
from .sweep import mirror, sweep

KEPT, TRIAL = range(2)  # the schedules of the scratch


class Move(NamedTuple):
    sweep_coins: int
    coins: int
    stage: int
    first: int  # the positions of two jobs at that stage
    second: int
    luck: int  # picks the threshold


@portable
def store(shop: AnnealingTables, keys: Array, row: Array) -> None:
    for stage in range(len(keys)):
        for at in range(keys.shape[1]):
            row[stage * keys.shape[1] + at] = keys[stage, at] & (1 << shop.bits) - 1


@portable
def _bits(coins: int, first: int, count: int) -> int:
    return (coins >> first) & ((1 << count) - 1)


@portable
def draw_move(shop: AnnealingTables, state: Array) -> Move:
    """It depends on no schedule, so a back end may draw ahead."""
    stages, n = shop.times.shape
    sweep_coins, coins = draw(state, RANDOM), draw(state, RANDOM)
    stage = draw(state, RANDOM) % stages
    near = MOVES.near_per_machine * shop.counts[stage]
    at_an_end, from_the_back = _bits(coins, 0, 3) < MOVES.at_an_end_eighths, _bits(coins, 3, 1)
    first = draw(state, RANDOM) % (min(near, n) if at_an_end else n)
    first = n - 1 - first if from_the_back else first
    second = first - near + draw(state, RANDOM) % (2 * near + 1)
    if _bits(coins, 4, 2) < MOVES.far_quarters or not 0 <= second < n:
        second = draw(state, RANDOM) % n
    return Move(sweep_coins, coins, stage, first, second, draw(state, RANDOM))


@portable
def _perturb(shop: AnnealingTables, keys: Array, move: Move) -> None:
    (stages, n), mask = keys.shape, (1 << shop.bits) - 1
    _, coins, stage, first, second, _ = move
    a, b = keys[stage, first] & mask, keys[stage, second] & mask
    if _bits(coins, 6, 3) < MOVES.trade_eighths:
        change_a, change_b = b - a, a - b
    else:  # a takes the time of b
        change_a, change_b = (keys[stage, second] - b) - (keys[stage, first] - a), 0
    low, high = 0, stages
    if _bits(coins, 9, 3) < MOVES.some_stages_eighths:
        low, high = (stage, stages) if _bits(coins, 12, 1) else (0, stage + 1)
    for k in range(low, high):
        for at in range(n):
            job = keys[k, at] & mask
            keys[k, at] += (job == a) * change_a + (job == b) * change_b


@portable
def try_move(shop: AnnealingTables, work: AnnealingScratch, move: Move) -> tuple[int, int]:
    """From the kept schedule to the one on trial. Returns its makespan and setup time."""
    kept, keys, mask, coins = work.keys[KEPT], work.keys[TRIAL], (1 << shop.bits) - 1, move.sweep_coins
    with_setups = len(shop.setups) > 0
    greedy_chance = SWEEPS.greedy_sixteenths_with_setups if with_setups else SWEEPS.greedy_sixteenths
    if _bits(coins, 17, 4) < greedy_chance:
        least, most = SWEEPS.patience_with_setups if with_setups else SWEEPS.patience
        patience, pull = least + (coins >> 4) % (most - least + 1), 0
    else:
        patience, pull = 0, _bits(coins, 13, 4)
    if _bits(coins, 0, 4) < SWEEPS.backwards_sixteenths:
        sweeps = SWEEPS.backward_sweeps
        mirror(shop, kept, keys)
    else:
        sweeps = SWEEPS.forward_sweeps_with_setups if with_setups else SWEEPS.forward_sweeps
        for stage in range(len(keys)):
            for at in range(keys.shape[1]):
                time = shop.times[stage, uint32(kept[stage, at] & mask)]
                keys[stage, at] = kept[stage, at] - (time << shop.bits)
    _perturb(shop, keys, move)
    makespan, setup_time = 0, 0
    for done in range(sweeps):
        if done:
            mirror(shop, keys, keys)
        makespan, setup_time = sweep(shop, work, keys, (sweeps - done) % 2 == 0, pull, patience)
        pull, patience = 0, patience if with_setups else 0
    return makespan, setup_time


@portable
def is_accepted(thresholds: Array, move: Move, worsening: int) -> bool:
    return worsening <= thresholds[move.luck % len(thresholds)]


@portable
def load(shop: AnnealingTables, work: AnnealingScratch, solution: Array) -> tuple[int, int]:
    """Put a solution on trial. Returns its makespan and setup time."""
    trial, (stages, n) = work.keys[TRIAL], shop.times.shape
    for stage in range(stages):
        for at in range(n):
            trial[stage, at] = at << shop.bits | int64(solution[stage * n + at])
    return sweep(shop, work, trial, False, 0, 0)


@portable
def keep(trial: Array, work: AnnealingScratch) -> None:
    kept = work.keys[KEPT]
    for stage in range(len(kept)):
        for at in range(kept.shape[1]):
            kept[stage, at] = trial[stage, at]


@portable
def review(
    shop: AnnealingTables,
    work: AnnealingScratch,
    searches: AnnealingSearches,
    own: int,
    outcome: tuple[int, int],
    front: Array,
    pool: Pool,
) -> None:
    """Store the schedule on trial if it is the best, and offer it. `outcome` is its makespan and setup time."""
    state, trial, (makespan, setup_time) = searches.state[own], work.keys[TRIAL], outcome
    if makespan < state[BEST_MAKESPAN]:
        state[BEST_MAKESPAN] = makespan
        store(shop, trial, searches.solutions[own, BEST])
    measure(shop, work.arrivals, work.arrivals[:0], setup_time, work.point)
    if find_cover(front, work.point, -1) < 0:
        store(shop, trial, work.row)
        offer(pool, own, state[ITERATION], work.point, work.row, NO_MOVE)


@portable
def anneal(
    shop: AnnealingTables,
    work: AnnealingScratch,
    searches: AnnealingSearches,
    own: int,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    state, outcome = searches.state[own], load(shop, work, searches.solutions[own, CURRENT])
    current, is_kept = outcome[0], True
    for done in range(moves + 1):
        if done:
            state[ITERATION] += 1
            move = draw_move(shop, state)
            outcome = try_move(shop, work, move)
            is_kept = is_accepted(searches.thresholds[own], move, outcome[0] - current)
        if is_kept:
            current = outcome[0]
            keep(work.keys[TRIAL], work)
        review(shop, work, searches, own, outcome, front, pool)
    store(shop, work.keys[KEPT], searches.solutions[own, CURRENT])
