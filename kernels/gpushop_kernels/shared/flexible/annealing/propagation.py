"""Works out what a move costs, by evaluating only the operations that it reaches, and can undo it.

The ESTIMATE is the exact change of all that is evaluated, plus each change still to be passed on times its
flow. Delays only add to that as they meet other critical arcs, so a bad move shows early. In the end it is exact.
"""

from ....model.arrays import Array
from ....model.flexible import FlexibleTables
from ...portable import portable, uint32
from ..calendar import finish
from .network import (
    AFTER,
    CURSOR,
    END,
    IS_SPECIAL,
    JOB_AFTER,
    JOB_FLOW,
    MACHINE_FLOW,
    NODE_FIELDS,
    OWNER,
    PENDING,
    RANK,
    SETUP,
    TIME,
    TOOL_FLOW,
    Network,
    assemblies_of,
    holds_of,
    job_cost,
    ready_times,
)

# The tally. The dirty ranks lie in the words from FIRST_WORD to LAST_WORD. STEPS counts through a round.
ENTRIES, MOVED, ESTIMATE, FIRST_WORD, LAST_WORD, LAST_RELINKED, STEPS = range(7)


@portable
def begin_move(network: Network) -> None:
    tally = network.tally
    tally[ENTRIES], tally[MOVED], tally[ESTIMATE] = 0, 0, 0
    tally[FIRST_WORD], tally[LAST_WORD], tally[LAST_RELINKED] = len(network.dirty), 0, 0


@portable
def change(network: Network, node: int, column: int, value: int) -> None:
    entry = uint32(network.tally[ENTRIES])
    network.journal[entry, 0] = node * NODE_FIELDS + column
    network.journal[entry, 1] = network.nodes[uint32(node), column]
    network.nodes[uint32(node), column] = value
    network.tally[ENTRIES] += 1


@portable
def mark(network: Network, v: int, cost: int) -> None:
    """Have an operation evaluated, and expect it to cost so much. Other nodes are ignored."""
    if v < len(network.ranked):
        tally, rank = network.tally, network.nodes[uint32(v), RANK]
        network.dirty[uint32(rank >> 5)] |= 1 << (rank & 31)
        tally[FIRST_WORD], tally[LAST_WORD] = (
            min(tally[FIRST_WORD], rank >> 5),
            max(tally[LAST_WORD], rank >> 5),
        )
        network.nodes[uint32(v), PENDING] += cost
        tally[ESTIMATE] += cost


@portable
def _lowest_bit(word: int) -> int:
    """Its position, by counting the bits below it."""
    below = (word & -word) - 1
    below -= (below >> 1) & 0x55555555
    below = (below & 0x33333333) + ((below >> 2) & 0x33333333)
    return (((below + (below >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24) & 0xFF


@portable
def _first_dirty(network: Network) -> int:
    """The least dirty rank, or -1."""
    tally = network.tally
    while tally[FIRST_WORD] <= tally[LAST_WORD]:
        word = network.dirty[uint32(tally[FIRST_WORD])]
        if word:
            return 32 * tally[FIRST_WORD] + _lowest_bit(word)
        tally[FIRST_WORD] += 1
    return -1


@portable
def _take(network: Network, v: int) -> None:
    """Drop the mark of an operation."""
    nodes, rank = network.nodes, network.nodes[uint32(v), RANK]
    network.dirty[uint32(rank >> 5)] &= ~(1 << (rank & 31))
    network.tally[ESTIMATE] -= nodes[uint32(v), PENDING]
    nodes[uint32(v), PENDING] = 0


@portable
def _evaluate(shop: FlexibleTables, network: Network, costs: Array, v: int) -> None:
    nodes, row = network.nodes, uint32(v)
    machine_free, tools_free, arrival = ready_times(shop, nodes, v)
    begin = max(machine_free, tools_free, arrival * shop.waits)
    end, nodes[row, CURSOR] = finish(
        shop.breaks, nodes[row, CURSOR], begin, arrival, nodes[row, SETUP], nodes[row, TIME]
    )
    delay = end - nodes[row, END]
    if not delay:
        return
    change(network, v, END, end)
    in_job, on_machine = nodes[row, JOB_AFTER], nodes[row, AFTER]
    if in_job == len(network.ranked):
        job = shop.job_of[row]
        network.tally[ESTIMATE] += job_cost(costs, job, end) - job_cost(costs, job, end - delay)
    mark(network, in_job, delay * nodes[uint32(in_job), JOB_FLOW])
    mark(network, on_machine, delay * nodes[uint32(on_machine), MACHINE_FLOW])
    if nodes[row, IS_SPECIAL]:
        first, stop = assemblies_of(shop, v)
        for at in range(first, stop):
            waiting = shop.firsts[shop.lists[at]]
            mark(network, waiting, delay * nodes[waiting, JOB_FLOW])
        first, stop = holds_of(shop, v)
        for hold in range(first, stop):
            waiting = nodes[nodes[hold, AFTER], OWNER]
            mark(network, waiting, delay * nodes[waiting, TOOL_FLOW])


@portable
def propagate(shop: FlexibleTables, network: Network, costs: Array, limit: int) -> bool:
    """False as soon as the estimate is beyond the limit. The moved operations go first, and then all by rank.

    Ranks are those from before the round. One that is out of date only costs an evaluation more.
    """
    tally, done = network.tally, 0
    for entry in range(tally[MOVED] - 1, -1, -1):
        network.nodes[uint32(network.moved[entry, 0]), END] = network.moved[entry, 1]
    while True:
        if done < tally[MOVED]:
            v = network.moved[done, 0]
            done += 1
        else:
            rank = _first_dirty(network)
            if rank < 0:
                return True
            is_too_dear = rank > tally[LAST_RELINKED] and tally[ESTIMATE] > limit
            if is_too_dear or tally[ENTRIES] >= len(network.journal) - 1:
                return False
            v = network.ranked[uint32(rank)]
        tally[STEPS] += 1
        _take(network, v)
        _evaluate(shop, network, costs, v)


@portable
def undo(network: Network) -> None:
    rank = _first_dirty(network)
    while rank >= 0:
        _take(network, network.ranked[uint32(rank)])
        rank = _first_dirty(network)
    for entry in range(network.tally[ENTRIES] - 1, -1, -1):
        index = uint32(network.journal[uint32(entry), 0])
        network.nodes[index // uint32(NODE_FIELDS), index % uint32(NODE_FIELDS)] = network.journal[
            uint32(entry), 1
        ]
