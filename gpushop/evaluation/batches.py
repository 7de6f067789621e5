"""Batches of candidates. A batch is a list of items, and each item stands for `width` candidates.

Kernels build the candidates themselves; the host builds only those it keeps.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from gpushop_kernels.array.orders import crossed, moved, swapped
from gpushop_kernels.model.arrays import Array
from gpushop_kernels.model.calls import Call, swaps_before
from gpushop_kernels.model.shop import ShopData

from ..operators.chunks import rows_per_chunk
from .costs import Unrepresentative, Work, repeated

# In one item of a batch or one move of a search, which no slice can cut: up to a fifth of a second on a slow core.
MOST_ITEM_CELLS = 1 << 28


class Batch(ABC):
    items: int
    width: int
    length: int  # of a candidate
    method: str  # of the kernels

    @abstractmethod
    def call(self, first: int, stop: int) -> Call:
        """For the items from `first` to `stop`."""

    @abstractmethod
    def resized(self, items: int) -> "Batch":
        """With at least so many items, by repeating its own."""

    @abstractmethod
    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """One candidate of each of these items."""

    def evaluations(self, stop: int) -> int:
        """How many candidates the items before `stop` have."""
        return stop * self.width

    def places(self, items: slice, listed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The item and the column of some rows in a list of these items' candidates."""
        return np.divmod(items.start * self.width + listed, self.width)

    def capacity(self, kernels: Any) -> int:
        """How many of its items one call should take."""
        return kernels.capacity(self.width, self.length)

    def item_cells(self, data: ShopData) -> int:
        return self.width * self.length * data.cells

    def work(self, data: ShopData) -> Work:
        return Work(self.method, self.items, self.item_cells(data), self._rehearsal)

    def _rehearsal(self, kernels: Any, count: int, _: int) -> tuple[int, Callable[[], None]]:
        count = min(count, self.capacity(kernels))
        call = self.resized(count).call(0, count)

        def rehearse() -> None:
            if kernels.values(call) is None:
                raise Unrepresentative

        return count, rehearse


class Population(Batch):
    method = "population"

    def __init__(self, solutions: Array, check: bool = False) -> None:
        self.solutions, self.check = solutions, check
        (self.items, self.length), self.width = solutions.shape, 1

    def call(self, first: int, stop: int) -> Call:
        return Call(self.method, (self.solutions[first:stop], self.check))

    def resized(self, items: int) -> Batch:
        return type(self)(repeated(self.solutions, items), self.check)

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.solutions[items]


class Completions(Population):
    """Its values are the end time of each job."""

    method = "completions"

    def capacity(self, kernels: Any) -> int:
        return kernels.capacity(self.width, self.length, kernels.data.jobs)


class Built(Batch):
    """A population too large to hold, whose solutions the host builds from their indices when they are needed."""

    method = Population.method

    def __init__(self, items: int, length: int, build: Callable[[np.ndarray], np.ndarray]) -> None:
        self.items, self.length, self.width, self._build = items, length, 1, build

    def call(self, first: int, stop: int) -> Call:
        return Population(self._build(np.arange(first, stop))).call(0, stop - first)

    def resized(self, items: int) -> Batch:
        return Built(items, self.length, lambda indices: self._build(indices % self.items))

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self._build(items)

    def capacity(self, kernels: Any) -> int:
        return min(super().capacity(kernels), rows_per_chunk(self.length))


class Trials(Batch):
    """An item is a pair of parents, with a candidate for each run of the orthogonal array."""

    method = "trials"

    def __init__(self, parents: Array, columns: Array, levels: np.ndarray) -> None:
        self.parents, self.columns, self.levels = parents, columns, levels
        self.items, (self.length, self.width) = len(parents), levels.shape

    def call(self, first: int, stop: int) -> Call:
        return Call(self.method, (self.parents[first:stop], self.columns[first:stop], self.levels))

    def resized(self, items: int) -> Batch:
        return Trials(repeated(self.parents, items), repeated(self.columns, items), self.levels)

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return crossed(np, self.parents[items], self.columns[items], self.levels.T[columns])


class Insertions(Batch):
    """An item is an order, whose last job goes to every position."""

    method = "insertions"

    def __init__(self, orders: Array, check: bool = False) -> None:
        self.orders, self.check = orders, check
        self.items, self.width = orders.shape
        self.length = self.width

    def call(self, first: int, stop: int) -> Call:
        return Call(self.method, (self.orders[first:stop], self.check))

    def resized(self, items: int) -> Batch:
        return Insertions(repeated(self.orders, items), self.check)

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return moved(np, self.orders[items], np.full(len(items), self.length - 1), columns)


class AdjacentSwaps(Batch):
    """An item is an order."""

    method = "adjacent_swaps"

    def __init__(self, orders: Array) -> None:
        self.orders, (self.items, self.length) = orders, orders.shape
        self.width = self.length - 1

    def call(self, first: int, stop: int) -> Call:
        return Call(self.method, (self.orders[first:stop],))

    def resized(self, items: int) -> Batch:
        return AdjacentSwaps(repeated(self.orders, items))

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return swapped(np, self.orders[items], columns, columns + 1)


class Swaps(Batch):
    """An item is one position of an order, swapped with each later one: whole orders would be too long."""

    method = "swaps"

    def __init__(self, orders: Array) -> None:
        self.orders, self.length = orders, orders.shape[1]
        self.items, self.width = len(orders) * (self.length - 1), self.length

    def call(self, first: int, stop: int) -> Call:
        pivots = self.length - 1
        row, start = divmod(first, pivots)
        return Call(self.method, (self.orders[row : -(-stop // pivots)], start, start + stop - first))

    def resized(self, items: int) -> Batch:
        return Swaps(repeated(self.orders, items // (self.length - 1) + 1))

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        rows, pivots = np.divmod(items, self.length - 1)
        return swapped(np, self.orders[rows], pivots, columns)

    def evaluations(self, stop: int) -> int:
        return swaps_before(stop, self.length)

    def places(self, items: slice, listed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        pivots = np.arange(items.start, items.stop) % (self.length - 1)
        stops = np.cumsum(self.length - 1 - pivots)
        rows = np.searchsorted(stops, listed, side="right")
        return items.start + rows, self.length - (stops[rows] - listed)
