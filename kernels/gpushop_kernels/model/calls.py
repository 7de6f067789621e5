"""What the kernels are asked to evaluate, and what comes back.

A call has items, each with the same number of slots for candidates. A candidate's index is its item times that
width, plus its slot. The methods and their arguments, which are host arrays unless it says otherwise:

- population(solutions, check): an item is one solution. The solutions may be on the back end's device, as any
  integers. With `check`, a row may be no solution.
- completions(solutions, check): the same, but its values are the end time of each job in place of the objectives.
- trials(parents, columns, levels): an item is a pair of parents, and a slot a run of Taguchi crossover. `parents` is
  [pair, 2, position], `levels` is [factor, run] in 0 and 1, and `columns[pair, job]` is the factor whose level says
  which parent passes the job on.
- insertions(orders, check): an item is an order, whose last job goes to each position. Orders may leave jobs out.
  With `check`, a job may be repeated or unknown.
- swaps(orders, first, stop): an item is a pivot, and a slot the position that it is swapped with; only the later ones
  hold a candidate. Each position but an order's last is a pivot, and the call has those from `first` to `stop`.
- adjacent_swaps(orders): an item is an order, and a slot a position that is swapped with the next.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array

OF_SOLUTIONS = "population", "completions"  # the methods whose items are single solutions
WITH_CHECK = *OF_SOLUTIONS, "insertions"


class Call(NamedTuple):
    method: str
    arguments: tuple

    @property
    def check(self) -> bool:
        return self.method in WITH_CHECK and self.arguments[-1]


class Sieve(NamedTuple):
    """Asks for the candidates that the front does not cover, and for the best of each group of items."""

    front: np.ndarray
    weights: np.ndarray  # [group, objective]: a candidate's score is its weighted sum
    group_size: int  # in items
    skipped: int  # items of the first group that come before this call
    best: int  # how many of each group; more than 1 needs a single group
    keeps_all: bool  # whether all values are wanted besides


class Candidates(NamedTuple):
    indices: np.ndarray  # ascending
    values: np.ndarray  # [candidate, objective]


class Sifted(NamedTuple):
    uncovered: Candidates
    contenders: Candidates  # among them are the best of each group, where a tie goes to the lower index
    values: np.ndarray | None  # as `ShopKernels.values` has them


def swaps_before(item: int, jobs: int) -> int:
    """The candidates of all pivots before this one."""
    orders, pivot = divmod(item, jobs - 1)
    return orders * jobs * (jobs - 1) // 2 + pivot * (2 * jobs - 1 - pivot) // 2


def each_pivot(orders: Array, first: int, stop: int) -> tuple[Array, np.ndarray]:
    """The order and the position of each item of a call for swaps."""
    rows, pivots = np.divmod(np.arange(first, stop), orders.shape[1] - 1)
    return orders[rows], pivots
