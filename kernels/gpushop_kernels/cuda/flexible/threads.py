"""A thread for each solution, rule or search.

Their scratch arrays are indexed by job and machine, so they live in global memory, with the thread
as the last axis: threads at the same step then touch consecutive words.
"""

from ...model.arrays import Array
from ...model.dispatching import DispatchingRules
from ...model.flexible import FlexibleTables
from ...model.graph_annealing import GraphSearches
from ...model.local_search import Pool
from ...model.sequencing import SequencingSearches
from ...model.tabu_search import TabuSearches
from ...shared.flexible.annealing.network import Network
from ...shared.flexible.annealing.search import anneal
from ...shared.flexible.decoder import Partial, decode
from ...shared.flexible.dispatching import Queues, dispatch
from ...shared.flexible.graph import Graph
from ...shared.flexible.sequencing.graph import Sequences
from ...shared.flexible.sequencing.search import sequence
from ...shared.flexible.tabu import search
from ...shared.portable import portable
from ..device import cuda, kernel


@portable
def _own_partial(partials: Partial, t: int) -> Partial:
    jobs, machines, units, holds, ends = partials
    return Partial(jobs[:, :, t], machines[:, :, t], units[:, t], holds[:, t], ends[:, t])


@kernel
def population(shop: FlexibleTables, partials: Partial, solutions: Array, values: Array) -> None:
    t = cuda.grid(1)
    if t < len(values):
        decode(shop, _own_partial(partials, t), solutions[:, t], values[t])


@kernel
def dispatching(shop: FlexibleTables, work: tuple, rules: DispatchingRules, solutions: Array) -> None:
    t = cuda.grid(1)
    if t < len(solutions):
        slots, machines, winners = work[1]
        queues = Queues(slots[:, :, t], machines[:, :, t], winners[:, t])
        dispatch(shop, _own_partial(work[0], t), queues, rules, t, solutions[t])


@kernel
def tabu(
    shop: FlexibleTables, graphs: Graph, searches: TabuSearches, moves: int, front: Array, pool: Pool
) -> None:
    t = cuda.grid(1)
    if t < len(searches.state):
        links, spans, queues, machines, jobs, row, point = graphs
        graph = Graph(
            links[:, :, t],
            spans[:, :, t],
            queues[:, t],
            machines[:, :, t],
            jobs[:, t],
            row[:, t],
            point[:, t],
        )
        search(shop, graph, searches, t, moves, front, pool)


@kernel
def annealing(
    shop: FlexibleTables, work: tuple, searches: GraphSearches, rounds: int, front: Array, pool: Pool
) -> None:
    t = cuda.grid(1)
    if t < len(searches.state):
        nodes, ranked, dirty, hints, journal, placings, moved, tally, point = work[1]
        network = Network(
            nodes[:, :, t],
            ranked[:, t],
            dirty[:, t],
            hints[:, t],
            journal[:, :, t],
            placings[:, :, t],
            moved[:, :, t],
            tally[:, t],
            point[:, t],
        )
        anneal(shop, (_own_partial(work[0], t), network), searches, t, rounds, front, pool)


@kernel
def sequencing(
    shop: FlexibleTables, work: tuple, searches: SequencingSearches, rounds: int, front: Array, pool: Pool
) -> None:
    t = cuda.grid(1)
    if t < len(searches.state):
        graphs = work[1]
        graph = Sequences(
            graphs.job_before[:, t],
            graphs.job_after[:, t],
            graphs.before[:, t],
            graphs.after[:, t],
            graphs.ranks[:, t],
            graphs.marks[:, t],
            graphs.times[:, t],
            graphs.heads[:, t],
            graphs.tails[:, t],
            graphs.order[:, t],
            graphs.best_order[:, t],
            graphs.path[:, t],
            graphs.held[:, t],
            graphs.lasts[:, t],
            graphs.tabu[:, t],
            graphs.heap[:, :, t],
        )
        sequence(shop, (_own_partial(work[0], t), graph, work[2][:, t]), searches, t, rounds, front, pool)
