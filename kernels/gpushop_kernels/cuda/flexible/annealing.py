"""A warp for each annealing search on the graph (see `shared.flexible.annealing`).

Each thread has a copy of the network, on which it makes one of the next attempts. Those up to the first that is
accepted count, and the others copy what that one changed. So the search takes the same path as on one thread.
"""

from ...model.arrays import Array
from ...model.flexible import FlexibleTables
from ...model.graph_annealing import (
    ATTEMPTS,
    COST,
    EVALUATIONS,
    ITERATION,
    MOST_STEPS,
    RANDOM,
    SEED_MULTIPLIER,
    TYPICAL_TIME,
    GraphSearches,
)
from ...model.local_search import MODULUS, Pool
from ...shared.dominance import find_cover
from ...shared.flexible.annealing.network import NODE_FIELDS, Network, trace_flows
from ...shared.flexible.annealing.propagation import ENTRIES, STEPS, begin_move, undo
from ...shared.flexible.annealing.search import attempt, cool, leaves_record, open_round
from ...shared.flexible.annealing.storing import store
from ...shared.flexible.decoder import Partial
from ...shared.local_search import copy_row, offer
from ...shared.orders import NO_MOVE
from ...shared.portable import int64, portable, uint32
from .. import team
from ..compiler import kernel
from ..team import WARP
from ..words import afresh, column, keep_loops_rolled
from .batches import partial_of

# With the search as the first axis, and the thread as the last. The last array has copies of the state.
Scratch = tuple[tuple[Partial, Network], Array]


@portable
def _network(networks: Network, own: int, t: int) -> Network:
    nodes, ranked, dirty, hints, journal, placings, moved, tally, point = networks
    return Network(
        column(nodes[own], t),
        column(ranked[own], t),
        column(dirty[own], t),
        column(hints[own], t),
        column(journal[own], t),
        column(placings[own], t),
        column(moved[own], t),
        column(tally[own], t),
        column(point[own], t),
    )


@portable
def _follow(network: Network, winner: Network) -> None:
    for entry in range(winner.tally[ENTRIES]):
        index = uint32(winner.journal[entry, 0])
        node, field = index // uint32(NODE_FIELDS), index % uint32(NODE_FIELDS)
        network.nodes[node, field] = winner.nodes[node, field]


@portable
def _try_moves(
    shop: FlexibleTables, networks: Network, searches: GraphSearches, own: int, state: Array
) -> None:
    network, cost, seed, steps, left = (
        _network(networks, own, team.rank()),
        state[COST],
        state[RANDOM],
        0,
        state[ATTEMPTS],
    )
    ahead = SEED_MULTIPLIER  # from the last seed to this thread's
    for _ in range(team.rank()):
        ahead = ahead * SEED_MULTIPLIER % MODULUS
    while left and steps <= state[MOST_STEPS]:
        is_accepted, worsening, winner = False, 0, -1
        state[RANDOM], network.tally[STEPS] = seed * ahead % MODULUS, 0
        begin_move(network)
        if team.rank() < left:
            is_accepted, worsening = attempt(shop, network, searches, own, state)
        for turn in range(min(WARP, left)):
            seed, left = seed * SEED_MULTIPLIER % MODULUS, left - 1
            steps += team.value_of(network.tally[STEPS], turn)
            winner = turn if team.value_of(int64(is_accepted), turn) else -1
            if winner >= 0 or steps > state[MOST_STEPS]:
                break
        worsening = team.value_of(worsening, max(winner, 0))
        is_kept = winner >= 0 and not leaves_record(state, cost, worsening)
        if not (is_kept and team.rank() == winner):
            undo(network)
        team.sync()
        if is_kept:
            cost += worsening
            _follow(network, _network(networks, own, winner))
        team.sync()
        if winner >= 0 and not is_kept:
            break
    state[RANDOM] = seed
    state[EVALUATIONS] += state[ATTEMPTS] - left


@portable
def _open_round(
    shop: FlexibleTables, scratch: Scratch, searches: GraphSearches, own: int, front: Array, pool: Pool
) -> None:
    ((jobs, machines, units, holds, ends), networks), states = scratch
    partial = partial_of(Partial(jobs[own], machines[own], units[own], holds[own], ends[own]), team.rank())
    network, state = _network(networks, own, team.rank()), column(states[own], team.rank())
    solution = searches.solutions[own, 0]
    open_round(shop, (partial, network), solution, searches.costs[own], state)
    if team.leads() and find_cover(front, network.point, -1) < 0:
        offer(pool, own, state[ITERATION], network.point, solution, NO_MOVE)
    trace_flows(shop, network, searches.costs[own], state[TYPICAL_TIME])
    team.sync()


@portable
def _close_round(shop: FlexibleTables, scratch: Scratch, searches: GraphSearches, own: int) -> None:
    if team.leads():
        store(shop, _network(scratch[0][1], own, 0), searches.solutions[own, 0])
    cool(column(scratch[1][own], team.rank()))
    team.sync()


@kernel
def annealing(
    shop: FlexibleTables, scratch: Scratch, searches: GraphSearches, rounds: int, front: Array, pool: Pool
) -> None:
    """Each part of a round finds its arrays afresh, since the registers cannot hold the addresses of all."""
    keep_loops_rolled()
    (_, networks), states = scratch
    for own in team.turns(len(searches.state), 1):
        copy_row(searches.state[own], column(states[own], team.rank()))
        for done in range(rounds + 1):
            _open_round(shop, scratch, searches, afresh(own), front, pool)
            if done < rounds:
                _try_moves(shop, networks, searches, afresh(own), column(states[afresh(own)], team.rank()))
                _close_round(shop, scratch, searches, afresh(own))
        if team.leads():
            copy_row(column(states[afresh(own)], 0), searches.state[afresh(own)])
