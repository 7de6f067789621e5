"""Operators on flexible job shop solutions: rows of a machine assignment and an operation sequence."""

import numpy as np

from gpushop_kernels.array.flexible.decoder import operations_in_order
from gpushop_kernels.array.flexible.precedence import mended
from gpushop_kernels.model.flexible import FlexibleData

from .crossover import fill_in, segments
from .mutation import invert, shift

BLEND_SHARES = 0.25, 0.75  # of the first parent: nearer to either, a local search would return to it


def random_machines(rng: np.random.Generator, data: FlexibleData, operations: np.ndarray) -> np.ndarray:
    starts = data.options.starts
    return data.options.values[rng.integers(starts[operations], starts[operations + 1])]


def random_solutions(rng: np.random.Generator, data: FlexibleData, count: int) -> np.ndarray:
    machines = random_machines(rng, data, np.tile(np.arange(data.operations), (count, 1)))
    return np.c_[machines, rng.permuted(np.tile(data.job_of, (count, 1)), axis=1)].astype(np.uint16)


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
    return np.c_[machines, data.job_of[np.argsort(keys, axis=1, kind="stable")]].astype(np.uint16)


def blend(
    rng: np.random.Generator, data: FlexibleData, parents: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """Operations at a weighted mean of the parents' starts [pair, 2, operation], on either one's machine.

    The child keeps every precedence on which the parents agree.
    """
    share = rng.uniform(*BLEND_SHARES, (len(parents), 1))
    first = rng.random((len(parents), data.operations)) < share
    machines = np.where(first, parents[:, 0, : data.operations], parents[:, 1, : data.operations])
    return from_keys(data, machines, share * starts[:, 0] + (1 - share) * starts[:, 1])


def processing_times(data: FlexibleData, solutions: np.ndarray) -> np.ndarray:
    """[solution, operation]"""
    return data.times[data.options_of(solutions[:, : data.operations])]


def _critical(data: FlexibleData, order: np.ndarray, before: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """[solution, operation]: whether it is on a critical path, and held up by the one `before` it on its machine."""
    rows, lags, parts = np.arange(len(ends)), data.rules.lags, data.rules.parts
    arrivals = np.roll(ends + lags, 1, axis=1)
    arrivals[:, data.firsts[:-1]] = data.release
    in_job = np.tile(np.arange(data.operations) - 1, (len(rows), 1))
    in_job[:, data.firsts[:-1]] = -1
    for v, last in zip(data.firsts[parts.owners], data.firsts[parts.values + 1] - 1, strict=True):
        later = ends[:, last] + lags[last] >= arrivals[:, v]
        arrivals[later, v], in_job[later, v] = ends[later, last] + lags[last], last
    free = np.where(before < 0, -1, np.take_along_axis(ends, before, axis=1))
    on_path = np.c_[ends == ends.max(axis=1, keepdims=True), np.zeros(len(rows), bool)]  # -1 is the last
    for v in order.T[::-1]:
        on_path[rows, before[rows, v]] |= on_path[rows, v] & (free[rows, v] >= arrivals[rows, v])
        on_path[rows, in_job[rows, v]] |= on_path[rows, v] & (free[rows, v] <= arrivals[rows, v])
    return on_path[:, :-1] & (free >= arrivals)


def critical_swaps(
    data: FlexibleData, solutions: np.ndarray, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each solution with two neighbours on a machine swapped, and the row that each comes from.

    Only pairs on a critical path are listed: without setups and tools, no other swap can shorten the makespan.
    """
    machines = solutions[:, : data.operations]
    order = operations_in_order(np, solutions[:, data.operations :])
    starts, rows = ends - processing_times(data, solutions), np.arange(len(solutions))[:, None]
    queue = np.lexsort((order.argsort(axis=1), machines), axis=1)
    first, second, before = queue[:, :-1], queue[:, 1:], np.full(ends.shape, -1)
    before[rows, second] = np.where(machines[rows, first] == machines[rows, second], first, -1)
    swapping = _critical(data, order, before, ends)[rows, second] & (
        data.job_of[first] != data.job_of[second]
    )
    owner, first, second = np.nonzero(swapping)[0], first[swapping], second[swapping]
    # Nothing that follows from the first starts before it ends, so it can wait until just then.
    keys, each = 4 * starts[owner], np.arange(len(owner))
    keys[each, first], keys[each, second] = 4 * ends[owner, first] - 1, 4 * ends[owner, first] - 2
    return mended(data, from_keys(data, machines[owner], keys)), owner
