"""What the kernels know of any shop: integers, objectives and proven bounds."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from .objectives import (
    IS_TARDY,
    JOB_QUANTITIES,
    MAX_TERMS,
    NO_TERM,
    QUANTITY,
    SETUP_TIME,
    SUMMED,
    WEIGHTED,
    WORKLOAD,
    Objective,
)


@dataclass(frozen=True, eq=False)
class ShopData:
    """All arrays are int64. `setups` is [machine or stage, previous, next], with first setups on the diagonal."""

    quantities: ClassVar[frozenset[int]] = JOB_QUANTITIES | {SETUP_TIME}  # that its kernels measure
    neighbours_per_cell: ClassVar[int] = 1  # what shared prefixes and broadcasts save in a neighbourhood

    times: np.ndarray
    due: np.ndarray
    release: np.ndarray
    weights: np.ndarray
    setups: np.ndarray | None = None
    anticipatory: bool = False
    objectives: tuple[Objective, ...] = ()

    @property
    def folder(self) -> str:
        """Where each back end keeps this kind's kernels, and `auto` its solver."""
        raise NotImplementedError

    @property
    def recurrence(self) -> str:
        """A name for how its kernels price a schedule. Shops that share it take about as long for a cell."""
        return self.folder

    @property
    def jobs(self) -> int:
        return len(self.due)

    @property
    def machines(self) -> int:
        """The columns of `times`: machines, or stages."""
        return self.times.shape[1]

    @property
    def shape(self) -> tuple[int, int]:
        """The entries of a solution that a search moves, and the machines."""
        return self.jobs, self.machines

    @property
    def cells(self) -> int:
        """Roughly the work of evaluating one entry of a solution, in steps of the flow shop recurrence."""
        return self.machines

    @cached_property
    def horizon(self) -> int:
        """No operation ends later than this: here, when all run one after another."""
        longest = self.times if self.setups is None else self.times + self.setups.max(axis=1).T
        return int(self.release.max()) + int(longest.astype(object).sum())

    @cached_property
    def bound(self) -> int:
        """No objective value, partial total, due date or lateness exceeds this in magnitude."""
        lateness = self.horizon + int(np.abs(self.due).max())
        bounds = [
            sum(self._term_bound(term, max(lateness, 1)) for term in each.terms) for each in self.objectives
        ]
        return max([1, lateness, *bounds])

    def _term_bound(self, term: int, longest: int) -> int:
        quantity = term & QUANTITY
        if quantity == WORKLOAD:  # the horizon leaves time for all the work
            return longest
        if quantity == SETUP_TIME:
            return longest * self.machines
        each = 1 if quantity == IS_TARDY else longest
        if term & WEIGHTED:
            return each * sum(self.weights.tolist())
        return each * self.jobs if term & SUMMED else each

    @property
    def terms(self) -> np.ndarray:
        """[objective, MAX_TERMS], filled up with NO_TERM."""
        table = np.full((len(self.objectives), MAX_TERMS), NO_TERM, np.int64)
        for row, objective in zip(table, self.objectives, strict=True):
            row[: len(objective.terms)] = objective.terms
        return table

    def pair_setups(self, dtype: type) -> np.ndarray:
        """Setups as [previous, next, machine], where previous == jobs stands for an empty machine."""
        if self.setups is None:
            return np.zeros((0, self.jobs, self.machines), dtype)
        table: np.ndarray = np.empty((self.jobs + 1, self.jobs, self.machines), dtype)
        table[:-1] = self.setups.transpose(1, 2, 0)
        table[-1] = self.setups.diagonal(axis1=1, axis2=2).T
        return table
