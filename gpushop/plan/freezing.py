"""`--freeze`: pins the operations that the old plan starts in the first span of the new one."""

import re
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..io.plant.description import Plant
from ..io.plant.jobs import LONGEST
from ..shops.calendar import SECONDS, parse_unit
from ..shops.flexible_decoder import GrowingSchedule, calendars_of
from ..shops.interface import data_of, rebuilt, ticks_per_unit
from ..shops.shop import Shop
from .old_plan import OldPlan

# Working minutes that a machine waits for a frozen step beyond the old plan. Half a shift has room for other work.
LONGEST_IDLING = 240
_PART = r"(\d+(?:[.,]\d+)?)\s*([a-z]+)\s*"


class Frozen(NamedTuple):
    shop: Shop  # with the pins
    held: list[int]  # operations
    let_go: dict[str, list[int]]  # by their causes: those of the span that cannot stay as they were


def parse_span(text: str) -> float:
    """In minutes.

    >>> parse_span("8h"), parse_span("1d 30min"), parse_span("1:30")
    (480.0, 1470.0, 90.0)
    """
    worded = re.sub(r"^(\d+):([0-5]\d)$", r"\1h\2m", text.strip().lower())
    if worded != "0" and not re.fullmatch(f"(?:{_PART})+", worded):
        raise InputError(f"--freeze takes a span with its unit, such as 8h, 90min or 2d, not {text!r}.")
    parts = re.findall(_PART, worded)
    seconds = sum(float(count.replace(",", ".")) * SECONDS[str(parse_unit(unit))] for count, unit in parts)
    return min(seconds / 60, LONGEST)  # The end of a longer span might be no date.


class _Freezer:
    """Runs the held operations ahead, to see which of the next can still start."""

    def __init__(self, plant: Plant, old: OldPlan, minutes: float) -> None:
        self._plant, self._old, self._data = plant, old, data_of(plant.shop)
        self._scale, self._span = ticks_per_unit(plant.shop), minutes
        self._schedule, self._free = GrowingSchedule(self._data), [0] * self._data.machines
        self.pins, self._is_held = self._data.rules.pins.tolist(), np.zeros(self._data.operations, bool)
        self._begun = {v: k for k, own in enumerate(self.pins) for v in own}  # those that are not held yet

    def _is_ready(self, v: int) -> bool:
        data, job = self._data, self._data.job_of[v]
        before = [v - 1] if v > data.firsts[job] else data.firsts[data.rules.parts.row(job) + 1] - 1
        return bool(self._is_held[before].all())

    def _time(self, v: int, k: int) -> int:
        options = self._data.options
        return int(self._data.times[options.starts[v] + options.row(v).tolist().index(k)])

    def _run(self, v: int, k: int) -> None:
        self._schedule.append(self._data.job_of[v], k, self._time(v, k))
        self._is_held[v], self._free[k] = True, self._schedule.rows[-1][4]

    def hold_begun_steps(self) -> None:
        while ready := [v for v in self._begun if self._is_ready(v)]:
            for v in ready:
                self._run(v, self._begun.pop(v))

    def obstacle(self, v: int, k: int) -> str | None:
        """Return why the operation cannot stay frozen. Merely queueing behind other frozen work is no cause."""
        if k < 0:
            return "their machine no longer does them"
        if not self._is_ready(v) or not self._is_held[self.pins[k]].all():
            return "they wait for work that is not frozen"
        job, free, calendar = self._data.job_of[v], self._free[k], calendars_of(self._data.rules)[k]
        arrival, start = self._schedule.arrival(job), self._schedule.timing(job, k, self._time(v, k))[1]
        planned = max(round(self._old.starts[v] * self._scale), 0)
        if start <= planned:
            return None
        is_past_span = start >= self._span * self._scale
        downtime = self._plant.downtime.get(k, ())
        if is_past_span and any(
            since * self._scale < start and until * self._scale > planned for since, until in downtime
        ):
            return f"{self._plant.places[k]} is down"
        worked = calendar.worked if calendar else int
        idle = (worked(arrival) - worked(max(free, planned))) / self._scale
        if idle > (0 if is_past_span else LONGEST_IDLING):
            return "they cannot start in time, and their machine would stand idle"
        return None

    def hold(self, v: int, k: int) -> None:
        self.pins[k].append(v)
        self._run(v, k)


def freeze(plant: Plant, old: OldPlan, minutes: float) -> Frozen:
    """Begun steps stay first. An operation is held only if all that it waits for is, so no pins contradict."""
    data, freezer, begun = data_of(plant.shop), _Freezer(plant, old, minutes), set(old.begun)
    held, let_go = list[int](), dict[str, list[int]]()
    for v in old.in_order.tolist():
        freezer.hold_begun_steps()
        if old.starts[v] >= minutes:
            break
        if v in begun:
            continue
        if cause := freezer.obstacle(v, k := int(old.machines[v])):
            let_go.setdefault(cause, []).append(v)
        else:
            freezer.hold(v, k)
            held.append(v)
    pinned = [[(data.job_of[v], v - data.firsts[data.job_of[v]]) for v in own] for own in freezer.pins]
    return Frozen(rebuilt(plant.shop, pinned=pinned) if held else plant.shop, held, let_go)
