"""Heads and tails (Taillard 1990) in one thread: all insertions of a job, or of two, in O(nm).

The tails of a warp are [objective, position, quad, thread]: its threads touch consecutive quads, and each finds a
whole row from one address. A row has the tail of each machine, and then the longest path that starts at a release
date. In the end that word holds the result for its position.
"""

from ...model.arrays import Array
from ...shared.portable import int64, portable, uint32
from ..layout import NO_SETUPS, Constants, Own
from ..team import WARP
from ..words import QUAD, afresh, following, put_quad
from .recurrence import Pair, blocks, clear, costs, joined, larger, of_job, pair_row, releases, step, word_at
from .tables import SINK, FlowTables

MOST_KEPT_TIMES = 32  # of the moved job, in registers beside the free times; more are loaded for each target


@portable
def row_quads(machines: int) -> int:
    """Of one position, for a whole warp."""
    return (machines // QUAD + 1) * WARP


@portable
def first_row(constants: Constants, shop: FlowTables, own: Own, objective: int) -> int:
    rows = (own.column // WARP * len(own.point) + objective) * shop.jobs
    return uint32(rows * row_quads(constants.machines) + own.column % WARP)


@portable
def _row(constants: Constants, first: int, at: int) -> int:
    return int64(uint32(first + at * uint32(row_quads(constants.machines))))


@portable
def result_at(constants: Constants, first: int, at: int) -> int:
    quad = _row(constants, first, uint32(at)) + constants.machines // QUAD * WARP
    return quad * QUAD + constants.machines % QUAD


@portable
def _others(sources: Pair, at: int, here: int, behind: int) -> Pair:
    """The job at a position of the order without each source's job, from those at and behind it in the whole."""
    return behind if at >= sources[0] else here, behind if at >= sources[1] else here


@portable
def _sinks(constants: Constants, own: Own, jobs: Pair, factor: int) -> int:
    low, high = of_job(constants, own, jobs[0], SINK), of_job(constants, own, jobs[1], SINK)
    return own.times.dtype.type(joined(constants, own.times.dtype.type, low, high) * factor)


@portable
def _tail(constants: Constants, own: Own, later: int, k: int) -> int:
    return own.free_at[min(k, constants.machines - 1)] if k < constants.machines else later


@portable
def _put_tails(constants: Constants, own: Own, later: int, tails: Array, row: int) -> None:
    for quad in range(constants.machines // QUAD + 1):
        k = QUAD * quad
        four = (
            _tail(constants, own, later, k),
            _tail(constants, own, later, k + 1),
            _tail(constants, own, later, k + 2),
            _tail(constants, own, later, k + 3),
        )
        put_quad(tails, row + quad * WARP, four)


@portable
def _trace_tails(
    constants: Constants,
    shop: FlowTables,
    own: Own,
    order: Array,
    sources: Pair,
    tails: Array,
    objective: int,
) -> None:
    """For each position: the longest paths to a sink, from each machine being free for the job there."""
    word, free_at, at = own.times.dtype.type, own.free_at, uint32(len(order) - 1)
    first, factor = first_row(constants, shop, own, objective), shop.has_sinks[objective]
    later, here = word(0), uint32(order[at])
    clear(constants, free_at)
    _put_tails(constants, own, later, tails, _row(constants, first, at))
    while at:
        at = uint32(at - uint32(1))
        here, behind = uint32(order[at]), here
        jobs, before = _others(sources, at, here, behind), uint32(max(int64(at) - 1, 0))
        previous = _others(sources, before, uint32(order[before]), here)[
            0
        ]  # no result depends on it at position 0
        pair, tail = pair_row(constants, shop, previous, jobs[0]), _sinks(constants, own, jobs, factor)
        k = uint32(constants.machines)
        while k:
            k = uint32(k - uint32(1))
            lead, span = costs(constants, shop, own, pair, jobs, int64(k))
            tail = word(larger(constants, word, tail, free_at[k]) + span)
            if blocks(constants) and k:  # its entry frees the machine before
                tail = larger(constants, word, tail, free_at[k - 1])
            free_at[k] = word(tail + lead)
        later = larger(constants, word, later, word(releases(constants, own, jobs) + tail))
        _put_tails(constants, own, later, tails, _row(constants, first, at))


@portable
def _pass_machine(
    constants: Constants, shop: FlowTables, own: Own, pair: int, jobs: Pair, k: int, arrival: int
) -> Pair:
    """When a job enters a machine, and when it ends there."""
    word = own.times.dtype.type
    lead, span = costs(constants, shop, own, pair, jobs, k)
    entry = larger(constants, word, arrival, word(own.free_at[k] + lead))
    return entry, word(entry + span)


@portable
def _insert_blocking(
    constants: Constants,
    shop: FlowTables,
    own: Own,
    jobs: tuple[Pair, Pair],
    pairs: Pair,
    tails: Array,
    row: int,
    machines: Pair,
    paths: tuple[int, int, int],
) -> tuple[int, int, int]:
    """`_insert` in a blocking shop. The moved job is a machine ahead, since it leaves one as it enters the next."""
    word, (end, behind, through), last = own.times.dtype.type, paths, constants.machines - 1
    if machines[0] == 0 and machines[1] > 0:
        end = _pass_machine(constants, shop, own, pairs[0], jobs[0], 0, end)[1]
    for k in range(machines[0], machines[1]):
        left = end
        if k < last:
            left, end = _pass_machine(constants, shop, own, pairs[0], jobs[0], k + 1, end)
        if constants.setups == NO_SETUPS:
            through = larger(constants, word, through, word(left + word_at(constants, tails, row, k, WARP)))
            continue
        lead, span = costs(constants, shop, own, pairs[1], jobs[1], k)
        entry = max(behind, word(left + lead))
        behind = word(entry + span)
        if k:
            through = max(through, word(entry + word_at(constants, tails, row, k - 1, WARP)))
    if constants.setups != NO_SETUPS and machines[1] > last:
        through = max(through, word(behind + word_at(constants, tails, row, last, WARP)))
    return end, behind, through


@portable
def _insert(
    constants: Constants,
    shop: FlowTables,
    own: Own,
    jobs: tuple[Pair, Pair],
    pairs: Pair,
    tails: Array,
    row: int,
    machines: Pair,
    paths: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Carry three paths over a range of machines: to the moved job's end, to the next job's, and through to a sink."""
    word, (end, behind, through) = own.times.dtype.type, paths
    if blocks(constants):
        return _insert_blocking(constants, shop, own, jobs, pairs, tails, row, machines, paths)
    for k in range(machines[0], machines[1]):
        lead, span = costs(constants, shop, own, pairs[0], jobs[0], k)
        head = end = word(larger(constants, word, end, word(own.free_at[k] + lead)) + span)
        if constants.setups != NO_SETUPS:
            lead, span = costs(constants, shop, own, pairs[1], jobs[1], k)
            head = behind = word(max(behind, word(end + lead)) + span)
        through = larger(constants, word, through, word(head + word_at(constants, tails, row, k, WARP)))
    return end, behind, through


@portable
def longest_paths(
    constants: Constants,
    shop: FlowTables,
    own: Own,
    order: Array,
    sources: Pair,
    tails: Array,
    objective: int,
) -> None:
    """For each target: the longest path to a sink, with the job at each lane's source moved there."""
    word, free_at, last = own.times.dtype.type, own.free_at, uint32(len(order) - 1)
    first, factor = first_row(constants, shop, own, objective), shop.has_sinks[objective]
    _trace_tails(constants, shop, own, order, sources, tails, objective)
    moved, has_setups = (uint32(order[sources[0]]), uint32(order[sources[1]])), constants.setups != NO_SETUPS
    release, sink = releases(constants, own, moved), _sinks(constants, own, moved, factor)
    earlier, previous, at, upcoming = word(0), uint32(shop.jobs), uint32(0), uint32(order[0])
    half = constants.machines // (2 * QUAD) * QUAD
    clear(constants, free_at)
    while at <= last:
        ahead = min(following(at), last)
        if constants.machines > MOST_KEPT_TIMES:
            moved = afresh(moved[0]), afresh(moved[1])
        here, upcoming = upcoming, uint32(order[ahead])
        jobs = _others(sources, at, here, upcoming)
        into, out_of = (
            pair_row(constants, shop, previous, moved[0]),
            pair_row(constants, shop, moved[0], jobs[0]),
        )
        # The setup of the next job changes too, so with setups the heads run one job further.
        row, next_sink = (
            _row(constants, first, ahead if has_setups else at),
            _sinks(constants, own, jobs, factor),
        )
        paths = (
            release,
            releases(constants, own, jobs),
            word_at(constants, tails, row, constants.machines, WARP),
        )
        # In two parts, since the compiler unrolls no loop as long as the whole can be.
        paths = _insert(constants, shop, own, (moved, jobs), (into, out_of), tails, row, (0, half), paths)
        paths = _insert(
            constants, shop, own, (moved, jobs), (into, out_of), tails, row, (half, constants.machines), paths
        )
        end, behind, through = paths
        if has_setups:
            through = max(through, word(behind + next_sink)) if at < last else word(0)
        longest = larger(constants, word, larger(constants, word, earlier, through), word(end + sink))
        if at < last:
            ends, _ = step(constants, shop, own, pair_row(constants, shop, previous, jobs[0]), jobs)
            earlier = larger(constants, word, earlier, word(ends + next_sink))
        tails[result_at(constants, first, at)] = longest
        previous, at = jobs[0], following(at)
