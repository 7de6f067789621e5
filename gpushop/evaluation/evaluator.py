"""The public face of the kernels: checked input, and values in the user's units."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from gpushop_kernels.array.orders import checked_positions
from gpushop_kernels.array.transfer import to_host
from gpushop_kernels.model.arrays import Array

from ..errors import InputError
from ..operators.orthogonal import two_level_array
from ..shops.interface import decoder_for, encoding_of, require_shop, ticks_per_unit
from ..shops.objectives import resolve, scales
from ..shops.orders import integers
from ..shops.shop import MAX_JOBS, Shop
from .backends import Backend
from .batches import AdjacentSwaps, Batch, Completions, Insertions, Population, Swaps, Trials
from .problem import Problem

_JOB = np.dtype(np.uint16)


def _jobs_of(name: str, values: Any, ndim: int, last: int | None) -> Array:
    """An integer array with so many axes, the last of this length if there is one. The usual case is seen quickly."""
    is_usual = type(values) is np.ndarray and values.dtype is _JOB and values.ndim == ndim
    if is_usual and last in (None, values.shape[-1]):
        return values
    return integers(name, values, (*[None] * (ndim - 1), last))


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
        partial = _jobs_of("partial", partial, 2, None)
        jobs = _jobs_of("jobs", jobs, 1, len(partial))
        name, (count, length) = "partial with its job", partial.shape
        if length >= self._jobs:
            raise InputError(f"partial has {length} jobs in a row, which leaves none to insert.")
        if gpu := self._gpu_of(name, partial, jobs):
            partial, jobs = to_host(partial, jobs)
        orders = np.empty((count, length + 1), _JOB)
        orders[:, :length], orders[:, length] = self._narrow("partial", partial), self._narrow("jobs", jobs)
        values = self._evaluate(Insertions(orders, check=True), gpu)
        if values is None:
            self._encoding.check(name, orders)
        return self._by_order(values, count, length + 1)

    def swaps(self, population: Any) -> Array:
        """(B, n) orders -> (B, n(n-1)/2, objectives), for the position pairs of `numpy.triu_indices(n, 1)`."""
        gpu, (orders,), _ = self._permutations(population=population)
        values = self._evaluate(Swaps(orders), gpu)
        return self._by_order(values, len(orders), math.comb(self._jobs, 2))

    def adjacent_swaps(self, population: Any) -> Array:
        """(B, n) orders -> (B, n - 1, objectives), for each position swapped with the next."""
        gpu, (orders,), _ = self._permutations(population=population)
        values = self._evaluate(AdjacentSwaps(orders), gpu)
        return self._by_order(values, len(orders), self._jobs - 1)

    def trials(self, first: Any, second: Any, factors: Any) -> Array:
        """Three (B, n) arrays -> (B, runs, objectives): the trials of Taguchi crossover for B pairs.

        `first` and `second` are the parents, and factors[b, f] is the job that column f of the orthogonal
        array stands for. Run 0 has all factors at the first level, and so is the first parent.
        """
        gpu, (first, second, _), (*_, columns) = self._permutations(
            first=first, second=second, factors=factors
        )
        if not len(first) == len(second) == len(columns):
            raise InputError("first, second and factors must have the same number of rows.")
        parents = np.concatenate([first, second], axis=1).reshape(-1, 2, self._jobs)
        batch = Trials(parents, columns, two_level_array(self._jobs))
        return self._by_order(self._evaluate(batch, gpu), batch.items, batch.width)

    def _decode(self, kind: type[Population], population: Any) -> Array:
        rows = _jobs_of("population", population, 2, self._encoding.length)
        gpu = self._gpu_of("population", rows)
        if gpu is None or gpu.name != "cuda":
            rows = self._narrow("population", rows)  # the CUDA kernels read any integers where they lie
        values = self._evaluate(kind(rows, True), gpu)
        if values is None:
            (rows,) = to_host(rows)
            self._encoding.check("population", rows)
            values = self._evaluate(kind(self._encoding.sequenced("population", rows.astype(_JOB))), gpu)
        return values

    def _gpu_of(self, name: str, *arrays: Array) -> Backend | None:
        """The back end beside the first CuPy array, if there is one."""
        for array in arrays:
            if not isinstance(array, np.ndarray):
                return self._problem.backend_beside(name, array.device.id)
        return None

    def _require_orders(self) -> None:
        if not self._encoding.is_job_order:
            raise InputError(
                f"Trials and neighbourhoods are for job orders, and a {self.shop.kind} has none."
            )

    def _narrow(self, name: str, jobs: Array) -> Array:
        """As uint16, once it is sure that no value wraps."""
        if jobs.dtype == _JOB:
            return jobs
        if jobs.min() < 0 or jobs.max() >= MAX_JOBS:
            self._encoding.check(name, to_host(jobs)[0].reshape(len(jobs), -1))
        return jobs.astype(_JOB)

    def _permutations(self, **named: Any) -> tuple[Backend | None, list[np.ndarray], list[Any]]:
        """Their GPU, the checked arrays on the host, and their inverses. They are small beside their candidates."""
        self._require_orders()
        given = [_jobs_of(name, rows, 2, self._jobs) for name, rows in named.items()]
        arrays = [self._narrow(name, rows) for name, rows in zip(named, to_host(*given), strict=True)]
        kernels = self._problem.only_kernels
        inverses = list(map(kernels.positions if kernels else checked_positions, arrays))
        for name, orders, inverse in zip(named, arrays, inverses, strict=True):
            if inverse is None:
                self._encoding.check(name, orders)
        return self._gpu_of(next(iter(named)), *given), arrays, inverses

    def _by_order(self, values: Array, orders: int, width: int) -> Array:
        return values.reshape(orders, width, len(self.objectives))

    def _evaluate(self, batch: Batch, gpu: Backend | None) -> Array | None:
        """[candidate, objective], on this GPU if one is named. None if the batch's check fails."""
        problem = self._problem
        if gpu is None and (kernels := problem.only_kernels):
            return self._values(kernels, batch, on_host=True)
        with problem.on(gpu or problem.backend_for(batch.work(problem.data))) as kernels:
            return self._values(kernels, batch, on_host=gpu is None)

    def _values(self, kernels: Any, batch: Batch, on_host: bool) -> Array | None:
        columns, divisors = self._of_jobs if batch.method == "completions" else self._of_objectives
        xp, parts = np if on_host else kernels.xp, []
        if not batch.items * batch.width:
            return xp.empty((0, columns), np.int64 if divisors is None else np.float64)
        step = batch.capacity(kernels)
        for first in range(0, batch.items, step):
            call = batch.call(first, min(first + step, batch.items))
            values = kernels.values(call) if on_host else kernels.values_in_place(call, divisors)
            if values is None:
                return None
            parts.append(values)
        if len(parts) > 1:
            values = xp.concatenate(parts)
        return values / divisors if on_host and divisors is not None else values
