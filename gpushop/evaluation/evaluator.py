"""The public face of the kernels: checked input, and values in the user's units."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from gpushop_kernels.array.orders import faulty
from gpushop_kernels.model.arrays import ABSENT, Array

from ..errors import InputError
from ..operators.orthogonal import two_level_array
from ..shops.interface import decoder_for, encoding_of, require_shop
from ..shops.objectives import resolve, scales
from ..shops.orders import integers
from ..shops.shop import MAX_JOBS, Shop
from .backends import ON_DEVICE
from .batches import AdjacentSwaps, Batch, Insertions, Population, Swaps, Trials
from .problem import Problem


def _namespace(*arrays: Array) -> Any:
    return np if all(isinstance(array, np.ndarray) for array in arrays) else sys.modules["cupy"]


def _on_host(array: Array) -> np.ndarray:
    return array if isinstance(array, np.ndarray) else array.get()


class Evaluator:
    """Evaluates solutions in batches.

    Orders are integer arrays of 0-based jobs; uint16 needs no conversion. Values are int64, or float64
    if the shop has decimals, with the objectives on the last axis. CuPy arrays in give CuPy arrays out.
    `dispatch` is the rule for the later stages of a hybrid flow shop: fifo, at-rpt or slack.

    >>> from gpushop import FlowShop
    >>> evaluate = Evaluator(FlowShop([[3, 2], [1, 4]], due=[6, 5]), ["makespan", "max_tardiness"])
    >>> evaluate([[0, 1], [1, 0]]).tolist()
    [[9, 4], [7, 1]]
    """

    def __init__(
        self,
        shop: Shop,
        objectives: str | Iterable[str] | None = None,
        backend: str = "auto",
        threads: int | None = None,
        *,
        dispatch: str = "fifo",
    ) -> None:
        self.shop = require_shop(shop)
        self.objectives = resolve(shop, objectives)
        self._problem = Problem(shop, self.objectives, backend, threads, decoder_for(shop, dispatch))
        self.backend = self._problem.backend
        self._jobs, self._scales = len(shop.job_names), scales(shop, self.objectives)
        self._encoding = encoding_of(shop)
        self._has_decimals = bool((self._scales != 1).any())

    def __call__(self, population: Any) -> Array:
        """(B, n) orders -> (B, objectives).

        For a flexible job shop a row is the machine assignment and then the operation sequence, as in
        `FlexibleJobShop.schedule`.
        """
        orders = self._narrow("population", integers("population", population, (None, self._encoding.length)))
        return self._evaluate(Population(orders, check=True), "population", orders)[:, 0]

    def insertions(self, partial: Any, jobs: Any) -> Array:
        """(B, k) orders and (B,) other jobs -> (B, k + 1, objectives): each job at every position.

        The values are those of a shop that has only these k + 1 jobs.
        """
        self._require_orders()
        partial = integers("partial", partial, (None, None))
        jobs = integers("jobs", jobs, (len(partial),))
        xp, name = _namespace(partial, jobs), "partial with its job"
        parts = xp.asarray(self._narrow("partial", partial)), xp.asarray(self._narrow("jobs", jobs[:, None]))
        orders = xp.concatenate(parts, axis=1)
        if orders.shape[1] > self._jobs:
            raise InputError(f"partial has {partial.shape[1]} jobs in a row, which leaves none to insert.")
        return self._evaluate(Insertions(orders, check=True), name, orders)

    def swaps(self, population: Any) -> Array:
        """(B, n) orders -> (B, n(n-1)/2, objectives), for the position pairs of `numpy.triu_indices(n, 1)`."""
        orders, n = self._permutations("population", population), self._jobs
        values = self._evaluate(Swaps(orders), "population", orders)
        pivots, partners = _namespace(values).triu_indices(n, 1)
        return values.reshape(len(orders), n - 1, n, len(self.objectives))[:, pivots, partners]

    def adjacent_swaps(self, population: Any) -> Array:
        """(B, n) orders -> (B, n - 1, objectives), for each position swapped with the next."""
        orders = self._permutations("population", population)
        return self._evaluate(AdjacentSwaps(orders), "population", orders)

    def trials(self, first: Any, second: Any, factors: Any) -> Array:
        """Three (B, n) arrays -> (B, runs, objectives): the trials of Taguchi crossover for B pairs.

        `first` and `second` are the parents, and factors[b, f] is the job that column f of the orthogonal
        array stands for. Run 0 has all factors at the first level, and so is the first parent.
        """
        named = {"first": first, "second": second, "factors": factors}
        rows = [self._permutations(name, orders) for name, orders in named.items()]
        if len({len(orders) for orders in rows}) > 1:
            raise InputError("first, second and factors must have the same number of rows.")
        xp = _namespace(*rows)
        parents = xp.stack([xp.asarray(rows[0]), xp.asarray(rows[1])], axis=1)
        return self._evaluate(
            Trials(parents, rows[2].argsort(axis=1), two_level_array(self._jobs)), "first", parents
        )

    def _require_orders(self) -> None:
        if not self._encoding.is_job_order:
            raise InputError(
                f"Trials and neighbourhoods are for job orders, and a {self.shop.kind} has none."
            )

    def _narrow(self, name: str, orders: Array) -> Array:
        """As uint16, once it is sure that no value wraps."""
        if orders.dtype != np.uint16 and (orders.min() < 0 or orders.max() >= MAX_JOBS):
            self._encoding.check(name, _on_host(orders))
        return orders.astype(np.uint16, copy=False)

    def _permutations(self, name: str, given: Any) -> Array:
        self._require_orders()
        orders = self._narrow(name, integers(name, given, (None, self._jobs)))
        if faulty(_namespace(orders), orders, self._jobs).any():
            self._encoding.check(name, _on_host(orders))
        return orders

    def _evaluate(self, batch: Batch, name: str, orders: Array) -> Array:
        xp = _namespace(orders)
        if xp is not np and self.backend not in ON_DEVICE:
            raise InputError(f"{name} is on a GPU, but the back end is {self.backend}. Pass a NumPy array.")
        parts = []
        if batch.items and batch.width:
            kernels, step = self._problem.plan(batch, on_device=xp is not np)
            for first in range(0, batch.items, step):
                values = batch.evaluate(kernels, first, min(first + step, batch.items))
                if batch.check and values.min() == ABSENT:
                    self._encoding.check(name, _on_host(orders))
                    sequenced = xp.asarray(self._encoding.sequenced(name, _on_host(orders)))
                    return self._evaluate(Population(sequenced), name, sequenced)
                parts.append(kernels.download(values) if xp is np else values)
        else:
            parts.append(xp.empty((batch.items, batch.width, len(self.objectives)), np.int64))
        values = parts[0] if len(parts) == 1 else xp.concatenate(parts)
        return values / xp.asarray(self._scales) if self._has_decimals else values
