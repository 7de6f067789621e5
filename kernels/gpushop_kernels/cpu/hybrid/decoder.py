"""The decoder (see `model.hybrid`) on sixteen orders at once. Lanes never branch apart: choices are blends."""

from ...model.arrays import Array
from ..jit import inline, routine
from ..objectives import SETUP_ROW, tally, write_values
from ..simd import Vec, bits, convert, get, maximum, minimum, pick, put, splat, where
from .tables import HybridScratch, HybridTables

STEPS_PER_KEY = 64  # of an insertion sort, from which on merge exchange is quicker at any number of jobs


@inline
def _merge_exchange(keys: Array, length: int) -> None:
    """Batcher's sorting network, as Knuth's algorithm 5.2.2 M, with his letters."""
    top = 1
    while 2 * top < length:
        top *= 2
    p = top
    while p:
        q, r, d = top, 0, p
        while d:
            for at in range(length - d):
                if at & p == r:
                    first, second = get(keys, at), get(keys, at + d)
                    put(keys, at, minimum(first, second))
                    put(keys, at + d, maximum(first, second))
            q, r, d = q >> 1, p, q - p
        p >>= 1


@inline
def _sort(keys: Array, length: int) -> None:
    """Insertion sort until no lane moves. Jobs leave a stage nearly in the order they came, unless many skip it."""
    steps_left = STEPS_PER_KEY * length
    for at in range(1, length):
        key, slot = get(keys, at), at
        while slot and bits(key < get(keys, slot - 1)):
            put(keys, slot, maximum(key, get(keys, slot - 1)))
            key, slot = minimum(key, get(keys, slot - 1)), slot - 1
        put(keys, slot, key)
        steps_left -= at - slot
        if steps_left < 0:
            _merge_exchange(keys, length)
            return


@inline
def _look_up_jobs(shop: HybridTables, work: HybridScratch, length: int) -> None:
    for at in range(length):
        put(work.places, at, get(work.keys, at) & splat(work.keys, (1 << shop.bits) - 1))
    for at in range(length):
        put(work.queue, at, pick(work.jobs, work.places, at))


@inline
def _exchange(rows: Array, first: int, second: int, mask: Vec) -> None:
    a, b = get(rows, first), get(rows, second)
    put(rows, first, where(mask, b, a))
    put(rows, second, where(mask, a, b))


@inline
def _dispatch(shop: HybridTables, work: HybridScratch, machines: int, at: int, length: int, now: Vec) -> Vec:
    """Bring the waiting job of the least rank to position `at`. Those not yet arrived stay sorted."""
    keys, shift = work.keys, splat(work.keys, shop.bits)
    earliest = get(work.free, 0)
    for machine in range(1, machines):
        earliest = minimum(earliest, get(work.free, machine))
    now = maximum(now, maximum(earliest, get(keys, at) >> shift))
    limit = (now + splat(now, 1)) << shift
    for other in range(at + 1, length):
        waiting = get(keys, other) < limit
        if not bits(waiting):
            break
        ahead = waiting & (get(work.ranked, other) < get(work.ranked, at))
        _exchange(keys, at, other, ahead)
        _exchange(work.ranked, at, other, ahead)
        _exchange(work.spans, at, other, ahead)
        _exchange(work.queue, at, other, ahead)
    return now


@inline
def _run_stage(shop: HybridTables, work: HybridScratch, stage: int, length: int) -> None:
    keys, free, machines = work.keys, work.free, shop.counts[stage]
    zero, shift, places = splat(keys, 0), splat(keys, shop.bits), splat(keys, (1 << shop.bits) - 1)
    ranked, with_setups, now = stage > 0 and len(shop.ranks) > 0, len(shop.setups) > 0, zero
    for machine in range(machines):
        put(free, machine, zero)
        put(work.last, machine, splat(keys, shop.jobs * shop.jobs))
    for at in range(length):
        put(work.spans, at, pick(shop.times[stage], work.queue, at))
        if ranked:
            put(work.ranked, at, pick(shop.ranks[stage], work.queue, at) << shift | get(keys, at) & places)
    for at in range(length):
        if not shop.is_wanted[0]:
            break
        if ranked:
            now = _dispatch(shop, work, machines, at, length, now)
        arrival, span, job = get(keys, at) >> shift, get(work.spans, at), convert(keys, get(work.queue, at))
        start, chosen, spent = maximum(get(free, 0), arrival), zero, zero
        if with_setups:
            for machine in range(machines):
                put(work.places, machine, get(work.last, machine) + job)
            for machine in range(machines):
                setup = pick(shop.setups[stage], work.places, machine)
                ready = maximum(get(free, machine) + setup, arrival + (setup & splat(keys, shop.waits)))
                sooner = (ready < start) | (splat(keys, machine) == zero)
                start, spent = where(sooner, ready, start), where(sooner, setup, spent)
                chosen = where(sooner, splat(keys, machine), chosen)
        else:
            for machine in range(1, machines):
                ready = maximum(get(free, machine), arrival)
                start, chosen = minimum(start, ready), where(ready < start, splat(keys, machine), chosen)
        skips = span == zero
        end, chosen = where(skips, arrival, start + span), where(skips, splat(keys, -1), chosen)
        for machine in range(machines):
            put(free, machine, where(chosen == splat(keys, machine), end, get(free, machine)))
        if with_setups:
            row = job * splat(keys, shop.jobs)
            for machine in range(machines):
                put(work.last, machine, where(chosen == splat(keys, machine), row, get(work.last, machine)))
            spent = convert(work.totals, where(skips, zero, spent))
            put(work.totals, SETUP_ROW, get(work.totals, SETUP_ROW) + spent)
        put(keys, at, end << shift | get(keys, at) & places)


@routine
def decode(shop: HybridTables, work: HybridScratch, length: int, values: Array) -> None:
    """Evaluate the orders in work.jobs[:length], as many as `values` has room for."""
    keys, shift = work.keys, splat(work.keys, shop.bits)
    if shop.backwards:
        for at in range(length // 2):
            _exchange(work.jobs, at, length - 1 - at, shift == shift)
    for row in range(len(work.totals)):
        put(work.totals, row, splat(work.totals, 0))
    for at in range(length):
        arrival = pick(shop.release, work.jobs, at) if shop.released else splat(keys, 0)
        put(keys, at, arrival << shift | splat(keys, at))
        put(work.queue, at, get(work.jobs, at))
    for stage in range(len(shop.counts)):
        if stage:
            _sort(keys, length)
            _look_up_jobs(shop, work, length)
        _run_stage(shop, work, stage, length)
    latest = splat(keys, 0)
    for at in range(length):
        put(keys, at, get(keys, at) >> shift)
        latest = maximum(latest, get(keys, at))
    put(work.free_at, 0, latest)
    tally(shop, work, keys, work.queue, 0, length)
    write_values(work, values, 0, len(values))
