"""What every back end offers.

A `front` is the archive's values, sorted. A point of it covers a candidate that it is as good as in every objective.
"""

from typing import Any, Protocol

import numpy as np

from .annealing import AnnealingSearches
from .arrays import Array
from .beam_search import Level, Nodes, Picks
from .calls import Call, Sieve, Sifted
from .dispatching import DispatchingRules
from .graph_annealing import GraphSearches
from .iterated_greedy import GreedySearches
from .local_search import PoolSolutions
from .sequencing import SequencingSearches
from .tabu_search import TabuSearches
from .tour_search import TourSearches


class ShopKernels(Protocol):
    """The kernels of one back end, bound to one shop and its objectives."""

    xp: Any

    def capacity(self, width: int, length: int, ends: int = 0) -> int:
        """How many items one call should take, if each has `width` slots for candidates of this length.

        `ends` is how many end times a candidate gives besides its objectives.
        """

    def search_capacity(self) -> int:
        """How many local searches at once keep the hardware busy."""

    def download(self, array: Array) -> np.ndarray:
        """The array on the host."""

    def values(self, call: Call) -> np.ndarray | None:
        """[candidate, objective], without the slots that hold none. None if the call's check fails."""

    def values_in_place(self, call: Call, divisors: np.ndarray | None) -> Array | None:
        """The same as an array of `xp`; as floats, if each column has a divisor."""

    def sift(self, call: Call, sieve: Sieve) -> Sifted:
        """Only what the sieve asks for."""


class OrderKernels(ShopKernels, Protocol):
    """For shops whose solutions are job orders. They take any `Call`; other shops only those `OF_SOLUTIONS`."""

    def positions(self, orders: np.ndarray) -> np.ndarray | None:
        """[order, job] on the host: where the job stands. None unless each row is a permutation."""

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many moves, and pool their complete neighbours."""


class FlowKernels(OrderKernels, Protocol):
    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        """The picked children as nodes, and the sorted keys [node, CHILDREN] of their own best children."""


class TourKernels(FlowKernels, Protocol):
    def search_tours(self, searches: TourSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        """Advance the searches in place by so many moves, and pool their best tours, which end at the depot."""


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


class NetworkKernels(Protocol):
    """The kernels of one back end, bound to one `Network`."""

    def capacity(self) -> int:
        """How many scenarios one call should take."""

    def ends(self, keys: np.ndarray, jobs: range) -> np.ndarray:
        """[job, scenario] on the host, for these jobs in the scenarios with these keys."""
