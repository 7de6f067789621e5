"""Work that pauses over breaks. A cursor is any of the machine's rows of `breaks`; a near one saves steps."""

from ...model.arrays import Array
from ...model.flexible import BREAK_END, BREAK_START
from ..portable import portable, uint32


@portable
def working_moment(breaks: Array, cursor: int, time: int) -> tuple[int, int]:
    """The first from `time` on, and the cursor of the next break."""
    while time < breaks[uint32(cursor - 1), BREAK_END]:
        cursor -= 1
    while breaks[uint32(cursor), BREAK_START] <= time:
        time = max(time, breaks[uint32(cursor), BREAK_END])
        cursor += 1
    return time, cursor


@portable
def finish(breaks: Array, cursor: int, begin: int, arrival: int, setup: int, time: int) -> tuple[int, int]:
    """The end of an operation whose setup may run from `begin` on, and a cursor near it."""
    end = max(begin + setup, arrival) + time
    if breaks[uint32(cursor - 1), BREAK_END] <= begin and end < breaks[uint32(cursor), BREAK_START]:
        return end, cursor
    end = begin
    for is_processing in range(2):
        end, cursor = working_moment(breaks, cursor, max(end, arrival) if is_processing else end)
        end += time if is_processing else setup
        while breaks[uint32(cursor), BREAK_START] < end:
            end += breaks[uint32(cursor), BREAK_END] - breaks[uint32(cursor), BREAK_START]
            cursor += 1
    return end, cursor


@portable
def start_before(breaks: Array, cursor: int, end: int, work: int) -> int:
    """The latest moment from which so much work is done by `end`. The cursor is the one that `finish` returned."""
    start = end - work
    while start < breaks[uint32(cursor - 1), BREAK_END]:
        cursor -= 1
        start -= breaks[uint32(cursor), BREAK_END] - breaks[uint32(cursor), BREAK_START]
    return start
