"""One step of a network (see `model.network`) in one scenario."""

from ..model.arrays import Array
from ..model.flexible import NEVER
from ..model.network import (
    CLOCK,
    FACTOR_BITS,
    FIRST_ARRIVAL,
    FIRST_SET,
    FIRST_TOOL,
    FIRST_WAIT,
    KEY,
    KEY_BITS,
    LAG,
    MACHINE,
    SETUP,
    TIME,
    UNITS,
    NetworkTables,
)
from .flexible.calendar import finish, start_before
from .portable import portable, uint32

KEY_MASK = (1 << KEY_BITS) - 1
MIXER = 0x45D9F3B  # of a common 32-bit hash. A key times this stays within 63 bits


@portable
def factor_index(step_key: int, scenario_key: Array) -> Array:
    """For one scenario, or for an array of them."""
    mixed = (step_key ^ scenario_key) * MIXER & KEY_MASK
    mixed = (mixed ^ mixed >> KEY_BITS // 2) * MIXER & KEY_MASK
    mixed = (mixed ^ mixed >> KEY_BITS // 2) * MIXER & KEY_MASK
    return mixed >> KEY_BITS - FACTOR_BITS


@portable
def _latest(links: Array, first: int, stop: int, state: Array, own: int) -> int:
    latest = 0
    while first < stop:
        latest = max(latest, state[uint32(links[uint32(first), CLOCK]), own] + links[uint32(first), LAG])
        first += 1
    return latest


@portable
def _first_free(links: Array, tool: int, state: Array, own: int) -> int:
    """When a unit is."""
    first, earliest = links[uint32(tool), CLOCK], NEVER
    for unit in range(first, first + links[uint32(tool), UNITS]):
        earliest = min(earliest, state[uint32(unit), own])
    return earliest


@portable
def _last_free(links: Array, tool: int, state: Array, own: int, held_from: int) -> int:
    """The clock of the tool's unit that is the last to fall free by `held_from`."""
    first, taken, latest = links[uint32(tool), CLOCK], 0, -1
    for unit in range(first, first + links[uint32(tool), UNITS]):
        if latest < state[uint32(unit), own] <= held_from:
            taken, latest = unit, state[uint32(unit), own]
    return taken


@portable
def take_step(network: NetworkTables, step: int, state: Array, own: int, key: int) -> None:
    """`state` is [row, scenario], of which this scenario has the column `own`."""
    steps, links, row, own = network.steps, network.links, uint32(step), uint32(own)
    begin = _latest(links, steps[row, FIRST_WAIT], steps[row, FIRST_ARRIVAL], state, own)
    arrival = _latest(links, steps[row, FIRST_ARRIVAL], steps[row, FIRST_TOOL], state, own)
    for tool in range(steps[row, FIRST_TOOL], steps[row, FIRST_SET]):
        begin = max(begin, _first_free(links, tool, state, own))
    time = steps[row, TIME] * network.factors[uint32(factor_index(steps[row, KEY], key))]
    cursor = uint32(network.first_cursor + steps[row, MACHINE])
    end, state[cursor, own] = finish(
        network.breaks, state[cursor, own], begin, arrival, steps[row, SETUP], time
    )
    for tool in range(steps[row, FIRST_TOOL], steps[row, FIRST_SET]):
        setup_start = start_before(network.breaks, state[cursor, own], end, steps[row, SETUP] + time)
        held_from = begin if network.chooses_units_early else setup_start
        state[uint32(_last_free(links, tool, state, own, held_from)), own] = end
    link, stop = steps[row, FIRST_SET], steps[uint32(step + 1), FIRST_WAIT]
    while link < stop:
        state[uint32(links[uint32(link), CLOCK]), own] = end
        link += 1
