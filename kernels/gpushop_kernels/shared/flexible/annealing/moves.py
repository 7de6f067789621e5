"""Draws a move, as a list of placings (see `relinking`). Each function returns how many; 0 is no move."""

from ....model.arrays import Array
from ....model.flexible import LAG, NEVER, FlexibleTables
from ....model.graph_annealing import (
    EXCHANGE,
    FIT_IN,
    FOCUS,
    FOCUS_FLOW,
    JOIN_FAMILY,
    JUMP,
    MOVE_BLOCK,
    MOVES,
    PASS_ON_TOOL,
    RANDOM,
    REASSIGN,
    REINSERT_JOB,
    SHIFT,
    SHIFT_JOB,
    TRADE,
    TYPICAL_TIME,
)
from ...local_search import draw_below
from ...portable import portable, uint32
from ..decoder import option_of
from .network import (
    AFTER,
    BEFORE,
    END,
    FAMILY,
    JOB_FLOW,
    MACHINE_FLOW,
    OWNER,
    SETUP,
    TABLE,
    TIME,
    TOOL_FLOW,
    Network,
    holds_of,
    machine_head,
    machine_of,
    ready_times,
)
from .relinking import key_range, last_before


@portable
def _draw(state: Array, bound: int) -> int:
    return draw_below(state, RANDOM, bound)


@portable
def _plan(network: Network, entry: int, v: int, machine: int, key: int) -> int:
    network.placings[entry, 0], network.placings[entry, 1], network.placings[entry, 2] = v, machine, key
    return entry + 1


@portable
def _few(state: Array) -> int:
    """0 half the time, 1 mostly otherwise, and now and then up to the most passes."""
    coins = _draw(state, 4 * MOVES.most_passes)
    return 0 if coins & 1 else 1 if coins & 2 else coins >> 2


@portable
def _along(nodes: Array, none: int, node: int, later: bool, steps: int) -> int:
    """So many operations further on the machine, or as far as there are any."""
    for _ in range(steps):
        neighbour = nodes[uint32(node), AFTER if later else BEFORE]
        if neighbour >= none:
            break
        node = neighbour
    return node


@portable
def _on_machine(shop: FlexibleTables, network: Network, option: int, key: int) -> int:
    """The last node on the option's machine that ends no later than the key."""
    head = machine_head(shop, shop.option_machines[uint32(option)])
    node = network.hints[uint32(option)] = last_before(
        network.nodes, head, network.hints[uint32(option)], key
    )
    return node


@portable
def _without_dragging(shop: FlexibleTables, nodes: Array, v: int, key: int) -> int:
    low, high = key_range(shop, nodes, v)
    return max(low, min(high - 1, key))


@portable
def _exchange(shop: FlexibleTables, network: Network, v: int, u: int) -> int:
    nodes = network.nodes
    if u == v or u >= len(shop.job_of):
        return 0
    own, other = machine_of(shop, nodes, v), machine_of(shop, nodes, u)
    own_key, other_key = nodes[uint32(v), END], nodes[uint32(u), END]
    if own != other:
        if option_of(shop, u, own) < 0:
            return 0
        own_key = _without_dragging(shop, nodes, u, own_key)
        other_key = _without_dragging(shop, nodes, v, other_key)
    _plan(network, 0, v, other, other_key)
    return _plan(network, 1, u, own, own_key)


@portable
def _nearest_of_family(nodes: Array, none: int, v: int, node: int, later: bool) -> int:
    """From a node of any machine on, the first of v's family that is not in v's own block; or NONE."""
    has_left_block = node != v
    for _ in range(MOVES.family_reach):
        if node < none and node != v:
            if nodes[uint32(node), FAMILY] != nodes[uint32(v), FAMILY]:
                has_left_block = True
            elif has_left_block:
                return node
        node = nodes[uint32(node), AFTER if later else BEFORE]
        if node >= none:
            break
    return none


@portable
def _any_of_family(shop: FlexibleTables, nodes: Array, state: Array, v: int) -> int:
    """Another operation on a machine that can do v, of its family if one turns up; or NONE."""
    none = found = len(shop.job_of)
    for _ in range(MOVES.partner_draws):
        u = _draw(state, none)
        if u != v and option_of(shop, v, machine_of(shop, nodes, u)) >= 0:
            found = u
            if nodes[uint32(u), FAMILY] == nodes[uint32(v), FAMILY]:
                break
    return found


