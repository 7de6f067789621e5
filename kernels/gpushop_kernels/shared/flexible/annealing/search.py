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
    SEED_MULTIPLIER,
    SETUP_WEIGHT,
    TEMPERATURE,
    TYPICAL_TIME,
    UNIT,
    UNIT_BITS,
    GraphSearches,
)
from ....model.local_search import MODULUS, Pool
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

Work = tuple[Partial, Network]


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
def attempt(
    shop: FlexibleTables, network: Network, searches: GraphSearches, own: int, state: Array
) -> tuple[bool, int]:
    """Draw a move and make it: whether it is accepted, and how much worse it is. If not, it must be undone."""
    kinds, thresholds = searches.moves[own], searches.thresholds[own]
    begin_move(network)
    placings = draw_move(shop, network, state, kinds[draw_below(state, RANDOM, len(kinds))])
    if not placings:
        return False, 0
    temperature = state[TEMPERATURE]
    threshold = _times(temperature, thresholds[draw_below(state, RANDOM, len(thresholds))]) >> UNIT_BITS
    # Flows are of the round's start, so a move gets a temperature's benefit of the doubt.
    is_made = relink(shop, network, state, placings) and propagate(
        shop, network, searches.costs[own], threshold + (temperature >> UNIT_BITS)
    )
    return is_made and network.tally[ESTIMATE] <= threshold, network.tally[ESTIMATE]


@portable
def leaves_record(state: Array, cost: int, worsening: int) -> bool:
    """Whether an accepted move would leave a new best cost, which ends the round instead."""
    return worsening > 0 and state[KEEPS_RECORDS] > 0 and cost < state[BEST_COST]


@portable
def _try_moves(shop: FlexibleTables, network: Network, searches: GraphSearches, own: int) -> None:
    state = searches.state[own]
    cost, seed = state[COST], state[RANDOM]
    network.tally[STEPS] = 0
    for _ in range(state[ATTEMPTS]):
        if network.tally[STEPS] > state[MOST_STEPS]:
            break
        state[EVALUATIONS] += 1
        seed = state[RANDOM] = seed * SEED_MULTIPLIER % MODULUS
        is_accepted, worsening = attempt(shop, network, searches, own, state)
        if is_accepted and not leaves_record(state, cost, worsening):
            cost += worsening
            continue
        undo(network)
        if is_accepted:
            break
    state[RANDOM] = seed


@portable
def open_round(shop: FlexibleTables, work: Work, solution: Array, costs: Array, state: Array) -> None:
    """Decode the solution into the network, and leave its values in the network's point."""
    partial, network = work
    decode(shop, partial, solution, network.point)
    load(shop, network, partial, solution)
    state[COST] = _cost(shop, network, partial, state, costs)
    state[BEST_COST] = min(state[BEST_COST], state[COST])


@portable
def cool(state: Array) -> None:
    state[ITERATION] += 1
    state[TEMPERATURE] = _times(state[TEMPERATURE], state[COOLING])


@portable
def anneal(
    shop: FlexibleTables, work: Work, searches: GraphSearches, own: int, rounds: int, front: Array, pool: Pool
) -> None:
    network, state, solution = work[1], searches.state[own], searches.solutions[own, 0]
    for done in range(rounds + 1):
        open_round(shop, work, solution, searches.costs[own], state)
        if find_cover(front, network.point, -1) < 0:
            offer(pool, own, state[ITERATION], network.point, solution, NO_MOVE)
        if done < rounds:
            trace_flows(shop, network, searches.costs[own], state[TYPICAL_TIME])
            _try_moves(shop, network, searches, own)
            store(shop, network, solution)
            cool(state)
