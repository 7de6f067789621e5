"""Trials and neighbourhoods of job orders, built and evaluated as a population."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ..model.arrays import ABSENT, Array
from ..model.calls import each_pivot
from ..model.iterated_greedy import GreedySearches
from ..model.local_search import PoolSolutions
from ..model.polling import polled
from .engine import ArrayEngine
from .iterated_greedy import iterate
from .orders import JOBS_AT_ONCE, crossed, faulty, moved, swapped


class ExplicitNeighbours(ArrayEngine, ABC):
    """The kernels of any shop whose solutions are job orders."""

    jobs: int

    @abstractmethod
    def evaluate(self, orders: Array) -> Array:
        """[order, objective] for valid orders, which may leave jobs out."""

    @abstractmethod
    def job_ends(self, orders: Array) -> Array:
        """[order, position]: when the job there ends, for valid and whole orders."""

    def _evaluate_built(
        self, items: int, width: int, length: int, build: Callable[[Array, Array], Array]
    ) -> Array:
        """[item, candidate, objective], where `build(items, candidates)` gives the orders."""
        xp, step = self.xp, max(1, JOBS_AT_ONCE // length)
        blocks = (
            xp.arange(first, min(first + step, items * width)) for first in range(0, items * width, step)
        )
        values = xp.concatenate(
            [self.evaluate(build(block // width, block % width)) for block in polled(blocks)]
        )
        return values.reshape(items, width, -1)

    def _refusal(self, orders: Array, check: bool) -> Array | None:
        return self.xp.full((1,), ABSENT) if check and faulty(self.xp, orders, self.jobs).any() else None

    def population(self, orders: Array, check: bool) -> Array:
        orders = self.xp.asarray(orders)
        refusal = self._refusal(orders, check)
        return self.evaluate(orders) if refusal is None else refusal

    def completions(self, orders: Array, check: bool) -> Array:
        xp, orders = self.xp, self.xp.asarray(orders)
        if (refusal := self._refusal(orders, check)) is not None:
            return refusal
        by_job = xp.empty(orders.shape, xp.int64)
        by_job[xp.arange(len(orders))[:, None], orders] = self.job_ends(orders)
        return by_job

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        xp = self.xp
        parents, columns, by_run = xp.asarray(parents), xp.asarray(columns), xp.asarray(levels).T
        return self._evaluate_built(
            len(parents), len(by_run), self.jobs, lambda i, c: crossed(xp, parents[i], columns[i], by_run[c])
        )

    def insertions(self, orders: Array, check: bool) -> Array:
        xp, (items, length) = self.xp, orders.shape
        orders = xp.asarray(orders)
        if (refusal := self._refusal(orders, check)) is not None:
            return refusal
        return self._evaluate_built(
            items, length, length, lambda i, c: moved(xp, orders[i], xp.full(len(i), length - 1), c)
        )

    def swaps(self, orders: Array, first: int, stop: int) -> Array:
        xp, n = self.xp, self.jobs
        orders, pivots = map(xp.asarray, each_pivot(orders, first, stop))
        values = self._evaluate_built(len(orders), n, n, lambda i, c: swapped(xp, orders[i], pivots[i], c))
        values[xp.arange(n) <= pivots[:, None]] = ABSENT
        return values

    def adjacent_swaps(self, orders: Array) -> Array:
        xp, n = self.xp, self.jobs
        orders = xp.asarray(orders)
        return self._evaluate_built(len(orders), n - 1, n, lambda i, c: swapped(xp, orders[i], c, c + 1))

    def evaluate_for_host(self, orders: np.ndarray) -> np.ndarray:
        return self.download(self.evaluate(self.xp.asarray(orders)))

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return iterate(searches, moves, front, self.evaluate_for_host, by_paths=False)
