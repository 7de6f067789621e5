"""Runs local searches on the kernels: iterated greedy, annealing and tabu search alike."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.model.local_search import PoolSolutions

from ..evaluation.costs import Work, repeated
from ..evaluation.problem import Problem
from ..run.budget import Stop
from ..run.context import Run


class SearchKernel(NamedTuple):
    """How one kind of local search is called and accounted for."""

    method: str  # of the kernels
    cells: int  # of a move
    evaluations: int  # in a move, at most
    counter: int  # the column of the state that counts them
    decoder: int = 0  # of the solutions it finds
    to_rows: Callable[[np.ndarray], np.ndarray] = np.asarray  # turns them into rows of the archive


@dataclass(frozen=True)
class CallParams:
    """How many searches one call takes at most, which bounds the memory of their pools."""

    per_busy_search: int = 2  # the usual numbers are small multiples of those that keep the hardware busy
    more: int = 64  # so that a CPU's few threads do not split a batch


CALLS = CallParams()


def advance(run: Run, problem: Problem, searches: Any, moves: int, kernel: SearchKernel) -> None:
    """Advance the searches in slices of time. Under the run's own objectives, offer what they find."""
    meter, count = run.meter, len(searches.state)
    all_covered = np.zeros((1, len(problem.objectives)), np.int64)

    def rehearsal(kernels: Any, count: int, moves: int) -> tuple[int, Callable[[], Any]]:
        count = min(count, CALLS.per_busy_search * kernels.search_capacity())
        copies = searches._make(repeated(part, count) for part in searches)
        return count, partial(getattr(kernels, kernel.method), copies, moves, all_covered)

    def affordable() -> int:
        return int(min(moves, meter.evaluations_left / (count * kernel.evaluations)))

    backend = problem.backend_for(Work(kernel.method, count, kernel.cells, rehearsal, max(affordable(), 1)))
    with problem.on(backend) as kernels:
        per_call = CALLS.per_busy_search * kernels.search_capacity() + CALLS.more
    while moves:
        run.monitor.poll()
        if (most := affordable()) < 1:
            raise Stop("evaluations")
        before = searches.state[:, kernel.counter].sum()
        front = run.archive.values if problem.objectives == run.objectives else all_covered
        work = problem.objectives, kernel.method, backend
        with problem.on(backend) as kernels, run.slicer.timed(work, count * kernel.cells, most) as step:
            pools = []
            for first in range(0, count, per_call):
                some = searches._make(part[first : first + per_call] for part in searches)
                pool = getattr(kernels, kernel.method)(some, step, front)
                pools.append(pool._replace(searches=first + pool.searches))
            _offer(run, kernel, pools)
        meter.evaluations += int(searches.state[:, kernel.counter].sum() - before)
        meter.cells += step * count * kernel.cells
        moves -= step


def _offer(run: Run, kernel: SearchKernel, pools: list[PoolSolutions]) -> None:
    """In the order in which they were found, which no slicing changes."""
    found = PoolSolutions(*map(np.concatenate, zip(*pools, strict=True)))
    if len(found.values):
        order = np.lexsort((found.searches, found.iterations))
        run.archive.offer(
            found.values[order], lambda rows: kernel.to_rows(found.solutions[order[rows]]), kernel.decoder
        )
