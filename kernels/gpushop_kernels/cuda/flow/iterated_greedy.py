"""What one thread of a search's group evaluates."""

from typing import NamedTuple

from ...model.arrays import Array
from ...model.iterated_greedy import CURSOR, LENGTH, WINDOW, WORK
from ...shared.iterated_greedy import position_of, tie_rank
from ...shared.portable import int64, portable, uint32
from ..iterated_greedy import Context, evaluate_targets, hand_in, next_draw, no_best, record
from ..layout import Constants, Own
from .paths import first_row, longest_paths, result_at
from .recurrence import in_lane, price
from .tables import FlowTables


class Scratch(NamedTuple):
    free_at: Array  # [machine, thread], unless they are in registers
    ends: Array  # [job, thread], if they are kept
    tails: Array  # see `paths`


@portable
def in_full(
    constants: Constants,
    shop: FlowTables,
    scratch: Scratch,
    own: Own,
    context: Context,
    search: int,
    thread: int,
) -> None:
    evaluate_targets(price, constants, shop, scratch, own, context, search, thread)


@portable
def _source(order: Array, state: Array, lane: int) -> int:
    if state[LENGTH] < len(order):
        return uint32(state[LENGTH])
    return uint32(position_of(order, (state[CURSOR] + lane) % len(order)))


@portable
def _judge(
    constants: Constants,
    shop: FlowTables,
    scratch: Scratch,
    own: Own,
    context: Context,
    search: int,
    lane: int,
    source: int,
) -> None:
    """The insertions of one job of the window, from their longest paths."""
    state, n = context.searches.state[search], shop.jobs
    slots, is_building = state[LENGTH] + 1, state[LENGTH] < n
    best, offset, size = no_best(source), next_draw(state) % slots, min(slots, n)
    for target in range(size if lane < (1 if is_building else n) else 0):
        if is_building or target != source:
            for o in range(len(own.point)):
                both = scratch.tails[result_at(constants, first_row(constants, shop, own, o), target)]
                length = in_lane(constants, own.times.dtype.type, both, lane % constants.lanes)
                own.point[o] = max(length - shop.offsets[o], 0)
            rank = lane * slots + tie_rank(target + (target > source), offset, slots)
            best = record(context, search, best, (target, lane), rank, own.point, size == n)
    hand_in(context, search, lane, best)


@portable
def by_paths(
    constants: Constants,
    shop: FlowTables,
    scratch: Scratch,
    own: Own,
    context: Context,
    search: int,
    thread: int,
) -> None:
    """All insertions of this thread's jobs of the window."""
    state, order = context.searches.state[search], context.searches.solutions[search, WORK]
    placed = order[: min(state[LENGTH] + 1, len(order))]
    for first in range(thread * constants.lanes, WINDOW, context.group * constants.lanes):
        sources = _source(order, state, first), _source(order, state, first + constants.lanes - 1)
        for o in range(len(shop.offsets) if first == 0 or state[LENGTH] == len(order) else 0):
            longest_paths(constants, shop, own, placed, sources, scratch.tails, o)
        for lane in range(constants.lanes):
            _judge(
                constants,
                shop,
                scratch,
                own,
                context,
                search,
                first + lane,
                int64(sources[1] if lane else sources[0]),
            )
