"""What the kernels know of any shop: integers, objectives and proven bounds."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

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
from .polling import polled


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

    @property
    def first_cells(self) -> int:
        """Roughly the work that comes before the first value, where that can be far more than its operations."""
        return 0 if self.setups is None else self.setups.size

    @property
    def array_steps(self) -> int:
        """That array code takes one after another for a batch, however small that is."""
        return self.times.size

    def with_objectives(self, objectives: tuple[Objective, ...], **changes: Any) -> Self:
        """The `changes` must leave its horizon as it is."""
        other = replace(self, objectives=objectives, **changes)
        vars(other)["horizon"] = self.horizon  # which has looked at every setup
        return other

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

    def pair_setups(self, dtype: type, padding: int = 0) -> np.ndarray:
        """Setups as [previous, next, machine], where previous == jobs stands for an empty machine.

        `padding` is a number of further machines, without setups.
        """
        rows = 0 if self.setups is None else self.jobs + 1
        table: np.ndarray = np.zeros((rows, self.jobs, self.machines + padding), dtype)
        if self.setups is not None:
            for previous in polled(range(self.jobs)):
                table[previous, :, : self.machines] = self.setups[:, previous].T
            table[-1, :, : self.machines] = self.setups.diagonal(axis1=1, axis2=2).T
        return table
