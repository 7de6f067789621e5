"""The kernels: each thread claims a solution, a rule or a search at a time."""

from ...model.arrays import ABSENT, Array
from ...model.dispatching import DispatchingRules
from ...model.flexible import FlexibleTables
from ...model.graph_annealing import GraphSearches
from ...model.local_search import Pool
from ...model.sequencing import SequencingSearches
from ...model.tabu_search import TabuSearches
from ...shared.flexible.annealing.search import anneal
from ...shared.flexible.decoder import JOB_END, Partial, decode
from ...shared.flexible.dispatching import dispatch
from ...shared.flexible.graph import Graph
from ...shared.flexible.sequencing.search import sequence
from ...shared.flexible.tabu import search
from ...shared.local_search import copy_row
from ..counter import FAULTY, report
from ..jit import kernel
from ..simd import claim

GENES_PER_CLAIM = 4096  # repay an atomic operation


@kernel
def population(
    counter: Array,
    shop: FlexibleTables,
    partial: Partial,
    solutions: Array,
    check: bool,
    ends: Array,
    values: Array,
) -> None:
    """`ends` is [solution, operation] or [solution, job], or has no rows."""
    grain = 1 + GENES_PER_CLAIM // solutions.shape[1]
    first = claim(counter, grain)
    while first < len(solutions):
        for row in range(first, min(first + grain, len(solutions))):
            decode(shop, partial, solutions[row], values[row])
            if check and values[row, 0] == ABSENT:
                report(counter, FAULTY)
            elif len(ends):
                copy_row(
                    partial.ends if ends.shape[1] == len(partial.ends) else partial.jobs[JOB_END], ends[row]
                )
        first = claim(counter, grain)


@kernel
def dispatching(
    counter: Array, shop: FlexibleTables, work: tuple, rules: DispatchingRules, solutions: Array
) -> None:
    rule = claim(counter, 1)
    while rule < len(solutions):
        dispatch(shop, work[0], work[1], rules, rule, solutions[rule])
        rule = claim(counter, 1)


@kernel
def tabu(
    counter: Array,
    shop: FlexibleTables,
    work: Graph,
    searches: TabuSearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    own = claim(counter, 1)
    while own < len(searches.state):
        search(shop, work, searches, own, moves, front, pool)
        own = claim(counter, 1)


@kernel
def annealing(
    counter: Array,
    shop: FlexibleTables,
    work: tuple,
    searches: GraphSearches,
    rounds: int,
    front: Array,
    pool: Pool,
) -> None:
    own = claim(counter, 1)
    while own < len(searches.state):
        anneal(shop, work, searches, own, rounds, front, pool)
        own = claim(counter, 1)


@kernel
def sequencing(
    counter: Array,
    shop: FlexibleTables,
    work: tuple,
    searches: SequencingSearches,
    rounds: int,
    front: Array,
    pool: Pool,
) -> None:
    own = claim(counter, 1)
    while own < len(searches.state):
        sequence(shop, work, searches, own, rounds, front, pool)
        own = claim(counter, 1)
