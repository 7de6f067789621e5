"""Operators on flexible job shop solutions: rows of a machine assignment and an operation sequence."""

from typing import Any

import numpy as np

from gpushop_kernels.array.flexible import operations_in_order
from gpushop_kernels.model.flexible import FlexibleData

from .crossover import fill_in, segments
from .mutation import invert, shift

BLEND_SHARES = 0.25, 0.75  # of the first parent: nearer to either, a local search would return to it


def random_machines(rng: np.random.Generator, data: FlexibleData, operations: np.ndarray) -> np.ndarray:
    starts = data.tables.option_starts
    return data.tables.option_machines[rng.integers(starts[operations], starts[operations + 1])]


def random_solutions(rng: np.random.Generator, data: FlexibleData, count: int) -> np.ndarray:
    machines = random_machines(rng, data, np.tile(np.arange(data.operations), (count, 1)))
    return np.c_[machines, rng.permuted(np.tile(data.tables.job_of, (count, 1)), axis=1)].astype(np.uint16)


def cross(rng: np.random.Generator, data: FlexibleData, parents: np.ndarray) -> np.ndarray:
    """Two children a pair: machines swapped between two points, and each parent's half of the jobs kept in place."""
    count, size = len(parents), data.operations
    inside, first_half = segments(rng, count, size), rng.random((count, data.jobs)) < 0.5
    both = np.concatenate([parents, parents[:, ::-1]])
    machines = np.where(np.tile(inside, (2, 1)), both[:, 1, :size], both[:, 0, :size])
    kept = np.take_along_axis(np.concatenate([first_half, ~first_half]), both[:, 0, size:], axis=1)
    return np.c_[machines, fill_in(both[:, :, size:], kept)]


def invert_operations(rng: np.random.Generator, solutions: np.ndarray) -> np.ndarray:
    machines, operations = np.hsplit(solutions, 2)
    return np.c_[machines, invert(rng, operations)]


def mutate(rng: np.random.Generator, data: FlexibleData, solutions: np.ndarray) -> np.ndarray:
    """One operation gets a random machine, or one gene of the operation sequence moves, or both."""
    machines, operations = np.hsplit(solutions.copy(), 2)
    kind, chosen = rng.integers(3, size=len(solutions)), rng.integers(data.operations, size=len(solutions))
    machines[kind != 0, chosen[kind != 0]] = random_machines(rng, data, chosen[kind != 0])
    operations[kind != 1] = shift(rng, operations[kind != 1])
    return np.c_[machines, operations]


def from_keys(data: FlexibleData, machines: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Solutions that take the operations in the order of keys [solution, operation]."""
    return np.c_[machines, data.tables.job_of[np.argsort(keys, axis=1, kind="stable")]].astype(np.uint16)


def blend(rng: np.random.Generator, data: FlexibleData, parents: np.ndarray) -> np.ndarray:
    """A child between its parents: operations at a weighted mean of their start times, on either one's machine.

    It keeps every precedence on which the parents agree.
    """
    share = rng.uniform(*BLEND_SHARES, (len(parents), 1))
    starts = timing(data, parents.reshape(-1, parents.shape[2]))[0].reshape(len(parents), 2, -1)
    first = rng.random((len(parents), data.operations)) < share
    machines = np.where(first, parents[:, 0, : data.operations], parents[:, 1, : data.operations])
    return from_keys(data, machines, share * starts[:, 0] + (1 - share) * starts[:, 1])


def timing(data: FlexibleData, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and the end of each operation, as [solution, operation]."""
    order = operations_in_order(np, solutions[:, data.operations :])
    ends = _ends(data, solutions, order, data.release)
    return ends - data.times[np.arange(data.operations), solutions[:, : data.operations]], ends


def _ends(data: FlexibleData, solutions: np.ndarray, order: np.ndarray, release: np.ndarray) -> np.ndarray:
    rows = np.arange(len(order))
    machines = np.take_along_axis(solutions, order, axis=1).T
    steps = (
        data.tables.job_of[order.T] + rows * data.jobs,
        machines + rows * data.machines,
        data.times[order.T, machines],
    )
    job_free, free, ends = (
        np.tile(release, len(rows)),
        np.zeros(len(rows) * data.machines, int),
        np.empty(order.T.shape, int),
    )
    for at, (job, machine, time) in enumerate(zip(*steps, strict=True)):
        ends[at] = job_free[job] = free[machine] = np.maximum(job_free[job], free[machine]) + time
    by_operation = np.empty_like(order)
    np.put_along_axis(by_operation, order, ends.T, axis=1)
    return by_operation


def critical_swaps(data: FlexibleData, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each solution with two neighbours on a machine swapped, and the row that each comes from.

    Only pairs on a critical path are listed: no other swap can shorten the makespan.
    """
    (starts, ends), machines = timing(data, solutions), solutions[:, : data.operations]
    backwards = operations_in_order(np, solutions[:, data.operations :])[:, ::-1]
    tails = _ends(data, solutions, backwards, 0 * data.release)
    queue = np.lexsort((ends, starts, machines), axis=1)
    rows, first, second = np.arange(len(queue))[:, None], queue[:, :-1], queue[:, 1:]
    critical = ends[rows, first] + tails[rows, second] == ends.max(axis=1, keepdims=True)
    critical &= (machines[rows, first] == machines[rows, second]) & (
        data.tables.job_of[first] != data.tables.job_of[second]
    )
    owner, first, second = np.nonzero(critical)[0], first[critical], second[critical]
    # Nothing that follows from the first starts before it ends, so it can wait until just then.
    keys, each = 4 * starts[owner], np.arange(len(owner))
    keys[each, first], keys[each, second] = keys[each, second] - 1, keys[each, second] - 2
    return from_keys(data, machines[owner], keys), owner


def assigned_greedily(data: FlexibleData, order: np.ndarray, by_load: Any, by_time: Any) -> np.ndarray:
    """Solutions that take the operations in order [solution, position].

    Each gets the machine with the least start, or with `by_load` workload, plus 1 + `by_time` times its time.
    """
    count, job_of = len(order), data.tables.job_of
    rows, machines = np.arange(count), np.empty((count, data.operations), np.uint16)
    job_free, (free, loads) = np.tile(data.release, (count, 1)), np.zeros((2, count, data.machines), np.int64)
    for operation in order.T:
        times, job = data.times[operation], job_of[operation]
        starts = np.maximum(job_free[rows, job, None], free)
        machine = np.where(
            times < 0, np.inf, np.where(by_load, loads, starts) + (1 + by_time) * times
        ).argmin(axis=1)
        job_free[rows, job] = free[rows, machine] = starts[rows, machine] + times[rows, machine]
        loads[rows, machine] += times[rows, machine]
        machines[rows, operation] = machine
    return np.c_[machines, job_of[order]].astype(np.uint16)
