"""The rounds of one annealing search."""

from ....model.arrays import Array
from ....model.flexible import FlexibleTables
from ....model.graph_annealing import (
    ATTEMPTS,
    BEST_COST,
    COOLING,
    COST,
    EVALUATIONS,
    ITERATION,
    KEEPS_RECORDS,
    MOST_STEPS,
    RANDOM,
    SETUP_WEIGHT,
    TEMPERATURE,
    TYPICAL_TIME,
    UNIT,
    UNIT_BITS,
    GraphSearches,
)
from ....model.local_search import Pool
from ...dominance import find_cover
from ...local_search import draw_below, offer
from ...orders import NO_MOVE
from ...portable import portable
from ..decoder import JOB_END, LOAD, Partial, decode
from .moves import draw_move
from .network import SETUP, Network, job_cost, load, trace_flows
from .propagation import ESTIMATE, STEPS, begin_move, propagate, undo
from .relinking import relink, workload_cost
from .storing import store


@portable
def _times(value: int, factor: int) -> int:
    """value * factor / UNIT, without leaving 64 bits."""
    return (value >> UNIT_BITS) * factor + ((value & (UNIT - 1)) * factor >> UNIT_BITS)


@portable
def _cost(shop: FlexibleTables, network: Network, partial: Partial, state: Array, costs: Array) -> int:
    cost = 0
    for job in range(len(shop.due)):
        cost += job_cost(costs, job, partial.jobs[JOB_END, job])
    for machine in range(partial.machines.shape[1]):
        cost += workload_cost(state, partial.machines[LOAD, machine])
    for v in range(len(shop.job_of)):
        cost += state[SETUP_WEIGHT] * network.nodes[v, SETUP]
    return cost


@portable
def _try_moves(shop: FlexibleTables, network: Network, searches: GraphSearches, own: int) -> None:
    state = searches.state[own]
    costs = searches.costs[own]
    kinds = searches.moves[own]
    thresholds = searches.thresholds[own]
    cost, is_record = state[COST], False
    network.tally[STEPS] = 0
    for _ in range(state[ATTEMPTS]):
        if network.tally[STEPS] > state[MOST_STEPS]:
            return
        state[EVALUATIONS] += 1
        placings = draw_move(shop, network, state, kinds[draw_below(state, RANDOM, len(kinds))])
        if not placings:
            continue
        temperature = state[TEMPERATURE]
        threshold = _times(temperature, thresholds[draw_below(state, RANDOM, len(thresholds))]) >> UNIT_BITS
        begin_move(network)
        # Flows are of the round's start, so a move gets a temperature's benefit of the doubt.
        is_made = relink(shop, network, state, placings) and propagate(
            shop, network, costs, threshold + (temperature >> UNIT_BITS)
        )
        worsening = network.tally[ESTIMATE]
        is_accepted = is_made and worsening <= threshold
        if is_accepted and not (is_record and worsening > 0):
            cost += worsening
            is_record = state[KEEPS_RECORDS] > 0 and cost < state[BEST_COST]
            continue
        undo(network)
        if is_accepted:
            return


@portable
def anneal(
    shop: FlexibleTables,
    work: tuple[Partial, Network],
    searches: GraphSearches,
    own: int,
    rounds: int,
    front: Array,
    pool: Pool,
) -> None:
    (partial, network), state, solution = work, searches.state[own], searches.solutions[own, 0]
    for done in range(rounds + 1):
        decode(shop, partial, solution, network.point)
        if find_cover(front, network.point, -1) < 0:
            offer(pool, own, state[ITERATION], network.point, solution, NO_MOVE)
        load(shop, network, partial, solution)
        state[COST] = _cost(shop, network, partial, state, searches.costs[own])
        state[BEST_COST] = min(state[BEST_COST], state[COST])
        if done < rounds:
            trace_flows(shop, network, searches.costs[own], state[TYPICAL_TIME])
            _try_moves(shop, network, searches, own)
            store(shop, network, solution)
            state[ITERATION] += 1
            state[TEMPERATURE] = _times(state[TEMPERATURE], state[COOLING])
