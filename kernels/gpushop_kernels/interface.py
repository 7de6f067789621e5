"""What every back end offers.

Orders are uint16 rows of job indices, and objective values are int64. Arguments may be host arrays
or arrays of the back end's own `xp`; values stay in `xp`. No objective is negative, so `ABSENT` in
the first objective marks a slot without a candidate.
"""

from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

if TYPE_CHECKING:
    from .beamdata import Level, Nodes, Picks
    from .flexibledata import Tabus
    from .sweepdata import Sweeps
    from .walkdata import Finds, Walks

Array = Any  # a NumPy or a CuPy array
ABSENT = -1


class Sifted(NamedTuple):
    """What the host needs of a block of values [item, candidate, objective]."""

    best: np.ndarray  # [item]: the first candidate with the least weighted sum
    best_values: np.ndarray  # [item, objective]
    fresh: np.ndarray  # flat, ascending indices of the candidates that no point of the front covers
    fresh_values: np.ndarray  # [fresh, objective]


class ShopKernels(Protocol):
    """The kernels of one back end, bound to one shop and its objectives."""

    xp: Any

    def capacity(self, cells: int, size: int) -> int:
        """How many items one call should take, if each costs `cells` operations and `size` bytes."""

    def walk_capacity(self, jobs: int, machines: int) -> int:
        """How many walks at once keep the hardware busy."""

    def download(self, array: Array) -> np.ndarray:
        """The array on the host."""

    def population(self, orders: Array, check: bool) -> Array:
        """[order, objective]. With `check`, the result holds an ABSENT if a row is no permutation."""

    def sift(self, values: Array, weights: np.ndarray, front: np.ndarray) -> Sifted:
        """Reduce values under `weights[item, objective]`, against a lexicographically sorted front."""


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

    def walk(self, walks: "Walks", moves: int, front: np.ndarray) -> "Finds":
        """Advance the host's walks in place by so many moves, and sift their complete neighbours."""


class FlowKernels(OrderKernels, Protocol):
    def branch(self, level: "Level", nodes: "Nodes", picks: "Picks") -> tuple["Nodes", Array]:
        """The picked children as nodes, and the sorted keys [node, CHILDREN] of their own best children."""


class HybridKernels(OrderKernels, Protocol):
    def anneal(self, runs: "Sweeps", moves: int, front: np.ndarray) -> "Finds":
        """Advance the host's annealing runs in place by so many moves, and sift the schedules they try."""


class FlexibleKernels(ShopKernels, Protocol):
    def walk(self, tabus: "Tabus", moves: int, front: np.ndarray) -> "Finds":
        """Advance the host's tabu searches in place by so many moves, and sift the schedules they visit."""
