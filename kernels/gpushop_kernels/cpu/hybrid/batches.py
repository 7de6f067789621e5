"""Populations, neighbourhoods and iterated greedy: each puts sixteen orders into the lanes and decodes them."""

from typing import Any

from ...model.annealing import AnnealingSearches
from ...model.arrays import ABSENT, Array
from ...model.iterated_greedy import WORK, GreedySearches
from ...model.local_search import Pool
from ...shared.hybrid.annealing import anneal
from ...shared.iterated_greedy import next_move
from ...shared.orders import INSERT, SWAP
from ..counter import FAULTY, report
from ..iterated_greedy import take_best
from ..jit import inline, kernel, routine
from ..orders import are_distinct, are_permutations, evaluate_lanes, load_lanes, write_completions
from ..simd import LANES, claim, put, splat
from .decoder import decode
from .tables import HybridScratch, HybridTables

ADJACENT = 2  # a kind of move whose source is the position after the target


@evaluate_lanes.register(HybridTables)
@inline
def _evaluate_lanes(shop: HybridTables, work: HybridScratch, values: Array) -> bool:
    decode(shop, work, shop.jobs, values)
    return True


@routine
def _evaluate_moves(
    shop: HybridTables, work: HybridScratch, order: Array, move: tuple, values: Array
) -> None:
    """values[target] for the targets from `low` to `high`."""
    (kind, source, low, high), jobs = move, work.jobs
    for first in range(low, high, LANES):
        stop = min(first + LANES, high)
        for at in range(len(order)):  # an insertion shifts the jobs between the source and this block
            shift = (source <= at < first) - (stop <= at <= source) if kind == INSERT else 0
            put(jobs, at, splat(jobs, order[at + shift]))
        for lane in range(stop - first):
            target = first + lane
            other = target + 1 if kind == ADJACENT else source
            if kind == INSERT:
                for at in range(first, stop):
                    jobs[at, lane] = order[at + (source <= at < target) - (target < at <= source)]
            else:
                jobs[other, lane] = order[target]
            jobs[target, lane] = order[other]
        decode(shop, work, len(order), values[first:stop])


@kernel
def population(
    counter: Array,
    shop: HybridTables,
    work: HybridScratch,
    orders: Array,
    check: bool,
    ends: Array,
    values: Array,
) -> None:
    """`ends` is [order, job], or has no rows."""
    first = claim(counter, LANES)
    while first < len(orders):
        load_lanes(work.starts, orders[first : first + LANES], work.jobs)
        if check and not are_permutations(work.jobs, work.seen):
            report(counter, FAULTY)
        else:
            decode(shop, work, shop.jobs, values[first : first + LANES])
            write_completions(work.queue, work.keys, ends[first : first + LANES])
        first = claim(counter, LANES)


@kernel
def neighbours(
    counter: Array,
    shop: HybridTables,
    work: HybridScratch,
    orders: Array,
    kind: int,
    sources: Array,
    check: bool,
    values: Array,
) -> None:
    row = claim(counter, 1)
    while row < len(orders):
        low = sources[row] + 1 if kind == SWAP else 0
        values[row, :low] = ABSENT
        if check and not are_distinct(orders[row], work.seen):
            report(counter, FAULTY)
        else:
            _evaluate_moves(shop, work, orders[row], (kind, sources[row], low, values.shape[1]), values[row])
        row = claim(counter, 1)


@kernel
def iterated_greedy(
    counter: Array,
    shop: HybridTables,
    work: HybridScratch,
    searches: GreedySearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    own, hint = claim(counter, 1), -1
    while own < len(searches.state):
        for _ in range(moves):
            move = next_move(searches.solutions[own, WORK], searches.state[own])
            _evaluate_moves(shop, work, searches.solutions[own, WORK][: move[4]], move[:4], work.values)
            hint = take_best(searches, own, move, work.values, front, hint, pool)
        own = claim(counter, 1)


@kernel
def annealing(
    counter: Array, shop: Any, work: Any, searches: AnnealingSearches, moves: int, front: Array, pool: Pool
) -> None:
    own = claim(counter, 1)
    while own < len(searches.state):
        anneal(shop, work, searches, own, moves, front, pool)
        own = claim(counter, 1)
