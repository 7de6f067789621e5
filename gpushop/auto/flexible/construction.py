"""Greedy first solutions of many flavours for a plain flexible job shop."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.polling import polled
from gpushop_kernels.model.ragged import Ragged

from ...operators.flexible import from_keys, processing_times
from ...operators.weights import log_uniform


@dataclass(frozen=True)
class ConstructionParams:
    # Each job's priority gets noise, in units of the longest job. The least gives most work remaining, and
    # the most, which grows with the jobs, takes them one after another.
    least_noise: float = 0.03
    most_noise_per_job: float = 2 / 3
    due_date_chance: float = 0.5  # that a solution goes by due dates, and not by release dates
    workload_chance: float = 0.25  # that it balances workloads, and not end times
    log_time_weights: tuple[float, float] = -1, 3.5  # from the earliest end to nearly the shortest time
    johnson_noise: float = 0.05  # the deviation of the logarithm of a half's work
    spacings: tuple[float, float] = 0.5, 8  # between one job and the next, in a job's mean work on a machine
    wave_jobs: int = 20  # for each machine: enough to keep it busy, and few enough that early jobs end early


CONSTRUCTION = ConstructionParams()


def _assigned(data: FlexibleData, order: np.ndarray, by_load: np.ndarray, by_time: np.ndarray) -> np.ndarray:
    """Solutions that take the operations in order [solution, position].

    Each gets the machine with the least start, or with `by_load` workload, plus 1 + `by_time` times its time.
    """
    rows, machines, starts = np.arange(len(order)), np.empty(order.shape, np.uint16), data.options.starts
    job_free = np.tile(data.release, (len(rows), 1))
    free, loads = np.zeros((2, len(rows), data.machines), np.int64)
    places = np.arange(data.options.lengths.max())
    for operation in polled(order.T):
        options = np.minimum(starts[operation, None] + places, starts[operation + 1, None] - 1)
        able = rows[:, None], data.options.values[options]
        times = data.times[options]
        job = data.job_of[operation]
        begins = np.maximum(job_free[rows, job, None], free[able])
        best = rows, (np.where(by_load, loads[able], begins) + (1 + by_time) * times).argmin(axis=1)
        machines[rows, operation] = machine = able[1][best]
        job_free[rows, job] = free[rows, machine] = begins[best] + times[best]
        loads[rows, machine] += times[best]
    return np.c_[machines, data.job_of[order]].astype(np.uint16)


def constructed(rng: np.random.Generator, data: FlexibleData, count: int) -> np.ndarray:
    """The first has the least total workload."""
    job_of, done, each = data.job_of, np.r_[0, data.shortest.cumsum()], (count, 1)
    remaining = done[data.firsts[job_of + 1]] - done[:-1]
    least, most = CONSTRUCTION.least_noise, CONSTRUCTION.most_noise_per_job * data.jobs + 1
    noise = (remaining.max() + 1) * log_uniform(rng, least, most, each)
    dates = np.where(rng.random(each) < CONSTRUCTION.due_date_chance, data.due, data.release)
    priorities = (dates + noise * rng.random((count, data.jobs)))[:, job_of] - remaining
    by_load = rng.random(each) < CONSTRUCTION.workload_chance
    by_time = np.exp(rng.uniform(*CONSTRUCTION.log_time_weights, each))
    by_time[0] = 2.0 * data.horizon + 1  # outweighs any start
    return _assigned(data, np.argsort(priorities, axis=1, kind="stable"), by_load, by_time)


def by_johnson(rng: np.random.Generator, data: FlexibleData, count: int) -> np.ndarray:
    """Jobs in the order of Johnson's rule, on the two halves of their routes.

    Where most jobs pass one group of machines and then another, no local search finds that order by itself.
    """
    job_of, done = data.job_of, np.r_[0, data.shortest.cumsum()]
    firsts, stops = data.firsts[:-1], data.firsts[1:]
    halves = np.diff(done[[firsts, (firsts + stops) // 2, stops]], axis=0)
    early, late = halves[:, None] * np.exp(rng.normal(0, CONSTRUCTION.johnson_noise, (2, count, data.jobs)))
    places = np.lexsort((np.where(early < late, early, -late), early >= late), axis=1).argsort(axis=1)
    spacing = log_uniform(rng, *CONSTRUCTION.spacings, (count, 1)) * done[-1] / data.jobs / data.machines
    priorities = (data.release + spacing * places)[:, job_of] + done[:-1] - done[firsts[job_of]]
    no = np.zeros((count, 1), bool)
    return _assigned(data, np.argsort(priorities, axis=1, kind="stable"), by_load=no, by_time=no)


def _quickest(data: FlexibleData) -> Ragged:
    """[operation]: the machines on which it takes the least time."""
    options = np.flatnonzero(data.times == data.shortest.repeat(data.options.lengths))
    return Ragged(np.searchsorted(options, data.options.starts), data.options.values[options])


def in_waves(data: FlexibleData) -> np.ndarray:
    """One solution, without a loop over the operations. The jobs start in waves by date, and a wave goes step by step.

    Each operation takes its quickest machine, and the jobs take turns at equally quick ones.
    """
    quickest = _quickest(data)
    machines = quickest.values[quickest.starts[:-1] + data.job_of % quickest.lengths]
    order = np.lexsort((data.due, data.release))
    lengths = np.diff(data.firsts)[order]
    waves = order.argsort() // (CONSTRUCTION.wave_jobs * data.machines)
    for assemblies, parts in reversed(data.rules.assembly_levels):
        np.maximum.at(waves, assemblies, waves[parts] + 1)
    jobs = order.repeat(lengths)
    steps = np.arange(data.operations) - (lengths.cumsum() - lengths).repeat(lengths)
    sequence = jobs[np.argsort(waves[jobs] * lengths.max() + steps, kind="stable")]
    return mended(data, np.r_[machines, sequence][None].astype(np.uint16))


def on_quickest_machines(data: FlexibleData, solution: np.ndarray) -> np.ndarray:
    """The same sequence with the least total workload."""
    quickest = _quickest(data)
    machines = quickest.values[quickest.starts[:-1]]
    return mended(data, np.r_[machines, solution[data.operations :]][None].astype(np.uint16))


def in_step(data: FlexibleData, solution: np.ndarray) -> np.ndarray:
    """The same machines, with all jobs advancing in proportion. That suits jobs nearly as long as the schedule."""
    times = processing_times(data, solution[None])[0]
    done = np.r_[0, times.cumsum()]
    lengths = np.maximum(np.diff(done[data.firsts]), 1)
    shares = (done[:-1] + times / 2 - done[data.firsts[data.job_of]]) / lengths[data.job_of]
    return from_keys(data, solution[None, : data.operations], shares[None])
