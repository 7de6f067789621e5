"""What an algorithm sees of a run: evaluation that is counted, budgeted and offered to the archive."""

import bisect
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.compilation import Watch
from gpushop_kernels.interface import ABSENT, Array, Sifted

from ..evaluation.batches import Batch, Population
from ..evaluation.pricer import Pricer
from ..operators.weights import integer_weights, weighted_sum
from ..pareto.archive import Archive
from ..shops.objectives import scales
from ..shops.ticks import from_ticks
from .budget import Budget, Stop

REPORT_SECONDS = 0.1  # between two calls of the callback
FIRST_CELLS = 2_000_000  # in the first call, before the speed is known
TURN_CELLS = 500_000
SLICE_SECONDS = 0.2  # the longest that one call to a back end should take


@dataclass(frozen=True)
class Progress:
    """What the callback of `solve` gets."""

    seconds: float
    generations: int
    evaluations: int
    fraction: float  # of the budget that is spent
    front: np.ndarray


class _Chunk(NamedTuple):
    items: slice
    kernels: Any
    values: Array
    sifted: Sifted


class Search:
    def __init__(
        self,
        pricer: Pricer,
        budget: Budget,
        seed: int,
        watch: Watch,
        callback: Callable[[Progress], Any] | None,
    ) -> None:
        self.pricer, self.shop, self.budget = pricer, pricer.shop, budget
        self.jobs = len(self.shop.job_names)
        self.rng = np.random.default_rng(seed)
        self.archive = Archive(len(pricer.objectives))
        self.generations = self.evaluations = 0
        self.cells = 0  # work so far, by a model that is the same on all hardware
        self.offers_all = True  # if not, the algorithm feeds the archive itself
        self.interrupted = False
        self.pause: Callable[[Search], bool] = lambda _: False  # asked between generations
        self.seeds: np.ndarray | None = None
        self.history: list[
            list[float]
        ] = []  # seconds, evaluations, points, and the best ticks of each objective
        self.slice_seconds = min(SLICE_SECONDS, (budget.time_limit or np.inf) / 50)
        self._watch, self._callback, self._reported = watch, callback, -np.inf
        self._origin = time.perf_counter() - watch.seconds
        self._pace: dict[Hashable, float] = {}

    @property
    def seconds(self) -> float:
        """Since the start, without compilation."""
        return time.perf_counter() - self._origin - self._watch.seconds

    @seconds.setter
    def seconds(self, value: float) -> None:
        self._origin += self.seconds - value

    @property
    def evaluations_left(self) -> float:
        return np.inf if self.budget.evaluations is None else self.budget.evaluations - self.evaluations

    @property
    def is_timed(self) -> bool:
        """Whether the clock alone ends the run, so that the search may adapt to the hardware."""
        return not self.budget.counts_work

    @property
    def cells_in_all(self) -> float:
        """The work that a timed run will get done, at the speed so far."""
        return self.cells * (self.budget.time_limit or 0) / self.seconds

    def turn(self, fraction: float) -> float:
        """The work for one turn of a method: a fraction of all so far.

        Turns would then grow exponentially with their number, so a budget of generations caps them.
        """
        return min(
            fraction * self.cells,
            np.inf if self.budget.generations is None else TURN_CELLS * (self.generations + 1),
        )

    @cached_property
    def lower_bound(self) -> int:
        return self.shop._lower_bound()

    @property
    def front(self) -> np.ndarray:
        return from_ticks(self.archive.values.copy(), scales(self.shop, self.pricer.objectives))

    def record(self) -> None:
        best = self.archive.values.min(axis=0).tolist()
        self.history.append([round(self.seconds, 6), self.evaluations, len(self.archive), *best])

    def poll(self) -> None:
        """Report progress, and stop if the time is up or someone asks. Never stops empty-handed."""
        if not len(self.archive):
            return
        seconds = self.seconds
        if not self.history or seconds > 1.15 * self.history[-1][0]:
            self.record()
        if self.interrupted:
            raise Stop("interrupt")
        if self.budget.time_limit is not None and seconds >= self.budget.time_limit:
            raise Stop("time_limit")
        if self._callback is not None and seconds >= self._reported + REPORT_SECONDS:
            self._reported, spent = seconds, (seconds, self.generations, self.evaluations)
            if self._callback(Progress(*spent, self.budget.share(*spent), self.front)):
                raise Stop("callback")

    @contextmanager
    def paced(self, work: Hashable, cells: int, most: int) -> Iterator[int]:
        """How many items of so many cells fit a slice of time, going by the last call for the same work."""
        pace, began = self._pace.get(work, FIRST_CELLS), self.seconds
        items = int(min(most, max(1, pace / cells)))
        yield items
        speed = items * cells / max(self.seconds - began, 1e-6)
        self._pace[work] = min(speed * self.slice_seconds, 8 * max(pace, cells))

    @contextmanager
    def using(self, pricer: Pricer) -> Iterator[None]:
        """Evaluate the same objectives with another decoder for a while."""
        usual, self.pricer = self.pricer, pricer
        try:
            yield
        finally:
            self.pricer = usual

    def adopt(self, solutions: np.ndarray, values: np.ndarray) -> None:
        """Take in solutions from outside, as a result holds them, and seed the first population with them."""
        rows, tags = self.shop._unpack(solutions)
        for tag in np.unique(tags).tolist():
            self.archive.offer(values[tags == tag], rows[tags == tag].__getitem__, tag)
        self.seeds = self.encoded(rows)

    def encoded(self, rows: np.ndarray) -> np.ndarray:
        """Rows of the archive as members of a population: of an order for each stage, the first."""
        return rows[:, : self.jobs] if self.shop._encoding == "orders" else rows

    def members(self, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Members of the archive for a population, and their values under its decoder."""
        solutions, values = self.encoded(self.archive.solutions[indices]), self.archive.values[indices]
        foreign = (self.archive.tags[indices] != self.pricer.decoder).any()
        return solutions, self.evaluate(solutions) if foreign else values

    def seeded(self, population: np.ndarray) -> np.ndarray:
        """The population with the user's starting solutions in up to half of it."""
        if self.seeds is not None:
            count = min(len(self.seeds), len(population) // 2)
            population[:count] = self.seeds[np.linspace(0, len(self.seeds) - 1, count).astype(int)]
        return population

    def offer(self, solutions: np.ndarray, values: np.ndarray) -> None:
        self.archive.offer(values, solutions.__getitem__, self.pricer.decoder)

    def keep(self, solutions: np.ndarray) -> None:
        """Offer a few solutions that are counted already, even if the time is up."""
        if len(solutions):
            self.offer(solutions, self.pricer.values(solutions))

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        """[solution, objective], in ticks."""
        if len(self.pricer.objectives) > 2:
            parts = [values[:, 0] for _, values in self.stream(Population(solutions))]
        else:  # the host needs these values anyway, and its binary search costs less than a launch of the sieve
            parts = []
            for items, kernels, values in self._priced(Population(solutions)):
                parts.append(kernels.download(values)[:, 0])
                if self.offers_all:
                    self.offer(solutions[items], parts[-1])
        return parts[0] if len(parts) == 1 else np.concatenate([self.archive.values[:0], *parts])

    def stream(self, batch: Batch) -> Iterator[tuple[slice, np.ndarray]]:
        """All values of a batch, a chunk of items at a time."""
        for chunk in self._chunks(batch, None):
            yield chunk.items, chunk.kernels.download(chunk.values)

    def explore(self, batch: Batch) -> None:
        """Evaluate a batch for the archive alone."""
        for _ in self._chunks(batch, None):
            pass

    def best(self, batch: Batch, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Split the items evenly among the rows of weights; return each one's best candidate and its values."""
        weights = integer_weights(weights, self.pricer.weight_limit)
        groups, size = np.arange(len(weights)), batch.items // len(weights)
        columns, values = np.empty(batch.items, np.int64), np.empty((batch.items, weights.shape[1]), np.int64)
        for chunk in self._chunks(batch, weights):
            columns[chunk.items], values[chunk.items] = chunk.sifted.best, chunk.sifted.best_values
        scores = np.einsum("gio,go->gi", values.reshape(len(groups), size, -1), weights)
        items = groups * size + scores.argmin(axis=1)
        return batch.candidates(items, columns[items]), values[items]

    def top(self, batch: Batch, weights: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The `count` candidates with the least weighted sums, and their values. No others are held."""
        weights = integer_weights(weights, self.pricer.weight_limit)
        kept, values, limit = np.empty(0, np.int64), self.archive.values[:0], np.iinfo(np.int64).max
        for chunk in self._chunks(batch, weights[None]):
            leaders = chunk.sifted.best_values @ weights
            if len(leaders) >= count:
                limit = min(limit, np.partition(leaders, count - 1)[count - 1])
            items = np.flatnonzero(leaders <= limit)  # only these can hold a candidate that stays
            block = chunk.kernels.download(chunk.values[items])
            rows, columns = np.nonzero((weighted_sum(block, weights) <= limit) & (block[..., 0] != ABSENT))
            kept = np.concatenate([kept, (chunk.items.start + items[rows]) * batch.width + columns])
            values = np.concatenate([values, block[rows, columns]])
            if len(kept) >= count:
                scores = weighted_sum(values, weights)
                limit = np.partition(scores, count - 1)[count - 1]
                kept, values = kept[scores <= limit], values[scores <= limit]
            order = np.argsort(values @ weights, kind="stable")[:count]
            kept, values = kept[order], values[order]
        return batch.candidates(*np.divmod(kept, batch.width)), values

    def _priced(self, batch: Batch) -> Iterator[tuple[slice, Any, Array]]:
        """Items, kernels and values, in chunks that take a slice of time. No result depends on their size."""
        if not batch.items:
            return
        (kernels, capacity), affordable, data = self.pricer.plan(batch), batch.items, self.pricer.data
        if batch.evaluations(batch.items) > self.evaluations_left:
            affordable = (
                bisect.bisect_right(range(batch.items), self.evaluations_left, key=batch.evaluations) - 1
            )
        first, cells = 0, batch.width * batch.length * data.cells
        while first < affordable:
            self.poll()
            with self.paced(type(batch), cells, min(capacity, affordable - first)) as items:
                self.evaluations += batch.evaluations(first + items) - batch.evaluations(first)
                self.cells += items * (cells // data.neighbours_per_cell)
                yield slice(first, first + items), kernels, batch.price(kernels, first, first + items)
            first += items
        if affordable < batch.items:
            raise Stop("evaluations")

    def _chunks(self, batch: Batch, weights: np.ndarray | None) -> Iterator[_Chunk]:
        """The same, sifted and offered."""
        for items, kernels, values in self._priced(batch):
            if weights is None:
                own = np.zeros((len(values), len(self.pricer.objectives)), np.int64)
            else:
                own = weights[np.arange(items.start, items.stop) // (batch.items // len(weights))]
            # A front of zeros covers every candidate.
            sifted = kernels.sift(values, own, self.archive.values if self.offers_all else 0 * own[:1])
            if len(sifted.fresh):
                self._offer(batch, items.start, sifted)
            yield _Chunk(items, kernels, values, sifted)

    def _offer(self, batch: Batch, first: int, sifted: Sifted) -> None:
        items, columns = np.divmod(sifted.fresh, batch.width)
        self.archive.offer(
            sifted.fresh_values,
            lambda rows: batch.candidates(first + items[rows], columns[rows]),
            self.pricer.decoder,
        )
