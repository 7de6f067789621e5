"""Judges a schedule from its start and end times alone. It shares no code with the kernels or decoders."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import InputError
from .checks import Rows
from .shop import Shop
from .ticks import from_ticks

FIELDS = ("job", "operation", "machine", "start", "end")


class Timetable:
    """A schedule in ticks, sorted by job and operation, with each row's predecessor on its machine."""

    def __init__(self, shop: Shop, schedule: np.ndarray) -> None:
        if not set(FIELDS) <= set(getattr(getattr(schedule, "dtype", None), "names", None) or ()):
            raise InputError(f"A schedule is a structured array with the fields {', '.join(FIELDS)}.")
        self.shop, listed = shop, np.lexsort((schedule["operation"], schedule["job"]))
        self.job, self.operation, self.machine = (
            schedule[field][listed].astype(np.int64) for field in FIELDS[:3]
        )
        self.start, self.end = (schedule[field][listed] * np.float64(shop._scale) for field in FIELDS[3:])
        for times in self.start, self.end:  # undo the rounding of decimals, and nothing more
            np.copyto(times, np.rint(times), where=np.isclose(times, np.rint(times), rtol=1e-15, atol=1e-6))
        self.listed = listed

    def link(self) -> None:
        """Find each row's predecessor on its machine, its setup, and when its job leaves."""
        # Operations of no length may tie. Where all machines keep one order the earlier job goes first, and
        # otherwise the one listed first.
        earliness: np.ndarray = np.zeros(len(self.job))
        if self.shop._keeps_job_order:
            earliness = np.bincount(self.job, self.start + self.end)[self.job]
        self.queue = np.lexsort((self.listed, earliness, self.end, self.start, self.machine))
        follows = self.machine[self.queue[1:]] == self.machine[self.queue[:-1]]
        self.before = np.arange(len(self.job))  # the first on a machine points at itself
        self.before[self.queue[1:][follows]] = self.queue[:-1][follows]
        self.rows = Rows(self.job, self.operation, self.machine, self.start, self.end, self.before)
        check = self.shop._check
        self.setup = check.setups(self.rows)
        self.setup_start = check.resumed(self.machine, self.worked(self.start) - self.setup)
        self.departure = check.departures(self.rows, self.setup_start)

    def worked(self, clock: np.ndarray) -> np.ndarray:
        """The working time of each row's machine up to then."""
        return self.shop._check.worked(self.machine, clock)

    def report(self, wrong: np.ndarray, cause: str) -> Iterator[str]:
        jobs, machines = self.shop.job_names, self.shop.machine_names
        for row in np.flatnonzero(wrong):
            place = f"Job {jobs[self.job[row]]} on machine {machines[self.machine[row]]}"
            yield f"{place} {cause.format(other=jobs[self.job[self.before[row]]])}."


def violations(shop: Shop, schedule: np.ndarray) -> list[str]:
    """Every way in which the schedule breaks the rules of the shop. Empty if it is feasible."""
    table = Timetable(shop, schedule)
    job, operation, machine, start, end = table.job, table.operation, table.machine, table.start, table.end
    if not all(map(np.array_equal, (job, operation), shop._operations())):
        return ["The schedule does not hold each operation of the shop exactly once."]
    if machine.min() < 0 or machine.max() >= len(shop.machine_names):
        return ["The schedule uses a machine that the shop does not have."]
    table.link()
    check, worked = shop._check, table.worked
    durations, arrival = check.durations(table.rows), check.arrivals(table.rows)
    first = np.r_[True, job[1:] != job[:-1]]
    free = np.where(table.before == np.arange(len(job)), 0, end[table.before])
    setup_from = free if check.anticipatory else np.maximum(free, arrival)
    is_wrong_length = (worked(end) - worked(start) != durations) | ((durations == 0) & (end != start))
    found = [
        *table.report(durations < 0, "is on a machine that cannot do it"),
        *table.report((durations >= 0) & is_wrong_length, "does not take its processing time"),
        *table.report(first & (start < shop._ticks["release"][job]), "starts before its release date"),
        *table.report(~first & (start < np.roll(end, 1)), "starts before its previous operation ends"),
        *table.report((start < free) & (free > 0), "overlaps job {other}"),
        *table.report(
            (start >= np.maximum(free, arrival)) & (worked(start) < worked(setup_from) + table.setup),
            "leaves no time for its setup",
        ),
    ]
    for wrong, cause in check.other_faults(table.rows, table.setup_start):
        found += table.report(wrong, cause)
    if shop._keeps_job_order and not found:
        orders = job[table.queue].reshape(len(shop.machine_names), -1)
        for k in np.flatnonzero((orders != orders[0]).any(axis=1)):
            found.append(
                f"Machine {shop.machine_names[k]} takes the jobs in another order than the first machine."
            )
    return found


def departures(shop: Shop, schedule: np.ndarray) -> np.ndarray:
    """For each row of a feasible schedule: when the job leaves the machine, in the user's units."""
    table = Timetable(shop, schedule)
    table.link()
    return from_ticks(table.departure[table.listed.argsort()].astype(np.int64), shop._scale)


def measure(shop: Shop, schedule: np.ndarray, objectives: Sequence[str]) -> np.ndarray:
    """The objectives of a feasible schedule, in ticks."""
    table = Timetable(shop, schedule)
    completion = shop._ticks["release"].copy()  # of a job that skips every stage
    np.maximum.at(completion, table.job, table.end.astype(np.int64))
    lateness = completion - shop._ticks["due"]
    tardiness, earliness = np.maximum(lateness, 0), np.maximum(-lateness, 0)
    loads = np.bincount(table.machine, table.worked(table.end) - table.worked(table.start))
    values = {
        "max_workload": loads.max(),
        "total_workload": loads.sum(),
        "makespan": completion.max(),
        "max_tardiness": tardiness.max(),
        "total_tardiness": tardiness.sum(),
        "weighted_tardiness": tardiness @ shop._ticks["weights"],
        "tardy_jobs": np.count_nonzero(tardiness),
        "total_flow_time": (completion - shop._ticks["release"]).sum(),
        "weighted_tardy_jobs": (tardiness > 0) @ shop._ticks["weights"],
        "weighted_flow_time": (completion - shop._ticks["release"]) @ shop._ticks["weights"],
        "max_earliness_tardiness": earliness.max() + tardiness.max(),
    }
    if "total_setup_time" in objectives:  # it alone needs the machines' sequences, which take long to sort
        table.link()
        values["total_setup_time"] = table.setup.sum()
    return np.array([values[name] for name in objectives], np.int64)
