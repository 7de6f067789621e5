"""A lower bound of a flexible job shop's makespan. It leaves out setups and breaks, which only add time."""

import numpy as np

from gpushop_kernels.model.families import first_equal
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.polling import poll, polled
from gpushop_kernels.model.ragged import Ragged

LOOKS = 10**7  # at options, over all the sets of machines that are tried


def heads_and_tails(data: FlexibleData, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With these times and no waiting: each operation's earliest start, and the time from its end to the last."""
    lags, firsts, job_of = data.rules.lags, data.firsts, data.job_of
    done = np.r_[0, (times + lags).cumsum()]
    last_lags = lags[firsts[1:] - 1]
    lengths = done[firsts[1:]] - done[firsts[:-1]] - last_lags
    arrivals, rests = data.release.astype(done.dtype), np.zeros(data.jobs, done.dtype)
    for assemblies, parts in polled(reversed(data.rules.assembly_levels)):
        np.maximum.at(arrivals, assemblies, arrivals[parts] + lengths[parts] + last_lags[parts])
    for assemblies, parts in polled(data.rules.assembly_levels):
        np.maximum.at(rests, parts, last_lags[parts] + lengths[assemblies] + rests[assemblies])
    within = done[:-1] - done[firsts[job_of]]
    return arrivals[job_of] + within, (lengths + rests)[job_of] - within - times


def _shared_load(
    groups: Ragged, counts: np.ndarray, heads: np.ndarray, times: np.ndarray, tails: np.ndarray
) -> int:
    """Each group of operations shares so many machines or tools, between its least head and its least tail."""
    used = groups.lengths > 0
    if not used.any():
        return 0
    starts, operations = groups.starts[:-1][used], groups.values
    spans = -(-np.add.reduceat(times[operations], starts) // counts[used])
    return int(
        (
            np.minimum.reduceat(heads[operations], starts)
            + spans
            + np.minimum.reduceat(tails[operations], starts)
        ).max()
    )


def option_sets(data: FlexibleData) -> np.ndarray:
    """[operation]: the first operation with the same machines, by a hash."""
    keys = np.random.default_rng(0).integers(1 << 62, size=data.machines)
    return first_equal(np.add.reduceat(keys[data.options.values], data.options.starts[:-1]))


def lower_bound(data: FlexibleData) -> int:
    """The longest chain of operations, or the work that only a set of machines, or only with a tool, can do."""
    times, options, needs = data.shortest, data.options, data.rules.needs
    heads, tails = heads_and_tails(data, times)
    poll()
    fixed = np.flatnonzero(options.lengths == 1)
    by_machine = Ragged.grouped(options.values[options.starts[fixed]], fixed, data.machines)
    by_tool = Ragged.grouped(needs.values, needs.owners, len(data.rules.tools))
    bounds = [
        int((heads + times + tails).max()),
        _shared_load(by_machine, np.ones(data.machines, np.int64), heads, times, tails),
        _shared_load(by_tool, data.rules.tools, heads, times, tails),
    ]
    poll()
    examples = np.unique(option_sets(data)[options.lengths > 1])
    smallest = examples[np.argsort(options.lengths[examples], kind="stable")][: 1 + LOOKS // len(data.times)]
    for machines in polled([np.flatnonzero(np.bincount(options.values)), *map(options.row, smallest)]):
        inside = np.zeros(data.machines, bool)
        inside[machines] = True
        own = np.flatnonzero(np.logical_and.reduceat(inside[options.values], options.starts[:-1]))
        bounds.append(
            _shared_load(Ragged(np.array([0, len(own)]), own), np.array([len(machines)]), heads, times, tails)
        )
    return max(bounds)
