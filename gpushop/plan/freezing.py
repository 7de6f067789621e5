"""`--freeze`: pins the operations that the old plan starts in the first span of the new one."""

import re
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..io.plant.description import Plant
from ..shops.calendar import SECONDS, parse_unit
from ..shops.interface import data_of, rebuilt
from ..shops.shop import Shop
from .old_plan import OldPlan

LONGEST_SPAN = 100 * 365 * 1440  # minutes; the end of a longer one might be no date
_PART = r"(\d+(?:[.,]\d+)?)\s*([a-z]+)\s*"


class Frozen(NamedTuple):
    shop: Shop  # with the pins
    held: list[int]  # operations
    let_go: list[int]  # those of the span that cannot stay as they were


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
    return min(seconds / 60, LONGEST_SPAN)


def freeze(plant: Plant, old: OldPlan, minutes: float) -> Frozen:
    """Begun steps stay first. An operation is held only if all that it waits for is, so no pins contradict."""
    data = data_of(plant.shop)
    pins, firsts = data.rules.pins.tolist(), data.firsts
    is_held = np.zeros(data.operations, bool)

    def is_ready(v: int) -> bool:
        job = data.job_of[v]
        return bool(
            is_held[v - 1] if v > firsts[job] else is_held[firsts[data.rules.parts.row(job) + 1] - 1].all()
        )

    def hold_begun_steps() -> None:
        while ready := [v for v in waiting if is_ready(v)]:
            is_held[ready] = True
            waiting.difference_update(ready)

    begun = set(old.begun)
    waiting, held, let_go = set(begun), list[int](), list[int]()
    for v in old.in_order.tolist():
        hold_begun_steps()
        if old.starts[v] >= minutes:
            break
        if v in begun:
            continue
        k = old.machines[v]
        if k >= 0 and is_ready(v) and is_held[pins[k]].all():
            pins[k].append(v)
            held.append(v)
            is_held[v] = True
        else:
            let_go.append(v)
    pinned = [[(data.job_of[v], v - firsts[data.job_of[v]]) for v in own] for own in pins]
    return Frozen(rebuilt(plant.shop, pinned=pinned) if held else plant.shop, held, let_go)
