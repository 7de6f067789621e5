"""The recurrence of a blocking or no-wait shop, a job at a time: each machine there depends on the next."""

from collections.abc import Iterator

from ...model.arrays import Array
from ...model.flow import BLOCKING
from ...model.polling import polled
from .recurrence import chain, predecessors
from .tables import FlowTables


def _costs(shop: FlowTables, previous: Array, jobs: Array) -> tuple[Array, Array]:
    """[machine, schedule]: the time that can pass before the job arrives, and the time that needs the job."""
    times = shop.times[:, jobs]
    if shop.setups is None:
        return 0, times
    setups = shop.setups[:, previous, jobs]
    return (setups, times) if shop.anticipatory else (0, setups + times)


def append(shop: FlowTables, free_at: Array, previous: Array, jobs: Array) -> Array:
    """When each schedule's new job leaves each machine. Both that and `free_at` are [machine, schedule]."""
    lead, spans = _costs(shop, previous, jobs)
    ends = chain(shop.xp, free_at + lead, spans, shop.release[jobs])
    if shop.transfer == BLOCKING:  # it leaves a machine as it enters the next
        ends[:-1] = (ends - spans)[1:]
        return ends
    passed = spans.cumsum(axis=0, dtype=spans.dtype)  # the last end stays, and the others close up to it
    return ends[-1] - passed[-1] + passed


def heads(shop: FlowTables, jobs: Array) -> Iterator[Array]:
    """For jobs [position, schedule]: when the machines are free before each position, and after the last."""
    free_at = shop.xp.zeros((len(shop.times), jobs.shape[1]), shop.times.dtype)
    yield free_at
    for previous, own in polled(zip(predecessors(shop, jobs), jobs, strict=False)):
        free_at = append(shop, free_at, previous, own)
        yield free_at


def job_ends(shop: FlowTables, jobs: Array) -> Array:
    """[position, schedule]"""
    return shop.xp.stack([free_at[-1].copy() for free_at in heads(shop, jobs)][1:])


def _blocking_tails(shop: FlowTables, jobs: Array, sinks: Array) -> tuple[Array, Array]:
    """For each position and two beyond: the longest paths from each machine being free, and from a release date."""
    xp, previous = shop.xp, predecessors(shop, jobs)
    tails = xp.zeros((len(jobs) + 2, len(shop.times), jobs.shape[1]), xp.int64)
    later = xp.zeros_like(tails[:, 0])
    for at in polled(reversed(range(len(jobs)))):
        lead, spans = _costs(shop, previous[at], jobs[at])
        behind = tails[at + 1]
        from_entry = chain(xp, behind[::-1], spans[::-1].astype(xp.int64), sinks[jobs[at]])[::-1]
        from_entry[1:] = xp.maximum(from_entry[1:], behind[:-1])  # its entry frees the machine before
        tails[at] = from_entry + lead
        later[at] = xp.maximum(later[at + 1], shop.release[jobs[at]] + from_entry[0])
    return tails, later


def blocking_lengths(shop: FlowTables, jobs: Array, own: Array, sinks: Array) -> Array:
    """[position, order]: the longest path into `sinks`, with the order's own job before that position."""
    xp, previous = shop.xp, predecessors(shop, jobs)
    tails, later = _blocking_tails(shop, jobs, sinks)
    lengths, earlier = [], xp.zeros(len(own), xp.int64)
    for at, free_at in enumerate(heads(shop, jobs)):
        if at:
            earlier = xp.maximum(earlier, free_at[-1] + sinks[jobs[at - 1]])
        inserted = append(shop, free_at, previous[at], own)
        longest = xp.maximum(earlier, inserted[-1] + sinks[own])
        if at < len(jobs):  # the next job's setup changes, so the heads run one job further
            behind = append(shop, inserted, own, jobs[at])
            through = xp.maximum((behind + tails[at + 1]).max(axis=0), later[at + 1])
            longest = xp.maximum(longest, xp.maximum(through, behind[-1] + sinks[jobs[at]]))
        lengths.append(longest)
    return xp.stack(lengths)
