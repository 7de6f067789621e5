"""Carries out a move: each of its placings gives an operation a machine and a key.

The operation goes behind all on that machine that end no later than the key, and takes the key as its end
for the time being. Operations of its job that are in the way are dragged along. So every arc that leaves
a placed operation leads to a later end, and no move can close a cycle.
"""

from ....model.arrays import Array
from ....model.flexible import NEVER, PIN, FlexibleTables
from ....model.graph_annealing import CAP, MOVES, OVERLOAD_WEIGHT, RANDOM, SETUP_WEIGHT, WORKLOAD_WEIGHT
from ...local_search import draw_below
from ...portable import portable, uint32
from ..decoder import option_of
from .network import (
    AFTER,
    BEFORE,
    CURSOR,
    END,
    FAMILY,
    HEAD,
    IS_SPECIAL,
    JOB_AFTER,
    JOB_BEFORE,
    OWNER,
    RANK,
    SETUP,
    TABLE,
    TIME,
    Network,
    assemblies_of,
    holds_of,
    machine_head,
    machine_of,
    parts_of,
    unit_head,
)
from .propagation import ESTIMATE, LAST_RELINKED, MOVED, change, mark


@portable
def key_range(shop: FlexibleTables, nodes: Array, v: int) -> tuple[int, int]:
    """The least key that drags nothing along, and the first that would."""
    none, row = len(shop.job_of), uint32(v)
    low = nodes[uint32(nodes[row, JOB_BEFORE]), END]
    high = NEVER if nodes[row, JOB_AFTER] == none else nodes[uint32(nodes[row, JOB_AFTER]), END]
    if nodes[row, IS_SPECIAL]:
        first, stop = parts_of(shop, v)
        for at in range(first, stop):
            low = max(low, nodes[shop.firsts[shop.lists[at] + 1] - 1, END])
        first, stop = assemblies_of(shop, v)
        for at in range(first, stop):
            high = min(high, nodes[shop.firsts[shop.lists[at]], END])
    return low, high


@portable
def last_before(nodes: Array, head: int, near: int, key: int) -> int:
    """The last node of the ring that ends no later than the key, or else its head. `near` may be any number."""
    node = near if 0 <= near < len(nodes) and nodes[uint32(near), HEAD] == head else head
    while node != head and nodes[uint32(nodes[uint32(node), OWNER]), END] > key:
        node = nodes[uint32(node), BEFORE]
    after = nodes[uint32(node), AFTER]
    while after != head and nodes[uint32(nodes[uint32(after), OWNER]), END] <= key:
        node, after = after, nodes[uint32(after), AFTER]
    return node


@portable
def _join(shop: FlexibleTables, network: Network, state: Array, before: int, after: int) -> None:
    nodes, none = network.nodes, len(shop.job_of)
    change(network, before, AFTER, after)
    change(network, after, BEFORE, before)
    v = nodes[uint32(after), OWNER]
    if v < none:
        mark(network, v, 0)
        network.tally[LAST_RELINKED] = max(network.tally[LAST_RELINKED], nodes[uint32(v), RANK])
    if after < none and shop.setups.shape[1] > 1:
        table, family = nodes[uint32(after), TABLE], nodes[uint32(after), FAMILY]
        setup = shop.setups[uint32(table), uint32(nodes[uint32(before), FAMILY]), uint32(family)]
        network.tally[ESTIMATE] += state[SETUP_WEIGHT] * (setup - nodes[uint32(after), SETUP])
        change(network, after, SETUP, setup)


@portable
def workload_cost(state: Array, load: int) -> int:
    return state[WORKLOAD_WEIGHT] * load + state[OVERLOAD_WEIGHT] * max(load - state[CAP], 0)


@portable
def _add_workload(network: Network, state: Array, head: int, time: int) -> None:
    load = network.nodes[uint32(head), TIME]
    network.tally[ESTIMATE] += workload_cost(state, load + time) - workload_cost(state, load)
    change(network, head, TIME, load + time)


@portable
def _ring_for_hold(shop: FlexibleTables, nodes: Array, state: Array, hold: int) -> int:
    """Its own unit, or as often any unit of its tool."""
    if draw_below(state, RANDOM, 2):
        return nodes[hold, HEAD]
    tool = shop.lists[hold - holds_of(shop, 0)[0]]
    return unit_head(
        shop, shop.units[tool] + draw_below(state, RANDOM, shop.units[tool + 1] - shop.units[tool])
    )


@portable
def _place(shop: FlexibleTables, network: Network, state: Array, v: int, machine: int, key: int) -> bool:
    """The operation, and then its holds. False if that would upset the pinned operations."""
    nodes, none, option = network.nodes, len(shop.job_of), option_of(shop, v, machine)
    first, stop = holds_of(shop, v)
    for index in range(first - 1, stop):
        node = v if index < first else index
        head = machine_head(shop, machine) if node == v else _ring_for_hold(shop, nodes, state, node)
        old_head, old_before = nodes[uint32(node), HEAD], nodes[uint32(node), BEFORE]
        _join(shop, network, state, old_before, nodes[uint32(node), AFTER])
        before = last_before(
            nodes, head, old_before if head == old_head else network.hints[uint32(option)], key
        )
        after = nodes[uint32(before), AFTER]
        if node == v:
            if shop.operation_rules[uint32(v), PIN] >= 0:
                if before != old_before:
                    return False
            elif after < none and shop.operation_rules[uint32(after), PIN] >= 0:
                return False
            if head != old_head:
                _add_workload(network, state, old_head, -nodes[uint32(v), TIME])
                _add_workload(network, state, head, shop.option_times[uint32(option)])
                change(network, v, TIME, shop.option_times[uint32(option)])
                change(network, v, TABLE, nodes[uint32(head), TABLE])
            change(network, v, CURSOR, nodes[uint32(before), CURSOR])
        change(network, node, HEAD, head)
        _join(shop, network, state, before, node)
        _join(shop, network, state, node, after)
    entry = network.tally[MOVED]
    network.moved[entry, 0] = v
    network.moved[entry, 1] = nodes[uint32(v), END]
    network.tally[MOVED] = entry + 1
    change(network, v, END, key)
    return True


@portable
def relink(shop: FlexibleTables, network: Network, state: Array, placings: int) -> bool:
    """False if the move cannot be made. It must then be undone."""
    nodes, none = network.nodes, len(shop.job_of)
    for entry in range(placings):
        v, machine, key = network.placings[entry, 0], network.placings[entry, 1], network.placings[entry, 2]
        first = last = v
        while nodes[uint32(first), JOB_BEFORE] < none and nodes[uint32(first - 1), END] > key - (v - first):
            first -= 1
        while nodes[uint32(last), JOB_AFTER] < none and nodes[uint32(last + 1), END] <= key + (last - v):
            last += 1
        if (
            key - (v - first) < key_range(shop, nodes, first)[0]
            or key + (last - v) >= key_range(shop, nodes, last)[1]
        ):
            return False
        if network.tally[MOVED] + last - first >= MOVES.most_moved:
            return False
        for step in range(last - first + 1):  # from the furthest that is dragged to the operation itself
            u = first + step if first < v else last - step
            if not _place(
                shop, network, state, u, machine if u == v else machine_of(shop, nodes, u), key + u - v
            ):
                return False
    return True
