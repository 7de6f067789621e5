"""Operators on flexible job shop solutions: rows of a machine assignment and an operation sequence."""

from collections.abc import Iterator

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.polling import poll, polled

from .chunks import chunks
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


def least_makespans(data: FlexibleData, solutions: np.ndarray, times: np.ndarray) -> np.ndarray:
    """What no sequence can beat on each solution's machines: the work of a machine, or of a job."""
    cells = solutions[:, : data.operations] + data.machines * np.arange(len(solutions))[:, None]
    workloads = np.bincount(cells.ravel(), times.ravel(), len(solutions) * data.machines)
    of_machines = workloads.reshape(-1, data.machines).max(axis=1).astype(np.int64)
    of_jobs = np.add.reduceat(times, data.firsts[:-1], axis=1, dtype=np.int64) + data.release
    return np.maximum(of_machines, of_jobs.max(axis=1))


def _arrivals(data: FlexibleData, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[solution, operation]: when its job arrives, and from which operation; -1 if from its release."""
    lags, parts = data.rules.lags, data.rules.parts
    arrivals = np.roll(ends + lags, 1, axis=1)
    arrivals[:, data.firsts[:-1]] = data.release
    in_job = np.tile(np.arange(data.operations) - 1, (len(ends), 1))
    in_job[:, data.firsts[:-1]] = -1
    for v, last in polled(zip(data.firsts[parts.owners], data.firsts[parts.values + 1] - 1, strict=True)):
        later = ends[:, last] + lags[last] >= arrivals[:, v]
        arrivals[later, v], in_job[later, v] = ends[later, last] + lags[last], last
    return arrivals, in_job


def _critical(data: FlexibleData, before: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[solution, operation]: whether it is on a critical path, and whether the one `before` it holds it up."""
    arrivals, in_job = _arrivals(data, ends)
    poll()
    offsets, none = (
        np.arange(0, ends.size, data.operations)[:, None],
        ends.size,
    )  # flat indices, and a spare one
    free = np.where(before < 0, -1, ends.take(before + offsets))
    machine_causes = np.where(free >= arrivals, before + offsets, none)
    job_causes = np.where((free <= arrivals) & (in_job >= 0), in_job + offsets, none)
    on_path = np.append(ends == ends.max(axis=1, keepdims=True), True)
    reached = np.flatnonzero(on_path[:-1])
    for _ in polled(range(data.operations)):  # the longest that a path can be
        if not len(reached):
            break
        on_machine, of_job = machine_causes.take(reached), job_causes.take(reached)
        on_machine = on_machine[~on_path[on_machine]]
        on_path[on_machine] = True
        of_job = of_job[~on_path[of_job]]
        on_path[of_job] = True
        reached = np.concatenate([on_machine, of_job])
    return on_path[:-1].reshape(ends.shape), free >= arrivals


def critical_swaps(
    data: FlexibleData, solutions: np.ndarray, times: np.ndarray, ends: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each solution with two neighbours on a machine swapped, and the row that each comes from, a chunk at a time.

    Only pairs on a critical path are listed: without setups and tools, no other swap can shorten the makespan.
    In a plain shop they must also be at an end of their block, and no other critical path may pass them by.
    """
    machines = solutions[:, : data.operations]
    places = solutions[:, data.operations :].argsort(axis=1, kind="stable")  # where each operation stands
    starts, offsets = ends - times, np.arange(0, ends.size, data.operations)[:, None]
    queue = (machines.astype(np.int64) * data.operations + places).argsort(axis=1)
    poll()
    first, second, before = queue[:, :-1], queue[:, 1:], np.full(ends.shape, -1)
    cells = queue + offsets  # flat indices are several times faster
    queued_on = machines.take(cells)
    before.put(cells[:, 1:], np.where(queued_on[:, :-1] == queued_on[:, 1:], first, -1))
    on_path, is_held_up = _critical(data, before, ends)
    in_block = (on_path & is_held_up).take(cells[:, 1:])
    swapping = in_block & (np.diff(data.job_of.take(queue)) != 0)
    if data.is_plain:
        swapping[:, 1:-1] &= ~(in_block[:, :-2] & in_block[:, 2:])
    swaps = np.array([np.nonzero(swapping)[0], first[swapping], second[swapping]])
    takes_time = (times > 0) & on_path
    for chunk in polled(chunks(swaps.shape[1], solutions.shape[1])):
        owner, first, second = swaps[:, chunk]
        if data.is_plain:
            meanwhile = (starts[owner] < ends[owner, second, None]) & (
                ends[owner] > starts[owner, first, None]
            )
            alone = np.count_nonzero(meanwhile & takes_time[owner], axis=1) <= 2
            owner, first, second = owner[alone], first[alone], second[alone]
        # Nothing that follows from the first starts before it ends, so it can wait until just then.
        keys, each = 4 * starts[owner], np.arange(len(owner))
        keys[each, first], keys[each, second] = 4 * ends[owner, first] - 1, 4 * ends[owner, first] - 2
        yield mended(data, from_keys(data, machines[owner], keys)), owner
