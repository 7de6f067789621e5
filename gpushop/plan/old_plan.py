"""The plan that a new one starts from, matched to a changed plant by the names of orders, steps and machines."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np

from gpushop_kernels.array.flexible.decoder import operations_in_order

from ..errors import InputError
from ..io.files import PathLike
from ..io.plant.description import Plant
from ..io.plant.history import History, PlannedStep
from ..io.tables.names import Names
from ..run.result import Result, finishes_of, step_labels
from ..shops.calendar import LAST_MOMENT, SECONDS, moment_after
from ..shops.interface import data_of, encoding_of, route_lengths, ticks_per_unit
from ..shops.shop import Shop
from ..shops.titles import folded

RESULT_FILE = "result.json"


def result_file(source: PathLike) -> Path:
    """The folder of a plan stands for its result."""
    return Path(source) / RESULT_FILE if Path(source).is_dir() else Path(source)


def _is_dated_plant(result: Result) -> bool:
    shop = result.shop
    return not encoding_of(shop).is_job_order and shop.start is not None and shop.time_unit is not None


def _waits(shop: Shop) -> np.ndarray:
    """Return the minutes of the wait after each operation."""
    assert shop.time_unit is not None
    return data_of(shop).rules.lags / ticks_per_unit(shop) * (SECONDS[shop.time_unit] / 60)


def history_of(result: Result) -> History:
    """Return what the reader of the workbook may take from the old plan. `OldPlan` refuses any other result."""
    shop, labels = result.shop, step_labels(result)
    if not _is_dated_plant(result):
        return History()
    assert shop.start is not None and shop.time_unit is not None
    start, seconds = shop.start.replace(tzinfo=None), SECONDS[shop.time_unit]
    waits = _waits(shop).tolist()
    steps: dict[str, list[PlannedStep]] = {}
    schedule = sorted(result.schedule(result.compromise()).tolist())
    for (job, operation, machine, *times), wait in zip(schedule, waits, strict=True):
        begin, end = (moment_after(start, time * seconds) or LAST_MOMENT for time in times)
        step = PlannedStep(
            labels[job][operation] if labels else "", shop.machine_names[machine], begin, end, wait
        )
        steps.setdefault(shop.job_names[job], []).append(step)
    return History(start, steps, finishes_of(result))


def _renamed(old: Sequence[str], new: set[str]) -> list[str]:
    """The old names as the plant now spells them: a spreadsheet may have turned 007 into 7."""
    unmatched = Names("name", sorted(new.difference(old)))
    return [name if name in new else unmatched.find(name) or name for name in old]


def _counterparts(result: Result, names: list[str], plant: Plant) -> np.ndarray:
    """For each operation of the plant, the same one of the result, or -1."""
    lengths, labels = route_lengths(result.shop).tolist(), step_labels(result)
    firsts = np.cumsum([0, *lengths]).tolist()
    old_jobs, found = {name: job for job, name in enumerate(names)}, list[int]()
    for order in plant.orders:
        steps, job = [folded(operation.step) for operation in order.operations], old_jobs.get(order.name)
        places: dict[str, int] = {}
        if job is not None and labels is not None:
            places = {folded(step): firsts[job] + place for place, step in enumerate(labels[job])}
        elif job is not None:  # progress shortens a route from its beginning
            places = dict(zip(steps[::-1], reversed(range(firsts[job], firsts[job + 1])), strict=False))
        found += [places.get(step, -1) for step in steps]
    return np.array(found)


class OldPlan:
    """Arrays are over the plant's operations, and times are minutes from the plant's start.

    `machines` is -1 where the old plan did not have the operation, or its machine can no longer do it.
    """

    def __init__(self, result: Result, plant: Plant, source: str) -> None:
        old, shop = result.shop, plant.shop
        if not _is_dated_plant(result):
            raise InputError(f"{source} is no plan of a plant. Start from the {RESULT_FILE} of gpushop plan.")
        assert shop.start is not None and old.start is not None and old.time_unit is not None
        self.result, self.source, self._data = result, source, data_of(shop)
        names = _renamed(old.job_names, {*plant.done, *shop.job_names})
        machine_names = _renamed(old.machine_names, set(shop.machine_names))
        self._counterparts = _counterparts(result, names, plant)
        self.begun: list[int] = self._data.rules.pins.values.tolist()
        self.is_known = self._counterparts >= 0
        numbers = {name: k for k, name in enumerate(shop.machine_names)}
        self._new_machines = np.array([numbers.get(name, -1) for name in machine_names])
        self.machines, self.places = self.solution(result.compromise())

        schedule = result.schedule(result.compromise())
        schedule = schedule[np.lexsort((schedule["operation"], schedule["job"]))]
        shift = (old.start.replace(tzinfo=None) - shop.start) / timedelta(minutes=1)
        starts, ends = (schedule[key] * (SECONDS[old.time_unit] / 60) + shift for key in ("start", "end"))
        self.starts, self.ends = starts[self._counterparts], ends[self._counterparts]
        self.machine_names = [machine_names[k] for k in schedule["machine"][self._counterparts]]
        last_ends = (ends + np.ceil(_waits(old)))[route_lengths(old).cumsum() - 1].tolist()
        self.order_ends: dict[str, datetime] = {
            name: plant.moment(end) for name, end in zip(names, last_ends, strict=True)
        }

    def solution(self, point: int) -> tuple[np.ndarray, np.ndarray]:
        """Of any row of the old front: each operation's machine, and its place in the sequence."""
        entry = self.result.solution(point)
        places = operations_in_order(np, np.array([entry["operations"]]))[0].argsort()
        machines = np.where(self.is_known, self._new_machines[entry["machines"]][self._counterparts], -1)
        return np.where(self._data.options_of(machines) < 0, -1, machines), places[self._counterparts]

    @cached_property
    def in_order(self) -> np.ndarray:
        """The operations that it has, by their starts."""
        order = np.lexsort((self.places, self.starts))
        return order[self.is_known[order]]
