"""A warp for each search on the machines' sequences (see `shared.flexible.sequencing`).

Its threads price the moves of the critical path into a table, from which the first chooses as it would alone.
"""

from ...model.arrays import Array
from ...model.flexible import FlexibleTables
from ...model.local_search import WORST, Pool
from ...model.sequencing import MOVES, SequencingSearches
from ...shared.flexible.decoder import Partial
from ...shared.flexible.sequencing.graph import TABU_SLOTS, Sequences
from ...shared.flexible.sequencing.moves import (
    BLOCK_ENDS,
    FROM_END,
    TO_END,
    block_end,
    block_start,
    estimate,
    trace,
)
from ...shared.flexible.sequencing.search import close_round, make_move, open_round
from ...shared.portable import int64, portable
from .. import team
from ..compiler import kernel
from ..words import keep_loops_rolled
from .paths import settle

MOVES_PER_PLACE = 4  # to either end of its block, and from either


@portable
def _price(graph: Sequences, estimates: Array, steps: int) -> None:
    for task in team.shares(0, MOVES_PER_PLACE * steps):
        kind, place = divmod(task, steps)
        later, is_to_end = kind & 1, kind < 2
        end = block_end(graph, place, steps) if later == is_to_end else block_start(graph, place)
        if is_to_end:
            estimates[BLOCK_ENDS + later, place] = end
        if end != place:
            source, target = (place, end) if is_to_end else (end, place)
            estimates[(TO_END if is_to_end else FROM_END) + later, place] = estimate(graph, source, target)
    team.sync()


@portable
def _update(graph: Sequences, first: int, low: int, high: int, stop: int) -> tuple[int, int]:
    """As `graph.update`. That meets the ranks behind `high` first, and then the others backwards."""
    order = graph.order
    settle(order[low:stop], (graph.job_before, graph.before), None, graph.times, graph.heads)
    settle(order[first : high + 1][::-1], (graph.job_after, graph.after), None, graph.times, graph.tails)
    length, found_at, behind = -1, WORST, stop - 1 - high
    for met in team.shares(0, stop - first):
        v = order[high + 1 + met if met < behind else stop - 1 - met]
        if graph.heads[v] + graph.tails[v] - graph.times[v] > length:
            length, found_at = graph.heads[v] + graph.tails[v] - graph.times[v], met
    longest = -team.least(-length)
    met = team.least(found_at if length == longest else WORST)
    return longest, int64(order[high + 1 + met if met < behind else stop - 1 - met])


@portable
def _make_moves(graph: Sequences, estimates: Array, state: Array, first: int, stop: int) -> int:
    best_length, low, high, length, critical = WORST, first, stop - 1, 0, 0
    for slot in team.shares(0, TABU_SLOTS):
        graph.tabu[slot] = 0
    for now in range(state[MOVES] + 1):
        if high >= 0:
            length, critical = _update(graph, first, low, high, stop)
        if length < best_length and stop - first == len(graph.order):
            best_length = length
            for rank in team.shares(0, len(graph.order)):
                graph.best_order[rank] = graph.order[rank]
        if now == state[MOVES]:
            break
        steps = trace(graph, state, critical, first, stop) if team.leads() else 0
        team.sync()
        steps = team.value_of(steps, 0)
        _price(graph, estimates, steps)
        if team.leads():
            low, high = make_move(graph, estimates, state, steps, (length, best_length), now)
        team.sync()
        low, high = team.value_of(low, 0), team.value_of(high, 0)
    team.sync()
    return best_length


@portable
def _of_search(graphs: Sequences, own: int) -> Sequences:
    return Sequences(
        graphs.job_before[own],
        graphs.job_after[own],
        graphs.before[own],
        graphs.after[own],
        graphs.ranks[own],
        graphs.marks[own],
        graphs.times[own],
        graphs.heads[own],
        graphs.tails[own],
        graphs.order[own],
        graphs.best_order[own],
        graphs.path[own],
        graphs.held[own],
        graphs.lasts[own],
        graphs.tabu[own],
        graphs.heap[own],
    )


@kernel
def sequencing(
    shop: FlexibleTables, scratch: tuple, searches: SequencingSearches, rounds: int, front: Array, pool: Pool
) -> None:
    keep_loops_rolled()
    ((jobs, machines, units, holds, ends), graphs, points), estimates = scratch
    for own in team.turns(len(searches.state), 1):
        graph = _of_search(graphs, own)
        work = Partial(jobs[own], machines[own], units[own], holds[own], ends[own]), graph, points[own]
        for _ in range(rounds):
            first, stop = open_round(shop, graph, searches, own) if team.leads() else (0, 0)
            team.sync()
            first, stop = team.value_of(first, 0), team.value_of(stop, 0)
            length = _make_moves(graph, estimates[own], searches.state[own], first, stop)
            if team.leads():
                close_round(shop, work, searches, own, (first, stop, length), front, pool)
