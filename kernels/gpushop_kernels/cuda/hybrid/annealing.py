"""A warp for each annealing search (see `shared.hybrid.annealing`).

Its threads try the next moves side by side, each on the kept schedule. Those up to the first that is accepted count,
and the rest are drawn again. So the search takes the same path as on one thread.
"""

from ...model.annealing import (
    CURRENT,
    ITERATION,
    RANDOM,
    AnnealingScratch,
    AnnealingSearches,
    AnnealingTables,
)
from ...model.arrays import Array
from ...model.local_search import Pool
from ...shared.hybrid.annealing import (
    KEPT,
    TRIAL,
    draw_move,
    is_accepted,
    keep,
    load,
    review,
    store,
    try_move,
)
from ...shared.portable import portable
from .. import team
from ..compiler import kernel
from ..team import WARP
from ..words import column, keep_loops_rolled


@portable
def _of_thread(scratch: AnnealingScratch, own: int, thread: int) -> AnnealingScratch:
    keys, arrivals, machines, row, point = scratch
    return AnnealingScratch(
        column(keys[own], thread),
        column(arrivals[own], thread),
        column(machines[own], thread),
        column(row[own], thread),
        column(point[own], thread),
    )


@portable
def _anneal(
    shop: AnnealingTables,
    scratch: AnnealingScratch,
    draws: Array,
    searches: AnnealingSearches,
    own: int,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    """`draws` is this thread's copy of the state, as far as the generator."""
    work, state = _of_thread(scratch, own, team.rank()), searches.state[own]
    outcome = load(shop, work, searches.solutions[own, CURRENT])
    keep(work.keys[TRIAL], work)
    current, counted, done, seed = outcome[0], 1, 0, state[RANDOM]
    while True:
        for turn in range(counted):
            if team.rank() == turn:
                state[ITERATION] += done > 0
                review(shop, work, searches, own, outcome, front, pool)
            team.sync()
        if done == moves:
            break
        ahead, is_kept, draws[RANDOM] = min(WARP, moves - done), False, seed
        if team.rank() < ahead:
            for _ in range(team.rank()):
                draw_move(shop, draws)
            move = draw_move(shop, draws)
            outcome = try_move(shop, work, move)
            is_kept = is_accepted(searches.thresholds[own], move, outcome[0] - current)
        team.sync()
        winner = team.least(team.rank() if is_kept else ahead)
        if winner < ahead:
            current = team.value_of(outcome[0], winner)
            keep(column(scratch.keys[own, TRIAL], winner), work)
        counted = min(winner + 1, ahead)
        done, seed = done + counted, team.value_of(draws[RANDOM], counted - 1)
    if team.leads():
        state[RANDOM] = seed
        store(shop, work.keys[KEPT], searches.solutions[own, CURRENT])


@kernel
def annealing(
    shop: AnnealingTables,
    scratch: tuple[AnnealingScratch, Array],
    searches: AnnealingSearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    """The scratch arrays have the search as their first axis, and the thread as their last."""
    keep_loops_rolled()
    for own in team.turns(len(searches.state), 1):
        _anneal(shop, scratch[0], column(scratch[1][own], team.rank()), searches, own, moves, front, pool)
