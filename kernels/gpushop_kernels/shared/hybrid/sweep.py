"""One sweep of list scheduling through all stages, forwards or on the mirrored shop.

Taking a schedule's operations by start time never lengthens it (without setups), and it deals the
machines out afresh. So sweeps back and forth close gaps that no single move can.
"""

from ...model.annealing import SWEEPS, AnnealingScratch, AnnealingTables
from ...model.arrays import Array
from ..portable import portable, uint32


@portable
def _sort(keys: Array) -> None:
    for at in range(1, len(keys)):
        key, slot = keys[uint32(at)], at
        while slot and key < keys[uint32(slot - 1)]:
            keys[uint32(slot)] = keys[uint32(slot - 1)]
            slot -= 1
        keys[uint32(slot)] = key


@portable
def _bring_forward(keys: Array, source: int, target: int) -> None:
    key = keys[source]
    for at in range(source, target, -1):
        keys[uint32(at)] = keys[uint32(at - 1)]
    keys[target] = key


@portable
def _plain_stage(
    shop: AnnealingTables, work: AnnealingScratch, keys: Array, stage: int, patience: int
) -> None:
    """The machines are interchangeable, so only their free times matter. They are kept sorted."""
    free, arrivals, times, mask = work.machines[0], work.arrivals, shop.times[stage], (1 << shop.bits) - 1
    for at in range(len(keys)):
        if patience and arrivals[uint32(keys[at] & mask)] > free[0]:
            best, least = at, 1 << 62
            for other in range(at, min(at + SWEEPS.lookahead, len(keys))):
                key = keys[uint32(other)]
                cost = 32 * max(free[0], arrivals[uint32(key & mask)]) + patience * (key >> shop.bits)
                best, least = (other, cost) if cost < least else (best, least)
            _bring_forward(keys, best, at)
        job = uint32(keys[uint32(at)] & mask)
        if times[job]:
            end = arrivals[job] = max(free[0], arrivals[job]) + times[job]
            for k in range(1, shop.counts[stage]):
                free[uint32(k - 1)], end = min(free[uint32(k)], end), max(free[uint32(k)], end)
            free[uint32(shop.counts[stage] - 1)] = end
        keys[uint32(at)] = arrivals[job] << shop.bits | job


@portable
def _stage_with_setups(
    shop: AnnealingTables, work: AnnealingScratch, keys: Array, stage: int, patience: int, backwards: bool
) -> int:
    """Returns the setup time. Backwards, a setup is only roughly the mirror of what it is forwards."""
    free, last, arrivals, times = work.machines[0], work.machines[1], work.arrivals, shop.times[stage]
    mask, setups, total, waits = (1 << shop.bits) - 1, shop.setups[stage], 0, 0 if backwards else shop.waits
    for at in range(len(keys)):
        best, least, machine, start, spent = at, 1 << 62, -1, 0, 0
        for other in range(at, min(at + (SWEEPS.lookahead if patience else 1), len(keys))):
            job, delay = uint32(keys[uint32(other)] & mask), patience * (keys[uint32(other)] >> shop.bits)
            if not times[job]:
                best, machine = other, -1
                break
            for k in range(shop.counts[stage]):
                before = job if last[k] < 0 else uint32(last[k])
                setup = setups[job, before] if backwards else setups[before, job]
                ready = max(free[k] + setup, arrivals[job] + setup * waits)
                cost = 32 * ready + delay
                if cost < least or (cost == least and other == best and free[k] < free[machine]):
                    best, least, machine, start, spent = other, cost, k, ready, setup
        _bring_forward(keys, best, at)
        job = uint32(keys[at] & mask)
        if machine >= 0:
            arrivals[job] = free[machine] = start + times[job]
            last[machine], total = job, total + spent
        keys[at] = arrivals[job] << shop.bits | job
    return total


@portable
def sweep(
    shop: AnnealingTables, work: AnnealingScratch, keys: Array, backwards: bool, pull: int, patience: int
) -> tuple[int, int]:
    """Schedule by the priorities in `keys`, and leave the end times there. Returns makespan and setup time.

    `pull` draws each priority so many sixteenths towards the job's arrival. With `patience`, a machine
    takes a later job if it can start that sooner, by `patience` thirty-seconds of the gap in priority.
    """
    (stages, n), mask, setup_time, makespan = keys.shape, (1 << shop.bits) - 1, 0, 0
    for job in range(n):
        work.arrivals[job] = 0 if backwards else shop.release[job]
    for done in range(stages):
        stage = stages - 1 - done if backwards else done
        row = keys[stage]
        for at in range(n if pull and done else 0):
            row[at] += (
                (work.arrivals[uint32(row[at] & mask)] - (row[at] >> shop.bits)) * pull >> 4 << shop.bits
            )
        _sort(row)
        for k in range(shop.counts[stage]):
            work.machines[0, k], work.machines[1, k] = 0, -1
        if len(shop.setups):
            setup_time += _stage_with_setups(shop, work, row, stage, patience, backwards)
        else:
            _plain_stage(shop, work, row, stage, patience)
    for job in range(n):
        makespan = max(makespan, work.arrivals[job])
    return makespan, setup_time


@portable
def mirror(shop: AnnealingTables, source: Array, target: Array) -> None:
    """End times become the start times of the mirrored schedule, up to a constant. It may work in place."""
    (stages, n), mask = source.shape, (1 << shop.bits) - 1
    for stage in range(stages):
        for at in range((n + 1) // 2):
            a, b = source[stage, uint32(at)], source[stage, uint32(n - 1 - at)]
            target[stage, uint32(at)], target[stage, uint32(n - 1 - at)] = (
                2 * (b & mask) - b,
                2 * (a & mask) - a,
            )
