"""Iterated greedy walks (see `walkdata`), all in step. The control is on the host, the pricing on `xp`."""

from collections.abc import Callable

import numpy as np

from ..walkdata import (
    BEST,
    CLOCK,
    CURSOR,
    EVALUATIONS,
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
    WINDOW,
    WORK,
    WORST,
    Finds,
    Walks,
)
from .orders import moved, swapped
from .sieve import uncovered

Price = Callable[[np.ndarray], np.ndarray]


def _draw(state: np.ndarray, rows: np.ndarray) -> np.ndarray:
    state[rows, RANDOM] = state[rows, RANDOM] * MULTIPLIER % MODULUS
    return state[rows, RANDOM]


def _changed(orders: np.ndarray, swap: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    by_swap: np.ndarray = swapped(np, orders, source, target)
    by_move: np.ndarray = moved(np, orders, source, target)
    return np.where(swap[:, None], by_swap, by_move)


def _price_targets(
    orders: np.ndarray, state: np.ndarray, length: int, price: Price
) -> tuple[np.ndarray, ...]:
    """The moves of one job each: walk, whether it swaps, source, target, rank among ties, and values."""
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
    offset, (walk, target) = _draw(state, rows) % size, np.nonzero(open_)
    move = swap[walk], source[walk], target
    return walk, *move, (target - offset[walk]) % size, price(_changed(orders[walk, :size], *move))


def _price_windows(
    orders: np.ndarray, state: np.ndarray, length: int, insertions: Price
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
    walk, slot, lane = np.nonzero((gap < 0) | (gap > 1) | (length < n))
    offset, source = _draw(state, np.arange(count)) % (length + 1), sources[walk, lane]
    target, rank = slot - (slot > source), lane * (length + 1) + (slot - offset[walk]) % (length + 1)
    return walk, walk < 0, source, target, rank, values[walk, lane, target]


def _commit(walks: Walks, proposed: np.ndarray, score: np.ndarray, window: int) -> None:
    orders, state, _, slack = walks
    n, building = orders.shape[2], state[:, LENGTH] < orders.shape[2]
    descending = ~building & (state[:, KICK] > 0)
    state[:, CLOCK] += 1
    state[building, LENGTH] += 1
    state[~building, CURSOR] = ((state[:, CURSOR] + window) % (n << state[:, SWAPS]))[~building]
    state[descending, IDLE] += 1
    state[building | descending & (score < state[:, WORK]), IDLE] = 0
    taken = building | descending & (score <= state[:, WORK])
    orders[taken, WORK], state[taken, WORK] = proposed[taken], score[taken]
    better = taken & (state[:, LENGTH] == n) & (state[:, WORK] < state[:, BEST])
    orders[better, BEST], state[better, BEST] = orders[better, WORK], state[better, WORK]

    rows = np.flatnonzero(state[:, IDLE] >= state[:, PATIENCE])
    kept = rows[state[rows, WORK] - slack[rows, _draw(state, rows) % slack.shape[1]] <= state[rows, KEPT]]
    orders[kept, KEPT], state[kept, KEPT] = orders[kept, WORK], state[kept, WORK]
    orders[rows, WORK] = orders[rows, KEPT]
    for kick in range(state[rows, KICK].max(initial=0)):
        some = rows[state[rows, KICK] > kick]
        orders[some, WORK] = moved(
            np, orders[some, WORK], _draw(state, some) % (n - kick), np.array([n - kick - 1])
        )
        state[some, LENGTH] -= 1
    state[rows, IDLE], state[rows, CURSOR] = 0, _draw(state, rows) % (n << state[rows, SWAPS])


def walk(walks: Walks, moves: int, front: np.ndarray, price: Price, by_paths: bool) -> Finds:
    """`price` takes host orders. By paths it gives all insertions of each one's last job."""
    work, state, n = walks.orders[:, WORK], walks.state, walks.orders.shape[2]
    found = [(front[:0], work[:0], state[:0, CLOCK], state[:0, CLOCK])]
    for _ in range(moves):
        proposed, least = work.copy(), np.full(len(work), WORST)
        for length in np.unique(state[:, LENGTH]).tolist():
            rows = np.flatnonzero(state[:, LENGTH] == length)
            own = state[rows]
            owner, *move, rank, values = (_price_windows if by_paths else _price_targets)(
                work[rows], own, length, price
            )
            own[:, EVALUATIONS] += np.bincount(owner, minlength=len(rows))
            state[rows], owner = own, rows[owner]
            scores = (values * walks.weights[owner]).sum(axis=1)
            order = np.lexsort((rank, scores, owner))
            best = order[np.unique(owner[order], return_index=True)[1]]
            least[owner[best]] = scores[best]
            proposed[owner[best]] = _changed(work[owner[best]], *(part[best] for part in move))
            if length >= n - 1:
                fresh = np.flatnonzero(uncovered(np, values, front))
                orders = _changed(work[owner[fresh]], *(part[fresh] for part in move))
                found.append((values[fresh], orders, state[owner[fresh], CLOCK], owner[fresh]))
        _commit(walks, proposed, least, WINDOW if by_paths else 1)
    return Finds(*map(np.concatenate, zip(*found, strict=True)))
