"""Greedy first solutions of many flavours for a flexible job shop."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.flexible import FlexibleData

from ...operators.flexible import assigned_greedily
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


CONSTRUCTION = ConstructionParams()


def constructed(rng: np.random.Generator, data: FlexibleData, count: int) -> np.ndarray:
    """The first has the least total workload."""
    job_of, done, each = data.tables.job_of, np.r_[0, data.shortest.cumsum()], (count, 1)
    remaining = done[data.firsts[job_of + 1]] - done[:-1]
    least, most = CONSTRUCTION.least_noise, CONSTRUCTION.most_noise_per_job * data.jobs + 1
    noise = (remaining.max() + 1) * log_uniform(rng, least, most, each)
    dates = np.where(rng.random(each) < CONSTRUCTION.due_date_chance, data.due, data.release)
    priorities = (dates + noise * rng.random((count, data.jobs)))[:, job_of] - remaining
    by_load = rng.random(each) < CONSTRUCTION.workload_chance
    by_time = np.exp(rng.uniform(*CONSTRUCTION.log_time_weights, each))
    by_time[0] = 2.0 * data.horizon + 1  # outweighs any start
    return assigned_greedily(data, np.argsort(priorities, axis=1, kind="stable"), by_load, by_time)
