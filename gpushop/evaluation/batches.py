"""Batches of candidates. A batch is a list of items, and each item stands for `width` candidates.

Kernels build the candidates themselves; the host builds only those it keeps.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from gpushop_kernels.array.orders import crossed, moved, swapped
from gpushop_kernels.model.arrays import Array


class Batch(ABC):
    items: int
    width: int
    length: int  # of a candidate
    check = False  # whether the kernel must look for faulty input

    @abstractmethod
    def evaluate(self, kernels: Any, first: int, stop: int) -> Array:
        """[item, candidate, objective] for the items from `first` to `stop`."""

    @abstractmethod
    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """One candidate of each of these items."""

    def evaluations(self, stop: int) -> int:
        """How many candidates the items before `stop` have."""
        return stop * self.width


class Population(Batch):
    def __init__(self, solutions: Array, check: bool = False) -> None:
        self.solutions, self.check = solutions, check
        (self.items, self.length), self.width = solutions.shape, 1

    def evaluate(self, kernels: Any, first: int, stop: int) -> Array:
        return kernels.population(self.solutions[first:stop], self.check)[:, None]

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.solutions[items]


class Trials(Batch):
    """An item is a pair of parents, with a candidate for each run of the orthogonal array."""

    def __init__(self, parents: Array, columns: Array, levels: np.ndarray) -> None:
        self.parents, self.columns, self.levels = parents, columns, levels
        self.items, (self.length, self.width) = len(parents), levels.shape

    def evaluate(self, kernels: Any, first: int, stop: int) -> Array:
        return kernels.trials(self.parents[first:stop], self.columns[first:stop], self.levels)

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return crossed(np, self.parents[items], self.columns[items], self.levels.T[columns])


class Insertions(Batch):
    """An item is an order, whose last job goes to every position."""

    def __init__(self, orders: Array, check: bool = False) -> None:
        self.orders, self.check = orders, check
        self.items, self.width = orders.shape
        self.length = self.width

    def evaluate(self, kernels: Any, first: int, stop: int) -> Array:
        return kernels.insertions(self.orders[first:stop], self.check)

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return moved(np, self.orders[items], np.full(len(items), self.length - 1), columns)


class AdjacentSwaps(Batch):
    """An item is an order."""

    def __init__(self, orders: Array) -> None:
        self.orders, (self.items, self.length) = orders, orders.shape
        self.width = self.length - 1

    def evaluate(self, kernels: Any, first: int, stop: int) -> Array:
        return kernels.adjacent_swaps(self.orders[first:stop])

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return swapped(np, self.orders[items], columns, columns + 1)


class Swaps(Batch):
    """An item is one position of an order, swapped with each later one: whole orders would be too long."""

    def __init__(self, orders: Array) -> None:
        self.orders, self.length = orders, orders.shape[1]
        self.items, self.width = len(orders) * (self.length - 1), self.length

    def evaluate(self, kernels: Any, first: int, stop: int) -> Array:
        rows, pivots = np.divmod(np.arange(first, stop), self.length - 1)
        return kernels.swaps(self.orders[rows], pivots)

    def candidates(self, items: np.ndarray, columns: np.ndarray) -> np.ndarray:
        rows, pivots = np.divmod(items, self.length - 1)
        return swapped(np, self.orders[rows], pivots, columns)

    def evaluations(self, stop: int) -> int:
        n = self.length
        rows, pivots = divmod(stop, n - 1)
        return rows * n * (n - 1) // 2 + pivots * (2 * n - 1 - pivots) // 2
