"""One schedule as a network: each machine and each unit of a tool is a ring of what it serves in turn.

The nodes are the operations; NONE, which ends at 0; a head for each machine; a head for each unit; and
a hold for each need. END never falls along a ring or a job.

A node's flow is how fast the cost grows with its end time. It runs back along the critical arcs, and
lets a move be judged long before all its effects are known.
"""

from typing import Any, NamedTuple

import numpy as np

from ....model.arrays import Array
from ....model.flexible import FAMILY as OWN_FAMILY
from ....model.flexible import (
    FIRST_ASSEMBLY,
    FIRST_BREAK,
    FIRST_NEED,
    FIRST_PART,
    LAG,
    MOUNTED,
    SETUP_TABLE,
    FlexibleTables,
)
from ....model.graph_annealing import FEE, FIRST_HINGE, HINGES, MOVES, SLOPE
from ...portable import int64, portable, uint32
from ..decoder import LOAD, NEXT_OPERATION, Partial, option_of

(
    END,
    BEFORE,  # on its ring
    AFTER,
    HEAD,  # of its ring
    OWNER,  # the operation of a hold; an operation itself; NONE for a head
    TIME,  # of a machine's head, its workload
    SETUP,
    FAMILY,  # of a machine's head, the row of its first setups
    TABLE,  # of setups
    CURSOR,  # into the breaks
    JOB_BEFORE,
    GAP,  # the lag after that, or the release date
    JOB_AFTER,
    IS_SPECIAL,  # whether it has parts, assemblies or tools
    JOB_FLOW,  # back to its job's previous operation, or to each part
    MACHINE_FLOW,
    TOOL_FLOW,
    PENDING,  # what the estimate holds for it; while loading and storing, scratch
    RANK,  # its place in the solution, which the order of evaluation follows
    NODE_FIELDS,
) = range(20)
JOURNAL_PER_NODE = 4  # entries; a move that changes more has gone wrong, and is given up
JOURNAL_PER_PLACING = 16  # for relinking one node


class Network(NamedTuple):
    nodes: Array  # [node, NODE_FIELDS]
    ranked: Array  # [rank]: the operation
    dirty: Array  # [word]: 32 bits, one for each rank that is to be evaluated
    hints: Array  # [option]: a node that was near there. No result depends on it
    journal: Array  # [entry, 2]: a flat index into the nodes, and the value before the move
    placings: Array  # [entry, 3]: what a move does: operation, machine, key
    moved: Array  # [entry, 2]: an operation, and its end before the move
    tally: Array  # the counters of one move: see `propagation`
    point: Array


