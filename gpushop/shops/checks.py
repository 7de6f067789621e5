"""The rules of a shop, as the feasibility check asks for them. They come from its arguments, not from kernels."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gpushop_kernels.model.flow import BLOCKING, NO_WAIT


class Rows(NamedTuple):
    """A schedule in ticks, sorted by job and operation."""

    job: np.ndarray
    operation: np.ndarray
    machine: np.ndarray
    start: np.ndarray
    end: np.ndarray
    before: np.ndarray  # the row before it on its machine, or itself


class Check(ABC):
    """Of a shop whose clock never stops, and whose jobs wait only for machines."""

    def __init__(self, ticks: dict[str, np.ndarray], anticipatory: bool) -> None:
        self.ticks, self.anticipatory = ticks, anticipatory

    @abstractmethod
    def durations(self, rows: Rows) -> np.ndarray:
        """Ticks of processing, or -1 where the machine cannot do the operation."""

    @abstractmethod
    def setups(self, rows: Rows) -> np.ndarray:
        """The working time of each row's setup."""

    def worked(self, machine: np.ndarray, clock: np.ndarray) -> np.ndarray:
        """Each machine's working time up to then."""
        return clock

    def resumed(self, machine: np.ndarray, worked: np.ndarray) -> np.ndarray:
        """The last moment at which each machine has so much working time behind it."""
        return worked

    def arrivals(self, rows: Rows) -> np.ndarray:
        is_first = np.r_[True, rows.job[1:] != rows.job[:-1]]
        return np.where(is_first, self.ticks["release"][rows.job], np.roll(rows.end, 1))

    def departures(self, rows: Rows, setup_start: np.ndarray) -> np.ndarray:
        """When each row's job leaves its machine."""
        return rows.end

    def other_faults(self, rows: Rows, setup_start: np.ndarray) -> Iterator[tuple[np.ndarray, str]]:
        """Which rows break a further rule, and how."""
        yield from ()


class StageCheck(Check):
    """Of a shop whose jobs pass the same stages."""

    def __init__(self, ticks: dict[str, np.ndarray], anticipatory: bool, counts: np.ndarray) -> None:
        super().__init__(ticks, anticipatory)
        self._stage_of = np.repeat(np.arange(len(counts)), counts)

    def durations(self, rows: Rows) -> np.ndarray:
        return np.where(
            self._stage_of[rows.machine] == rows.operation, self.ticks["times"][rows.job, rows.operation], -1
        )

    def setups(self, rows: Rows) -> np.ndarray:
        if "setups" not in self.ticks:
            return np.zeros(len(rows.job), np.int64)
        return self.ticks["setups"][rows.operation, rows.job[rows.before], rows.job]


class FlowCheck(StageCheck):
    """Of a flow shop, which may have no buffers between its machines."""

    def __init__(self, ticks: dict[str, np.ndarray], anticipatory: bool, transfer: str) -> None:
        super().__init__(ticks, anticipatory, np.ones(ticks["times"].shape[1], np.int64))
        self._transfer = transfer

    def _entries(self, rows: Rows, setup_start: np.ndarray) -> np.ndarray:
        """When each row's job comes onto its machine."""
        return rows.start if self.anticipatory else setup_start

    def departures(self, rows: Rows, setup_start: np.ndarray) -> np.ndarray:
        if self._transfer != BLOCKING:
            return rows.end
        is_last = np.r_[rows.job[1:] != rows.job[:-1], True]
        next_entries = np.roll(self._entries(rows, setup_start), -1)
        return np.where(is_last, rows.end, np.maximum(rows.end, next_entries))

    def other_faults(self, rows: Rows, setup_start: np.ndarray) -> Iterator[tuple[np.ndarray, str]]:
        if self._transfer == NO_WAIT:
            waits = (rows.operation > 0) & (self._entries(rows, setup_start) > self.arrivals(rows))
            yield waits, "waits after its previous operation, in a no-wait shop"
        if self._transfer == BLOCKING:
            follows = rows.before != np.arange(len(rows.job))
            ended, left = rows.end[rows.before], self.departures(rows, setup_start)[rows.before]
            is_early = follows & (ended <= setup_start) & (setup_start < left)
            yield is_early, "begins while job {other} still blocks the machine"
