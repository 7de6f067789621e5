"""The rules of a flexible job shop, as the feasibility check asks for them. A row is the operation of that number."""

from collections.abc import Iterator

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from .checks import Check, Rows
from .plant_rules import GivenRules
from .routes import Routes


def _off_spans(spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Starts and ends of the times that any of the spans covers, from 0 on."""
    edges = np.unique(np.maximum(spans, 0))
    starts, ends = np.sort(spans, axis=0).T
    is_off = np.searchsorted(starts, edges, side="right") > np.searchsorted(ends, edges, side="right")
    was_off = np.r_[False, is_off[:-1]]
    return edges[is_off & ~was_off], edges[was_off & ~is_off]


class PlantCheck(Check):
    def __init__(
        self, routes: Routes, given: GivenRules, ticks: dict[str, np.ndarray], anticipatory: bool
    ) -> None:
        super().__init__(ticks, anticipatory)
        self._routes, self._given = routes, given
        self._breaks = {}  # of each machine that has some: starts, ends, and the time off before each and in all
        if given.breaks is not None and "breaks" in ticks:
            spans = given.breaks._replace(values=ticks["breaks"])
            for k in np.flatnonzero(spans.lengths).tolist():
                starts, ends = _off_spans(spans.row(k))
                self._breaks[k] = starts, ends, np.r_[0, (ends - starts).cumsum()]

    def _calendars(self, machine: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
        if self._breaks:
            rows = Ragged.grouped(machine, np.arange(len(machine)), max(self._breaks) + 1)
            for k, calendar in self._breaks.items():
                yield rows.row(k), *calendar

    def worked(self, machine: np.ndarray, clock: np.ndarray) -> np.ndarray:
        worked = clock.astype(np.float64)
        for rows, starts, ends, off in self._calendars(machine):
            over = np.searchsorted(ends, clock[rows], side="right")
            worked[rows] = np.minimum(clock[rows], np.r_[starts, np.inf][over]) - off[over]
        return worked

    def resumed(self, machine: np.ndarray, worked: np.ndarray) -> np.ndarray:
        clock = worked.astype(np.float64)
        for rows, starts, _, off in self._calendars(machine):
            clock[rows] += off[np.searchsorted(starts - off[:-1], worked[rows], side="right")]
        return clock

    def durations(self, rows: Rows) -> np.ndarray:
        options, durations = self._routes.options, np.full(len(rows.job), -1)
        chosen = options.values == rows.machine[options.owners]
        durations[options.owners[chosen]] = self.ticks["times"][chosen]
        return durations

    def setups(self, rows: Rows) -> np.ndarray:
        if "setups" not in self.ticks:
            return np.zeros(len(rows.job), np.int64)
        families = rows.job if self._given.families is None else self._given.families
        mounted = self._given.mounted
        is_first = rows.before == np.arange(len(rows.job))
        previous = np.where(is_first, -1 if mounted is None else mounted[rows.machine], families[rows.before])
        return np.where(previous < 0, 0, self.ticks["setups"][rows.machine, previous, families])

    def _released(self, rows: Rows) -> np.ndarray:
        """When each operation lets the next one begin."""
        return rows.end + self.ticks.get("lags", 0)

    def _parts_done(self, rows: Rows) -> np.ndarray:
        done, firsts, after = np.zeros(len(rows.job)), self._routes.firsts, self._given.after
        if after is not None:
            np.maximum.at(done, firsts[after.owners], self._released(rows)[firsts[after.values + 1] - 1])
        return done

    def arrivals(self, rows: Rows) -> np.ndarray:
        return np.maximum(super().arrivals(rows._replace(end=self._released(rows))), self._parts_done(rows))

    def other_faults(self, rows: Rows, setup_start: np.ndarray) -> Iterator[tuple[np.ndarray, str]]:
        start, end, machine = rows.start, rows.end, rows.machine
        previous_end = np.roll(end, 1)
        too_soon = (rows.operation > 0) & (start >= previous_end) & (start < np.roll(self._released(rows), 1))
        yield too_soon, "starts before the lag after its previous operation has passed"
        yield (
            (start < self._parts_done(rows)) & (start >= 0),
            "starts before the jobs that it waits for have arrived",
        )
        yield (
            (self.resumed(machine, self.worked(machine, start)) != start) & (start >= 0),
            "starts in a break",
        )
        yield (end > start) & (self.worked(machine, end) == self.worked(machine, end - 1)), "ends in a break"
        yield from self._tool_faults(setup_start, end)
        yield self._out_of_place(rows), "is pinned, but does not run at its place"

    def _tool_faults(self, begin: np.ndarray, end: np.ndarray) -> Iterator[tuple[np.ndarray, str]]:
        needs, counts = self._given.needs, self._given.tools
        if needs is None or counts is None:
            return
        for tool, holders in enumerate(Ragged.grouped(needs.values, needs.owners, len(counts)).tolist()):
            rows = np.array(holders, np.int64)
            rows = rows[begin[rows] < end[rows]]
            rows = rows[np.argsort(begin[rows], kind="stable")]
            in_use = np.arange(1, len(rows) + 1) - np.searchsorted(
                np.sort(end[rows]), begin[rows], side="right"
            )
            if (in_use > counts[tool]).any():
                wrong = np.zeros(len(end), bool)
                wrong[rows[in_use > counts[tool]]] = True
                yield wrong, f"needs tool {tool} while all {counts[tool]} are in use"

    def _out_of_place(self, rows: Rows) -> np.ndarray:
        wrong, pins = np.zeros(len(rows.job), bool), self._given.pinned
        if pins is not None:
            is_first = np.arange(len(pins.values)) == pins.starts[pins.owners]
            before = np.where(is_first, pins.values, np.roll(pins.values, 1))
            wrong[pins.values] = (rows.machine[pins.values] != pins.owners) | (
                rows.before[pins.values] != before
            )
        return wrong
