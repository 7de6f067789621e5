"""Iterated greedy searches (see `model.iterated_greedy`), one at a time on each thread."""

from ...model.arrays import Array
from ...model.iterated_greedy import (
    CURSOR,
    EVALUATIONS,
    ITERATION,
    LENGTH,
    RANDOM,
    WINDOW,
    WORK,
    GreedySearches,
)
from ...model.local_search import Pool
from ...shared.dominance import find_cover
from ...shared.iterated_greedy import apply_move, commit, next_move
from ...shared.local_search import copy_row, draw, offer
from ...shared.orders import INSERT, SWAP
from ...shared.portable import int64
from ..iterated_greedy import take_best
from ..jit import inline, kernel, routine
from ..simd import LANES, Vec, bits, claim, convert, get, maximum, put, splat, where
from .neighbours import evaluate_insertions, evaluate_swaps
from .paths import PathScratch, PathTables, measure_slots
from .tables import FlowScratch, FlowTables


@kernel
def in_full(
    counter: Array,
    shop: FlowTables,
    work: FlowScratch,
    searches: GreedySearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    """For any objectives: a move evaluates the schedules of one job's targets in full."""
    search, hint, values = claim(counter, 1), -1, work.values
    while search < len(searches.state):
        order, state = searches.solutions[search, WORK], searches.state[search]
        for _ in range(moves):
            kind, source, low, high, length = next_move(order, state)
            if kind == SWAP:
                evaluate_swaps(shop, work, order, source, high, values)
            else:
                probe = work.probe[:length]
                copy_row(order[:length], probe)
                apply_move(probe, (INSERT, source, length - 1))
                evaluate_insertions(shop, work, probe, low, high, values)
            hint = take_best(searches, search, (kind, source, low, high, length), values, front, hint, pool)
        search = claim(counter, 1)


@inline
def _take_out(shop: PathTables, work: PathScratch, order: Array, length: int, first: int, lanes: int) -> None:
    """Note where the lanes' jobs stand. A pending job stands at `length`, where nothing is scheduled."""
    for at in range(min(length + 1, shop.jobs)):
        work.positions[order[at]] = at
        put(work.present, at, splat(work.present, -1))
    for lane in range(lanes):
        job = first + lane
        work.sources[lane] = work.positions[job if job < shop.jobs else job - shop.jobs]
        work.present[work.sources[lane], lane] = 0


@inline
def _excess(shop: PathTables, work: PathScratch, o: int, slot: int) -> Vec:
    """The objective of each lane, less its least possible value if all jobs are overdue from the start."""
    floor = splat(work.lengths, max(shop.offsets[o], 0))
    return maximum(get(work.lengths[o], slot), floor) - floor


@inline
def _moving(work: PathScratch, slot: int) -> Vec:
    """The lanes whose job does not stand next to the slot already."""
    present = get(work.present, slot) & get(work.present, max(slot - 1, 0))
    return present != splat(present, 0)


@routine
def _offer_slots(
    shop: PathTables,
    work: PathScratch,
    order: Array,
    lanes: int,
    iteration: int,
    front: Array,
    pool: Pool,
    search: int,
) -> None:
    """`lanes` is 0 for a pending job. Lanes that the last covering point covers too are dropped as a vector."""
    hint, objectives, point = -1, len(shop.offsets), work.point
    for slot in range(shop.jobs + (lanes > 0)):
        open_lanes = bits(_moving(work, slot)) & ((1 << lanes) - 1) if lanes else 1
        if hint >= 0:
            better = 0
            for o in range(objectives):
                if front[hint, o] > 0:
                    limit = splat(work.scores, front[hint, o] + shop.offsets[o])
                    better |= bits(convert(work.scores, get(work.lengths[o], slot)) < limit)
            open_lanes &= better
        lane = 0
        while open_lanes >> lane:
            if open_lanes >> lane & 1:
                for o in range(objectives):
                    point[o] = max(int64(work.lengths[o, slot, lane]) - shop.offsets[o], 0)
                hint = find_cover(front, point, hint)
                if hint < 0:
                    source = work.sources[lane]
                    offer(pool, search, iteration, point, order, (INSERT, source, slot - (slot > source)))
            lane += 1


@kernel
def by_paths(
    counter: Array,
    shop: PathTables,
    work: PathScratch,
    searches: GreedySearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    """For longest-path objectives: a move evaluates every insertion of a window of jobs."""
    search, n, scores = claim(counter, 1), shop.jobs, work.scores
    put(work.present, n, splat(work.present, -1))
    while search < len(searches.state):
        orders, state, weights = searches.solutions[search], searches.state[search], searches.weights[search]
        order = orders[WORK]
        for _ in range(moves):
            length = state[LENGTH]
            first, lanes = (state[CURSOR], min(LANES, n)) if length == n else (order[length], 1)
            _take_out(shop, work, order, length, first, lanes)
            overdue = 0
            for o in range(len(weights)):
                overdue += weights[o] * max(-shop.offsets[o], 0)
                measure_slots(shop, work, order[:length], first, o)
            none = splat(scores, 1 << 8 * scores.itemsize - 2)
            slot, least, slots = draw(state, RANDOM) % (length + 1), none, none
            for _ in range(length + 1):
                score = splat(scores, 0)
                for o in range(len(weights)):
                    score = score + convert(scores, _excess(shop, work, o, slot)) * splat(scores, weights[o])
                if length == n:
                    score = where(_moving(work, slot), score, none)
                better = score < least
                least, slots = where(better, score, least), where(better, splat(scores, slot), slots)
                slot = slot + 1 if slot < length else 0
            put(scores, 0, least)
            put(scores, 1, slots)
            best = 0
            for lane in range(lanes):
                best = lane if scores[0, lane] < scores[0, best] else best
            if length >= n - 1:
                _offer_slots(
                    shop, work, order, lanes if length == n else 0, state[ITERATION], front, pool, search
                )
            source, slot = work.sources[best], scores[1, best]
            state[EVALUATIONS] += lanes * (n - 1) if length == n else length + 1
            move = INSERT, source, slot - (slot > source)
            commit(orders, state, searches.thresholds[search], move, scores[0, best] + overdue, WINDOW)
        search = claim(counter, 1)