@portable
def _cheapest_place(shop: FlexibleTables, nodes: Array, v: int, near: int, leaving: int) -> int:
    """The key of the new place near a node that adds the least setup time, once `leaving` is gone; or -1."""
    none, family, (low, high) = len(shop.job_of), nodes[uint32(v), FAMILY], key_range(shop, nodes, v)
    setups, before = shop.setups[uint32(nodes[uint32(near), TABLE])], near
    for _ in range(MOVES.family_reach):
        if before > none or nodes[uint32(before), END] <= low:
            break
        before = nodes[uint32(before), BEFORE]
    least, key = NEVER, -1
    for _ in range(2 * MOVES.family_reach):
        after = nodes[uint32(before), AFTER]
        after = nodes[uint32(after), AFTER] if after == leaving else after
        if nodes[uint32(before), END] >= high:
            break
        if before != leaving and before != nodes[uint32(v), BEFORE]:
            previous = uint32(nodes[uint32(before), FAMILY])
            added = setups[previous, uint32(family)]
            if after < none:
                following = uint32(nodes[uint32(after), FAMILY])
                added += setups[uint32(family), following] - setups[previous, following]
            if added < least:
                least, key = added, max(nodes[uint32(before), END], low)
        if after > none:
            break
        before = after
    return key


@portable
def _fit_in(shop: FlexibleTables, network: Network, state: Array, v: int, trades: bool) -> int:
    nodes, own, option = network.nodes, machine_of(shop, network.nodes, v), -1
    first, stop = shop.option_starts[uint32(v)], shop.option_starts[uint32(v + 1)]
    for _ in range(MOVES.option_draws):
        drawn = first + _draw(state, stop - first)
        if option < 0 or shop.option_times[uint32(drawn)] < shop.option_times[uint32(option)]:
            option = drawn
    machine = shop.option_machines[uint32(option)]
    near = _on_machine(shop, network, option, nodes[uint32(v), END])
    u = v
    if trades and machine != own:
        u = _along(nodes, len(shop.job_of), near, _draw(state, 2) == 1, _draw(state, MOVES.most_passes))
        if u >= len(shop.job_of) or option_of(shop, u, own) < 0:
            return 0
    for entry in range(1 + (u != v)):
        key = _cheapest_place(shop, nodes, u if entry else v, v if entry else near, v if entry else u)
        if key < 0:
            return 0
        _plan(network, entry, u if entry else v, own if entry else machine, key)
    return 1 + (u != v)


