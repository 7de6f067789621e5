"""The public face of the kernels: checked input, and values in the user's units."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from gpushop_kernels.array.orders import faulty, positions
from gpushop_kernels.array.transfer import to_host
from gpushop_kernels.model.arrays import Array

from ..errors import InputError
from ..operators.orthogonal import two_level_array
from ..shops.interface import decoder_for, encoding_of, require_shop, ticks_per_unit
from ..shops.objectives import resolve, scales
from ..shops.orders import integers
from ..shops.shop import MAX_JOBS, Shop
from .batches import AdjacentSwaps, Batch, Completions, Insertions, Population, Swaps, Trials
from .problem import Problem


def _device_of(*arrays: Array) -> int | None:
    """The GPU of the first CuPy array, if there is one."""
    return next((array.device.id for array in arrays if not isinstance(array, np.ndarray)), None)


def _columns(ticks: np.ndarray) -> tuple[int, np.ndarray | None]:
    """From the ticks in each column's unit: how many there are, and their divisors if any is needed."""
    return len(ticks), ticks if (ticks != 1).any() else None


class Evaluator:
    """Evaluates solutions in batches.

    Orders are integer arrays of 0-based jobs; uint16 needs no conversion. Values are int64, or float64
    if the shop has decimals, with the objectives on the last axis. CuPy arrays in give CuPy arrays out.
    `dispatch` is the rule for the later stages of a hybrid flow shop: fifo, at-rpt or slack.
    Several threads may call one evaluator at once.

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
        self._jobs, self._encoding = len(shop.job_names), encoding_of(shop)
        self._of_objectives = _columns(scales(shop, self.objectives))
        self._of_jobs = _columns(np.full(self._jobs, ticks_per_unit(shop)))

    @property
    def backend(self) -> str:
        """Its name. Under `auto` that of the CPU, until a batch has gone to the GPU."""
        return self._problem.backend

    def __call__(self, population: Any) -> Array:
        """(B, n) orders -> (B, objectives).

        For a flexible job shop a row is the machine assignment and then the operation sequence, as in
        `FlexibleJobShop.schedule`.
        """
        return self._decode(Population, population)

    def completions(self, population: Any) -> Array:
        """As a call, but -> (B, jobs): when each job ends, by job index. Any objective can be built on that.

        >>> from gpushop import FlowShop
        >>> Evaluator(FlowShop([[3, 2], [1, 4]])).completions([[1, 0]]).tolist()
        [[7, 5]]
        """
        return self._decode(Completions, population)

    def insertions(self, partial: Any, jobs: Any) -> Array:
        """(B, k) orders and (B,) other jobs -> (B, k + 1, objectives): each job at every position.

        The values are those of a shop that has only these k + 1 jobs.
        """
        self._require_orders()
        partial = integers("partial", partial, (None, None))
        jobs = integers("jobs", jobs, (len(partial),))
        device, name, (partial, jobs) = (
            _device_of(partial, jobs),
            "partial with its job",
            to_host(partial, jobs),
        )
        orders = np.concatenate(
            [self._narrow("partial", partial), self._narrow("jobs", jobs[:, None])], axis=1
        )
        if orders.shape[1] > self._jobs:
            raise InputError(f"partial has {partial.shape[1]} jobs in a row, which leaves none to insert.")
        if device is not None:  # then nothing need wait for the kernel
            self._require_distinct(name, orders)
        values = self._evaluate(Insertions(orders, check=device is None), name, device)
        if values is None:
            self._encoding.check(name, orders)
        return self._by_order(values, len(orders), orders.shape[1])

    def swaps(self, population: Any) -> Array:
        """(B, n) orders -> (B, n(n-1)/2, objectives), for the position pairs of `numpy.triu_indices(n, 1)`."""
        device, (orders,) = self._permutations(population=population)
        values = self._evaluate(Swaps(orders), "population", device)
        return self._by_order(values, len(orders), math.comb(self._jobs, 2))

    def adjacent_swaps(self, population: Any) -> Array:
        """(B, n) orders -> (B, n - 1, objectives), for each position swapped with the next."""
        device, (orders,) = self._permutations(population=population)
        values = self._evaluate(AdjacentSwaps(orders), "population", device)
        return self._by_order(values, len(orders), self._jobs - 1)

    def trials(self, first: Any, second: Any, factors: Any) -> Array:
        """Three (B, n) arrays -> (B, runs, objectives): the trials of Taguchi crossover for B pairs.

        `first` and `second` are the parents, and factors[b, f] is the job that column f of the orthogonal
        array stands for. Run 0 has all factors at the first level, and so is the first parent.
        """
        device, rows = self._permutations(first=first, second=second, factors=factors)
        if len({len(orders) for orders in rows}) > 1:
            raise InputError("first, second and factors must have the same number of rows.")
        batch = Trials(np.stack(rows[:2], axis=1), positions(rows[2]), two_level_array(self._jobs))
        return self._by_order(self._evaluate(batch, "first", device), batch.items, batch.width)

    def _decode(self, kind: type[Population], population: Any) -> Array:
        rows = integers("population", population, (None, self._encoding.length))
        device = _device_of(rows)
        if device is None or self._problem.backend_beside("population", device).name != "cuda":
            rows = self._narrow("population", rows)  # the CUDA kernels read any integers where they lie
        values = self._evaluate(kind(rows, check=True), "population", device)
        if values is None:
            (rows,) = to_host(rows)
            self._encoding.check("population", rows)
            sequenced = self._encoding.sequenced("population", rows.astype(np.uint16))
            values = self._evaluate(kind(sequenced), "population", device)
        return values

    def _require_orders(self) -> None:
        if not self._encoding.is_job_order:
            raise InputError(
                f"Trials and neighbourhoods are for job orders, and a {self.shop.kind} has none."
            )

    def _require_distinct(self, name: str, orders: np.ndarray) -> None:
        if faulty(np, orders, self._jobs).any():
            self._encoding.check(name, orders)

    def _narrow(self, name: str, orders: Array) -> Array:
        """As uint16, once it is sure that no value wraps."""
        if orders.dtype != np.uint16 and (orders.min() < 0 or orders.max() >= MAX_JOBS):
            self._encoding.check(name, *to_host(orders))
        return orders.astype(np.uint16, copy=False)

    def _permutations(self, **named: Any) -> tuple[int | None, list[np.ndarray]]:
        """Their GPU, and the checked arrays on the host. Each row stands for many candidates, so they are small."""
        self._require_orders()
        given = [integers(name, rows, (None, self._jobs)) for name, rows in named.items()]
        checked = [self._narrow(name, rows) for name, rows in zip(named, to_host(*given), strict=True)]
        for name, orders in zip(named, checked, strict=True):
            self._require_distinct(name, orders)
        return _device_of(*given), checked

    def _by_order(self, values: Array, orders: int, width: int) -> Array:
        return values.reshape(orders, width, len(self.objectives))

    def _evaluate(self, batch: Batch, name: str, device: int | None) -> Array | None:
        """[candidate, objective], on this GPU if one is named. None if the batch's check fails."""
        problem, parts = self._problem, []
        columns, divisors = self._of_jobs if isinstance(batch, Completions) else self._of_objectives
        on_host = device is None
        backend = (
            problem.backend_for(batch.work(problem.data))
            if device is None
            else problem.backend_beside(name, device)
        )
        with problem.on(backend) as kernels:
            xp = np if on_host else kernels.xp
            if not batch.items * batch.width:
                return xp.empty((0, columns), np.int64 if divisors is None else np.float64)
            step = kernels.capacity(batch.width, batch.length)
            for first in range(0, batch.items, step):
                call = batch.call(first, min(first + step, batch.items))
                parts.append(kernels.values(call) if on_host else kernels.values_in_place(call, divisors))
                if parts[-1] is None:
                    return None
            values = parts[0] if len(parts) == 1 else xp.concatenate(parts)
        return values / divisors if on_host and divisors is not None else values
