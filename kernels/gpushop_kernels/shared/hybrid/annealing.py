"""Simulated annealing of a schedule's makespan (see `sweepdata`).

A move shifts one job in time or lets two trade places, at all stages or from one stage on. Sweeps
then repair the schedule, ending with a forward one.
"""

from ...interface import Array
from ...sweepdata import BEST, BEST_MAKESPAN, CLOCK, CURRENT, RANDOM, Scratch, Sweeps, Tables
from ...walkdata import Pool
from .. import int64, portable, uint32
from ..objectives import NO_TOTALS, add_job, objective
from ..orders import SWAP
from ..sieve import find_cover
from ..walk import draw, offer
from .sweep import mirror, sweep


@portable
def _store(shop: Tables, keys: Array, row: Array) -> None:
    for stage in range(len(keys)):
        for at in range(keys.shape[1]):
            row[stage * keys.shape[1] + at] = keys[stage, at] & (1 << shop.bits) - 1


@portable
def _perturb(shop: Tables, keys: Array, state: Array) -> None:
    """Partners are mostly close, and often among the first or last jobs, which decide the heads and tails."""
    (stages, n), mask, coins = keys.shape, (1 << shop.bits) - 1, draw(state, RANDOM)
    stage = draw(state, RANDOM) % stages
    near = 2 * shop.counts[stage]
    first = draw(state, RANDOM) % (min(near, n) if coins & 7 < 3 else n)
    first = n - 1 - first if coins & 8 else first
    second = first - near + draw(state, RANDOM) % (2 * near + 1)
    if coins >> 4 & 3 == 0 or not 0 <= second < n:
        second = draw(state, RANDOM) % n
    a, b = keys[stage, first] & mask, keys[stage, second] & mask
    shift, trade = (keys[stage, second] - b) - (keys[stage, first] - a), coins >> 6 & 7 < 3
    low, high = (0, stages) if coins >> 9 & 7 else (stage, stages) if coins >> 12 & 1 else (0, stage + 1)
    for k in range(low, high):
        for at in range(n):
            job = keys[k, at] & mask
            keys[k, at] += (job == a) * (b - a if trade else shift) + (job == b) * (a - b if trade else 0)


@portable
def _try_move(shop: Tables, work: Scratch, state: Array) -> tuple[int, int]:
    kept, keys, mask, coins = work.keys[0], work.keys[1], (1 << shop.bits) - 1, draw(state, RANDOM)
    backwards, with_setups = coins & 15 < 8, len(shop.setups) > 0
    # A greedy sweep reshuffles a schedule with setups far more, so fewer moves make one there.
    greedy = coins >> 17 & 15 < (3 if with_setups else 8)
    patience = greedy * (1 + (coins >> 4) % 3 if with_setups else 3 + (coins >> 4) % 11)
    pull = 0 if greedy else coins >> 13 & 15
    if backwards:
        mirror(shop, kept, keys)
    else:
        for stage in range(len(keys)):
            for at in range(keys.shape[1]):
                keys[stage, at] = kept[stage, at] - (
                    shop.times[stage, uint32(kept[stage, at] & mask)] << shop.bits
                )
    _perturb(shop, keys, state)
    sweeps, makespan, setup_time = 2 if backwards else 1 if with_setups else 3, 0, 0
    for turn in range(sweeps):
        if turn:
            mirror(shop, keys, keys)
        makespan, setup_time = sweep(shop, work, keys, (sweeps - turn) % 2 == 0, pull, patience)
        pull, patience = 0, patience if with_setups else 0
    return makespan, setup_time


@portable
def _report(shop: Tables, work: Scratch, setup_time: int) -> None:
    totals = NO_TOTALS
    for job in range(len(shop.due)):
        spent = 0 if job else setup_time
        totals = add_job(
            totals, work.arrivals[job], shop.release[job], shop.due[job], shop.weights[job], spent
        )
    for o in range(len(work.point)):
        work.point[o] = objective(totals, shop.objectives[o])


@portable
def anneal(shop: Tables, work: Scratch, runs: Sweeps, own: int, moves: int, front: Array, pool: Pool) -> None:
    state, kept, trial, (stages, n) = runs.state[own], work.keys[0], work.keys[1], shop.times.shape
    for stage in range(stages):
        for at in range(n):
            trial[stage, at] = at << shop.bits | int64(runs.orders[own, CURRENT, stage * n + at])
    (makespan, setup_time), current, hint = sweep(shop, work, trial, False, 0, 0), 1 << 62, -1
    for done in range(moves + 1):
        slack = 0
        if done:
            state[CLOCK] += 1
            makespan, setup_time = _try_move(shop, work, state)
            slack = runs.slack[own, draw(state, RANDOM) % runs.slack.shape[1]]
        if makespan - slack <= current:
            current = makespan
            for stage in range(stages):
                for at in range(n):
                    kept[stage, at] = trial[stage, at]
        if makespan < state[BEST_MAKESPAN]:
            state[BEST_MAKESPAN] = makespan
            _store(shop, trial, runs.orders[own, BEST])
        _report(shop, work, setup_time)
        hint = find_cover(front, work.point, hint)
        if hint < 0:
            _store(shop, trial, work.row)
            offer(pool, own, state[CLOCK], work.point, work.row, (SWAP, 0, 0))
    _store(shop, kept, runs.orders[own, CURRENT])