@portable
def _move_block(shop: FlexibleTables, network: Network, state: Array, v: int, later: bool) -> int:
    nodes, none, family = network.nodes, len(shop.job_of), network.nodes[uint32(v), FAMILY]
    first, last, count = v, v, 1
    while (
        count < MOVES.most_operations
        and nodes[first, BEFORE] < none
        and nodes[nodes[first, BEFORE], FAMILY] == family
    ):
        first, count = nodes[first, BEFORE], count + 1
    while (
        count < MOVES.most_operations
        and nodes[last, AFTER] < none
        and nodes[nodes[last, AFTER], FAMILY] == family
    ):
        last, count = nodes[last, AFTER], count + 1
    edge = last if later else first
    passed = _along(nodes, none, edge, later, 1 + _draw(state, MOVES.most_passes // 2))
    if count == 1 or passed == edge:
        return 0
    key, machine = nodes[passed, END] - (not later), machine_of(shop, nodes, v)
    for entry in range(count):
        _plan(network, entry, first, machine, key)
        first = nodes[first, AFTER]
    return count


@portable
def _best_machine(
    shop: FlexibleTables, network: Network, state: Array, v: int, arrival: int, yielding: int
) -> tuple[int, int, int]:
    """The machine, key and end that promise the least end plus added setups, with some noise.

    The operation lets those go first that end within `yielding` quarters of its time after it arrives.
    """
    nodes, none, family = network.nodes, len(shop.job_of), network.nodes[uint32(v), FAMILY]
    least, best = NEVER, (0, 0, 0)
    for option in range(shop.option_starts[v], shop.option_starts[v + 1]):
        time = shop.option_times[option]
        key = arrival + (time * yielding >> 2)
        before = _on_machine(shop, network, option, key)
        before = nodes[v, BEFORE] if before == v else before
        after = nodes[v, AFTER] if nodes[before, AFTER] == v else nodes[before, AFTER]
        setups = shop.setups[nodes[before, TABLE]]
        setup = setups[nodes[before, FAMILY], family]
        end = max(arrival, nodes[before, END]) + setup + time
        score = end + _draw(state, state[TYPICAL_TIME] // 2 + 1)
        if after < none:
            score += setup + setups[family, nodes[after, FAMILY]] - nodes[after, SETUP]
        if score < least:
            least, best = score, (shop.option_machines[option], key, end)
    return best


@portable
def _move_job(
    shop: FlexibleTables, network: Network, state: Array, v: int, later: bool, reinsert: bool
) -> int:
    """Of a long job, only the operations around v."""
    nodes, job = network.nodes, shop.job_of[v]
    first = max(
        shop.firsts[job], min(v - MOVES.most_operations // 2, shop.firsts[job + 1] - MOVES.most_operations)
    )
    count = min(shop.firsts[job + 1] - first, MOVES.most_operations)
    distance = _draw(state, state[TYPICAL_TIME] << _draw(state, MOVES.shift_octaves + reinsert)) + 1
    distance = distance if later else -distance
    arrival = max(ready_times(shop, nodes, first)[2], nodes[first, END] - nodes[first, TIME] + distance)
    yielding = _draw(state, 5)
    for step in range(count):
        u = first + step
        machine, key = machine_of(shop, nodes, u), nodes[u, END] + distance
        if reinsert:
            machine, key, end = _best_machine(shop, network, state, u, arrival, yielding)
            arrival = end + shop.operation_rules[u, LAG]
        _plan(network, count - 1 - step if later else step, u, machine, key)  # so that none is in the way
    return count


@portable
def _pass_on_tool(shop: FlexibleTables, network: Network, state: Array, v: int, later: bool) -> int:
    nodes, (first, stop) = network.nodes, holds_of(shop, v)
    if first == stop:
        return 0
    hold = first + _draw(state, stop - first)
    passed = nodes[nodes[hold, AFTER if later else BEFORE], OWNER]
    stays = passed == len(shop.job_of) or _draw(state, 4) == 0  # it may still change its unit
    key = nodes[v, END] if stays else nodes[passed, END] - (not later)
    return _plan(network, 0, v, machine_of(shop, nodes, v), key)


@portable
def _draw_operation(nodes: Array, none: int, state: Array) -> int:
    v = _draw(state, none)
    for _ in range(state[FOCUS]):
        if (
            nodes[uint32(v), JOB_FLOW] + nodes[uint32(v), MACHINE_FLOW] + nodes[uint32(v), TOOL_FLOW]
            >= state[FOCUS_FLOW]
        ):
            break
        v = _draw(state, none)
    return v


@portable
def draw_move(shop: FlexibleTables, network: Network, state: Array, kind: int) -> int:
    nodes, none = network.nodes, len(shop.job_of)
    v, later = _draw_operation(nodes, none, state), _draw(state, 2) == 1
    own, end = machine_of(shop, nodes, v), nodes[uint32(v), END]
    if kind == SHIFT:
        passed = _along(nodes, none, v, later, 1 + _few(state))
        return 0 if passed == v else _plan(network, 0, v, own, nodes[uint32(passed), END] - (not later))
    if kind in (SHIFT_JOB, REINSERT_JOB):
        return _move_job(shop, network, state, v, later, kind == REINSERT_JOB)
    if kind == MOVE_BLOCK:
        return _move_block(shop, network, state, v, later)
    if kind in (FIT_IN, TRADE):
        return _fit_in(shop, network, state, v, kind == TRADE)
    if kind == PASS_ON_TOOL:
        return _pass_on_tool(shop, network, state, v, later)

    first = shop.option_starts[uint32(v)]
    option = first + _draw(state, shop.option_starts[uint32(v + 1)] - first)
    machine = shop.option_machines[uint32(option)]
    beside = (
        v
        if machine == own or kind == JUMP
        else _on_machine(shop, network, option, end - (nodes[uint32(v), TIME] >> 1))
    )
    if kind == REASSIGN:
        if machine == own:
            return 0
        key = nodes[uint32(_along(nodes, none, beside, later, _few(state))), END]
        key = (
            key if _draw(state, MOVES.most_passes) else 0
        )  # the very first place, which follows no operation
        return _plan(
            network, 0, v, machine, _without_dragging(shop, nodes, v, key) if _draw(state, 4) else key
        )
    if kind == JOIN_FAMILY:
        partner = _nearest_of_family(nodes, none, v, beside, later)
    elif kind == JUMP:
        partner = _any_of_family(shop, nodes, state, v)
    else:
        partner = _along(nodes, none, beside, later, (2 if machine == own else later * 1) + _few(state))
    if kind == EXCHANGE or (kind == JUMP and later):
        return _exchange(shop, network, v, partner)
    if partner == none:
        return 0
    return _plan(
        network, 0, v, machine_of(shop, nodes, partner), nodes[uint32(partner), END] - _draw(state, 2)
    )
