"""Simulated annealing of a schedule's makespan (see `model.annealing`).

A move shifts one job in time or lets two trade places, at all stages or from one stage on. Sweeps
then repair the schedule, ending with a forward one.
"""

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


@portable
def _store(shop: AnnealingTables, keys: Array, row: Array) -> None:
    for stage in range(len(keys)):
        for at in range(keys.shape[1]):
            row[stage * keys.shape[1] + at] = keys[stage, at] & (1 << shop.bits) - 1


@portable
def _bits(coins: int, first: int, count: int) -> int:
    return (coins >> first) & ((1 << count) - 1)


@portable
def _perturb(shop: AnnealingTables, keys: Array, state: Array) -> None:
    (stages, n), mask, coins = keys.shape, (1 << shop.bits) - 1, draw(state, RANDOM)
    stage = draw(state, RANDOM) % stages
    near = MOVES.near_per_machine * shop.counts[stage]
    at_an_end, from_the_back = _bits(coins, 0, 3) < MOVES.at_an_end_eighths, _bits(coins, 3, 1)
    first = draw(state, RANDOM) % (min(near, n) if at_an_end else n)
    first = n - 1 - first if from_the_back else first
    second = first - near + draw(state, RANDOM) % (2 * near + 1)
    if _bits(coins, 4, 2) < MOVES.far_quarters or not 0 <= second < n:
        second = draw(state, RANDOM) % n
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
def _try_move(shop: AnnealingTables, work: AnnealingScratch, state: Array) -> tuple[int, int]:
    kept, keys, mask, coins = work.keys[0], work.keys[1], (1 << shop.bits) - 1, draw(state, RANDOM)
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
    _perturb(shop, keys, state)
    makespan, setup_time = 0, 0
    for done in range(sweeps):
        if done:
            mirror(shop, keys, keys)
        makespan, setup_time = sweep(shop, work, keys, (sweeps - done) % 2 == 0, pull, patience)
        pull, patience = 0, patience if with_setups else 0
    return makespan, setup_time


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
    state, kept, trial, (stages, n) = searches.state[own], work.keys[0], work.keys[1], shop.times.shape
    for stage in range(stages):
        for at in range(n):
            trial[stage, at] = at << shop.bits | int64(searches.solutions[own, CURRENT, stage * n + at])
    (makespan, setup_time), current, hint = sweep(shop, work, trial, False, 0, 0), 1 << 62, -1
    for done in range(moves + 1):
        threshold = 0
        if done:
            state[ITERATION] += 1
            makespan, setup_time = _try_move(shop, work, state)
            threshold = searches.thresholds[own, draw(state, RANDOM) % searches.thresholds.shape[1]]
        if makespan - threshold <= current:
            current = makespan
            for stage in range(stages):
                for at in range(n):
                    kept[stage, at] = trial[stage, at]
        if makespan < state[BEST_MAKESPAN]:
            state[BEST_MAKESPAN] = makespan
            _store(shop, trial, searches.solutions[own, BEST])
        measure(shop, work.arrivals, work.arrivals[:0], setup_time, work.point)
        hint = find_cover(front, work.point, hint)
        if hint < 0:
            _store(shop, trial, work.row)
            offer(pool, own, state[ITERATION], work.point, work.row, NO_MOVE)
    _store(shop, kept, searches.solutions[own, CURRENT])