def network_parts(shop: FlexibleTables) -> list[tuple[tuple[int, ...], Any]]:
    """The shape and type of each array."""
    count, needs = len(shop.job_of), np.diff(shop.operation_rules[:, FIRST_NEED])
    nodes = count + len(shop.machine_rules) + int(shop.units[-1] + needs.sum())
    entries = JOURNAL_PER_NODE * nodes + JOURNAL_PER_PLACING * MOVES.most_moved * (1 + int(needs.max()))
    shapes = [
        (nodes, NODE_FIELDS),
        (count,),
        (count // 32 + 1,),
        (len(shop.option_times),),
        (entries, 2),
        (MOVES.most_operations, 3),
        (MOVES.most_moved, 2),
        (8,),
        (len(shop.terms),),
    ]
    return [(shape, np.int64) for shape in shapes]


@portable
def machine_head(shop: FlexibleTables, machine: int) -> int:
    return len(shop.job_of) + 1 + machine


@portable
def machine_of(shop: FlexibleTables, nodes: Array, v: int) -> int:
    return nodes[uint32(v), HEAD] - len(shop.job_of) - 1


@portable
def unit_head(shop: FlexibleTables, unit: int) -> int:
    return len(shop.job_of) + len(shop.machine_rules) + unit


@portable
def holds_of(shop: FlexibleTables, v: int) -> tuple[int, int]:
    """The first of its holds, and the one after the last."""
    first = unit_head(shop, shop.units[len(shop.units) - 1])
    return first + shop.operation_rules[v, FIRST_NEED], first + shop.operation_rules[v + 1, FIRST_NEED]


@portable
def parts_of(shop: FlexibleTables, v: int) -> tuple[int, int]:
    """The range of `lists` with the jobs that this operation waits for."""
    job = shop.job_of[v]
    return shop.job_rules[job, FIRST_PART], shop.job_rules[job + (v == shop.firsts[job]), FIRST_PART]


@portable
def assemblies_of(shop: FlexibleTables, v: int) -> tuple[int, int]:
    """The range of `lists` with the jobs that wait for this operation."""
    job = shop.job_of[v]
    return shop.job_rules[job, FIRST_ASSEMBLY], shop.job_rules[
        job + (v + 1 == shop.firsts[job + 1]), FIRST_ASSEMBLY
    ]


@portable
def ready_times(shop: FlexibleTables, nodes: Array, v: int) -> tuple[int, int, int]:
    """When its machine is free, when its tools are, and when it arrives."""
    v, tools_free = uint32(v), 0
    arrival = nodes[uint32(nodes[v, JOB_BEFORE]), END] + nodes[v, GAP]
    if nodes[v, IS_SPECIAL]:
        first, stop = parts_of(shop, v)
        for at in range(first, stop):
            last = shop.firsts[shop.lists[at] + 1] - 1
            arrival = max(arrival, nodes[last, END] + shop.operation_rules[last, LAG])
        first, stop = holds_of(shop, v)
        for hold in range(first, stop):
            tools_free = max(tools_free, nodes[nodes[nodes[hold, BEFORE], OWNER], END])
    return nodes[uint32(nodes[v, BEFORE]), END], tools_free, arrival


@portable
def job_cost(costs: Array, job: int, end: int) -> int:
    job = uint32(job)
    cost = costs[job, SLOPE] * end + (costs[job, FEE] if end > costs[job, FIRST_HINGE] else 0)
    for column in range(FIRST_HINGE, FIRST_HINGE + 2 * HINGES, 2):
        cost += costs[job, column + 1] * max(end - costs[job, column], 0)
    return cost


@portable
def _append(nodes: Array, head: int, node: int) -> None:
    last = nodes[head, BEFORE]
    nodes[node, BEFORE], nodes[node, AFTER], nodes[node, HEAD] = last, head, head
    nodes[last, AFTER], nodes[head, BEFORE] = node, node


@portable
def load(shop: FlexibleTables, network: Network, partial: Partial, solution: Array) -> None:
    """From a solution and its decoded schedule."""
    nodes, none = network.nodes, len(shop.job_of)
    first_hold = holds_of(shop, 0)[0]
    for head in range(none, first_hold):
        for column in range(NODE_FIELDS):
            nodes[head, column] = 0
        nodes[head, BEFORE] = head
        nodes[head, AFTER] = head
        nodes[head, HEAD] = head
        nodes[head, OWNER] = none
    for k in range(len(shop.machine_rules) - 1):
        head = nodes[machine_head(shop, k)]
        head[TIME], head[FAMILY] = partial.machines[LOAD, k], shop.machine_rules[k, MOUNTED]
        head[TABLE], head[CURSOR] = shop.machine_rules[k, SETUP_TABLE], shop.machine_rules[k, FIRST_BREAK]
    for job in range(len(shop.due)):
        partial.jobs[NEXT_OPERATION, job] = shop.firsts[job]
    for word in range(len(network.dirty)):
        network.dirty[word] = 0
    for rank in range(none):
        job = int64(solution[none + rank])
        v = partial.jobs[NEXT_OPERATION, job]
        partial.jobs[NEXT_OPERATION, job] += 1
        node, machine = nodes[v], int64(solution[v])
        _append(nodes, machine_head(shop, machine), v)
        before, is_first, is_last = nodes[node[BEFORE]], v == shop.firsts[job], v + 1 == shop.firsts[job + 1]
        node[END] = partial.ends[v]
        node[OWNER] = v
        node[RANK] = rank
        node[PENDING] = 0
        network.ranked[rank] = v
        node[TIME] = shop.option_times[option_of(shop, v, machine)]
        node[FAMILY] = shop.operation_rules[v, OWN_FAMILY]
        node[TABLE], node[CURSOR] = before[TABLE], before[CURSOR]
        while shop.breaks[node[CURSOR], 0] < node[END]:
            node[CURSOR] += 1
        node[SETUP] = shop.setups[node[TABLE], before[FAMILY], node[FAMILY]]
        node[JOB_BEFORE], node[JOB_AFTER] = none if is_first else v - 1, none if is_last else v + 1
        node[GAP] = shop.release[job] if is_first else shop.operation_rules[v - 1, LAG]
        parts, assemblies, (first, stop) = parts_of(shop, v), assemblies_of(shop, v), holds_of(shop, v)
        node[IS_SPECIAL] = parts[0] < parts[1] or assemblies[0] < assemblies[1] or first < stop
        for hold in range(first, stop):
            _append(nodes, unit_head(shop, partial.holds[hold - first_hold]), hold)
            nodes[hold, OWNER] = v


@portable
def _job_slope(costs: Array, job: int, end: int) -> int:
    slope = costs[job, SLOPE]
    for column in range(FIRST_HINGE, FIRST_HINGE + 2 * HINGES, 2):
        slope += costs[job, column + 1] if end > costs[job, column] else 0
    return slope


@portable
def trace_flows(shop: FlexibleTables, network: Network, costs: Array, typical_time: int) -> None:
    nodes, none = network.nodes, len(shop.job_of)
    near = typical_time // MOVES.times_per_slack + 1
    for rank in range(none - 1, -1, -1):
        v = network.ranked[rank]
        node = nodes[v]
        flow = node[PENDING] + nodes[node[AFTER], MACHINE_FLOW] + nodes[node[JOB_AFTER], JOB_FLOW]
        if node[JOB_AFTER] == none:
            flow += _job_slope(costs, shop.job_of[v], node[END])
        machine_free, tools_free, arrival = ready_times(shop, nodes, v)
        lead = max(machine_free, tools_free) + node[SETUP] * (1 - shop.waits) - arrival
        held_up = flow if lead >= near else 0 if lead <= -near else flow * (lead + near) // (2 * near)
        node[MACHINE_FLOW], node[TOOL_FLOW] = (held_up, 0) if machine_free >= tools_free else (0, held_up)
        node[JOB_FLOW], node[PENDING] = flow - held_up, 0
        if node[IS_SPECIAL]:
            first, stop = parts_of(shop, v)
            for at in range(first, stop):
                last = shop.firsts[shop.lists[at] + 1] - 1
                if nodes[last, END] + shop.operation_rules[last, LAG] == arrival:
                    nodes[last, PENDING] += node[JOB_FLOW]
                    break
            node[JOB_FLOW] //= max(stop - first, 1)
            first, stop = holds_of(shop, v)
            for hold in range(first, stop):
                holder = nodes[nodes[hold, BEFORE], OWNER]
                if holder != none and nodes[holder, END] == tools_free:
                    nodes[holder, PENDING] += node[TOOL_FLOW]
                    break
