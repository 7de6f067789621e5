"""What every back end offers.

Arguments may be host arrays or arrays of the back end's own `xp`; values stay in `xp`. A `front` is the
archive's values, sorted. A point of it covers a candidate that it is as good as in every objective.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from .annealing import AnnealingSearches
from .arrays import Array
from .beam_search import Level, Nodes, Picks
from .dispatching import DispatchingRules
from .graph_annealing import GraphSearches
from .iterated_greedy import GreedySearches
from .local_search import PoolSolutions
from .sequencing import SequencingSearches
from .tabu_search import TabuSearches


class Filtered(NamedTuple):
    """What the host needs of a block of values [item, candidate, objective]."""

    best: np.ndarray  # [item]: the first candidate with the least weighted sum
    best_values: np.ndarray  # [item, objective]
    uncovered: np.ndarray  # flat, ascending indices of the candidates that no point of the front covers
    uncovered_values: np.ndarray  # [uncovered, objective]


class ShopKernels(Protocol):
    """The kernels of one back end, bound to one shop and its objectives."""

    xp: Any

    def capacity(self, cells: int, size: int) -> int:
        """How many items one call should take, if each costs `cells` operations and `size` bytes."""

    def search_capacity(self, jobs: int, machines: int) -> int:
        """How many local searches at once keep the hardware busy."""

    def download(self, array: Array) -> np.ndarray:
        """The array on the host."""

    def population(self, solutions: Array, check: bool) -> Array:
        """[solution, objective]. With `check`, the result holds an ABSENT if a row is no solution."""

    def filter_values(self, values: Array, weights: np.ndarray, front: np.ndarray) -> Filtered:
        """Each item's best candidate under `weights[item, objective]`, and those that may enter the archive."""


class OrderKernels(ShopKernels, Protocol):
    """For shops whose solutions are job orders."""

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        """[pair, run, objective] for the offspring of Taguchi crossover.

        `parents` is [pair, 2, position], `levels` is [factor, run] in 0 and 1, and `columns[pair, job]`
        is the factor whose level says which parent passes the job on.
        """

    def insertions(self, orders: Array, check: bool) -> Array:
        """[order, position, objective] for the last job of each order, moved to every position.

        Orders may leave jobs out. With `check`, the result holds an ABSENT if a job is repeated or unknown.
        """

    def swaps(self, orders: Array, pivots: Array) -> Array:
        """[order, position, objective] for the job at the pivot, swapped with each later one."""

    def adjacent_swaps(self, orders: Array) -> Array:
        """[order, position, objective] for each job but the last, swapped with the next."""

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many moves, and pool their complete neighbours."""


class FlowKernels(OrderKernels, Protocol):
    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        """The picked children as nodes, and the sorted keys [node, CHILDREN] of their own best children."""


class HybridKernels(OrderKernels, Protocol):
    def anneal(self, searches: AnnealingSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many moves, and pool the schedules they try."""


class FlexibleKernels(ShopKernels, Protocol):
    def ends(self, solutions: np.ndarray) -> np.ndarray:
        """[solution, operation] for a few solutions, on the host."""

    def dispatch(self, rules: DispatchingRules) -> np.ndarray:
        """A solution for each rule, on the host."""

    def anneal(self, searches: GraphSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many rounds, and pool the schedules between rounds."""

    def sequence(self, searches: SequencingSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many rounds, and pool the best schedule of each round."""

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many moves, and pool the schedules they visit."""
