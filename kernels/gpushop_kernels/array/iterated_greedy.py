"""Iterated greedy searches (see `model.iterated_greedy`), all in step: controlled on the host, evaluated on `xp`."""

from collections.abc import Callable

import numpy as np

from ..model.iterated_greedy import (
    BEST,
    CURSOR,
    EVALUATIONS,
    ITERATION,
    KEPT,
    LENGTH,
    PATIENCE,
    RANDOM,
    REACH,
    REMOVALS,
    STALLED,
    SWAPS,
    WINDOW,
    WORK,
    GreedySearches,
)
from ..model.local_search import MODULUS, MULTIPLIER, WORST, PoolSolutions
from ..model.polling import polled
from .dominance import uncovered, undominated
from .orders import JOBS_AT_ONCE, moved, swapped

Evaluate = Callable[[np.ndarray], np.ndarray]


def _draw(state: np.ndarray, rows: np.ndarray) -> np.ndarray:
    state[rows, RANDOM] = state[rows, RANDOM] * MULTIPLIER % MODULUS
    return state[rows, RANDOM]


def _changed(orders: np.ndarray, swap: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    by_swap: np.ndarray = swapped(np, orders, source, target)
    by_move: np.ndarray = moved(np, orders, source, target)
    return np.where(swap[:, None], by_swap, by_move)


def _evaluate_targets(
    orders: np.ndarray, state: np.ndarray, length: int, evaluate: Evaluate
) -> tuple[np.ndarray, ...]:
    """The moves of one job each: search, whether it swaps, source, target, rank among ties, and values."""
    n, rows = orders.shape[1], np.arange(len(orders))
    if length < n:
        swap, source, size = rows < 0, np.full(len(rows), length), length + 1
        open_ = np.ones((len(rows), size), bool)
    else:
        swap, size, reach = state[:, CURSOR] & state[:, SWAPS] > 0, n, state[:, REACH]
        source = (orders == (state[:, CURSOR] >> state[:, SWAPS])[:, None]).argmax(axis=1)
        low = np.where(swap, source + 1, np.maximum(0, np.minimum(source - reach, n - 2 * reach)))
        high, at = low + np.where(swap, reach, 2 * reach), np.arange(n)
        open_ = (low[:, None] <= at) & (at < high[:, None]) & (at != source[:, None])
    offset, (search, target) = _draw(state, rows) % size, np.nonzero(open_)
    move = swap[search], source[search], target
    step = max(1, JOBS_AT_ONCE // size)
    blocks = (slice(first, first + step) for first in range(0, max(len(search), 1), step))
    values = [
        evaluate(_changed(orders[search[block], :size], *(part[block] for part in move)))
        for block in polled(blocks)
    ]
    return search, *move, (target - offset[search]) % size, np.concatenate(values)


def _evaluate_windows(
    orders: np.ndarray, state: np.ndarray, length: int, insertions: Evaluate
) -> tuple[np.ndarray, ...]:
    """The same for the insertions of a window of jobs, listed by slot and then by job."""
    count, n = orders.shape
    if length < n:
        sources, size = np.full((count, 1), length), length + 1
    else:
        jobs = (state[:, CURSOR, None] + np.arange(min(WINDOW, n))) % n
        sources, size = np.take_along_axis(orders.argsort(axis=1), jobs, axis=1), n
    probes = moved(
        np, orders[:, :size].repeat(sources.shape[1], axis=0), sources.ravel(), np.array([size - 1])
    )
    values = insertions(probes).reshape(*sources.shape, size, -1)
    gap = np.arange(length + 1)[:, None] - sources[:, None]
    search, slot, lane = np.nonzero((gap < 0) | (gap > 1) | (length < n))
    offset, source = _draw(state, np.arange(count)) % (length + 1), sources[search, lane]
    target, rank = slot - (slot > source), lane * (length + 1) + (slot - offset[search]) % (length + 1)
    return search, search < 0, source, target, rank, values[search, lane, target]


def _commit(searches: GreedySearches, proposed: np.ndarray, score: np.ndarray, window: int) -> None:
    orders, state, _, thresholds = searches
    n, building = orders.shape[2], state[:, LENGTH] < orders.shape[2]
    descending = ~building & (state[:, REMOVALS] > 0)
    state[:, ITERATION] += 1
    state[building, LENGTH] += 1
    state[~building, CURSOR] = ((state[:, CURSOR] + window) % (n << state[:, SWAPS]))[~building]
    state[descending, STALLED] += 1
    state[building | descending & (score < state[:, WORK]), STALLED] = 0
    taken = building | descending & (score <= state[:, WORK])
    orders[taken, WORK], state[taken, WORK] = proposed[taken], score[taken]
    better = taken & (state[:, LENGTH] == n) & (state[:, WORK] < state[:, BEST])
    orders[better, BEST], state[better, BEST] = orders[better, WORK], state[better, WORK]

    rows = np.flatnonzero(state[:, STALLED] >= state[:, PATIENCE])
    kept = rows[
        state[rows, WORK] - thresholds[rows, _draw(state, rows) % thresholds.shape[1]] <= state[rows, KEPT]
    ]
    orders[kept, KEPT], state[kept, KEPT] = orders[kept, WORK], state[kept, WORK]
    orders[rows, WORK] = orders[rows, KEPT]
    for removed in range(state[rows, REMOVALS].max(initial=0)):
        some = rows[state[rows, REMOVALS] > removed]
        orders[some, WORK] = moved(
            np, orders[some, WORK], _draw(state, some) % (n - removed), np.array([n - removed - 1])
        )
        state[some, LENGTH] -= 1
    state[rows, STALLED], state[rows, CURSOR] = 0, _draw(state, rows) % (n << state[rows, SWAPS])


def iterate(
    searches: GreedySearches, moves: int, front: np.ndarray, evaluate: Evaluate, by_paths: bool
) -> PoolSolutions:
    """`evaluate` takes host orders. By paths it gives all insertions of each one's last job."""
    work, state, n = searches.solutions[:, WORK], searches.state, searches.solutions.shape[2]
    found = [(front[:0], work[:0], state[:0, ITERATION], state[:0, ITERATION])]
    for _ in polled(range(moves)):
        proposed, least = work.copy(), np.full(len(work), WORST)
        for length in np.unique(state[:, LENGTH]).tolist():
            rows = np.flatnonzero(state[:, LENGTH] == length)
            own = state[rows]
            owner, *move, rank, values = (_evaluate_windows if by_paths else _evaluate_targets)(
                work[rows], own, length, evaluate
            )
            own[:, EVALUATIONS] += np.bincount(owner, minlength=len(rows))
            state[rows], owner = own, rows[owner]
            scores = (values * searches.weights[owner]).sum(axis=1)
            order = np.lexsort((rank, scores, owner))
            best = order[np.unique(owner[order], return_index=True)[1]]
            least[owner[best]] = scores[best]
            proposed[owner[best]] = _changed(work[owner[best]], *(part[best] for part in move))
            if length >= n - 1:
                new = np.flatnonzero(uncovered(np, values, front))
                if len(new) * n > JOBS_AT_ONCE:
                    by_search = [new[owner[new] == row] for row in rows]
                    new = np.concatenate([some[undominated(values[some])] for some in by_search])
                orders = _changed(work[owner[new]], *(part[new] for part in move))
                found.append((values[new], orders, state[owner[new], ITERATION], owner[new]))
        _commit(searches, proposed, least, WINDOW if by_paths else 1)
    return PoolSolutions(*map(np.concatenate, zip(*found, strict=True)))
