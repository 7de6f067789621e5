"""Builds a shop from a file's numbers, rounding those that no decimal holds, such as thirds."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import InputError
from ..shops.shop import Shop
from ..shops.ticks import MAX_DECIMALS
from .account import Page

# Digits kept of the largest time and weight: finer than anything is measured, and the sums still fit.
TIME_DIGITS, WEIGHT_DIGITS = 6, 4
LEAST_DECIMALS = 3
_TIMES = "times", "jobs", "due", "release", "setups", "lags", "breaks"


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, np.ndarray):
        yield from np.unique(value[np.isfinite(value)]).tolist() if value.dtype.kind in "if" else ()
    elif isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _numbers(part)
    elif isinstance(value, int | float) and abs(value) < 2**63:
        yield value


def _rounded(value: Any, decimals: int) -> Any:
    if isinstance(value, np.ndarray):
        return value.round(decimals) if value.dtype.kind == "f" else value
    if isinstance(value, dict):
        return {key: _rounded(part, decimals) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(part, decimals) for part in value]
    return round(value, decimals) if isinstance(value, float) else value


def _round(arguments: dict[str, Any], names: tuple[str, ...], digits: int, what: str, page: Page) -> bool:
    """In place, to the decimals that suit the first argument present. Returns whether a value changed."""
    given = {name: arguments[name] for name in names if arguments.get(name) is not None}
    largest = max(map(abs, _numbers(next(iter(given.values()), None))), default=0) or 1
    decimals = min(max(digits - 1 - math.floor(math.log10(largest)), LEAST_DECIMALS), MAX_DECIMALS)
    changed = (number for number in _numbers(given) if round(number, decimals) != number)
    if (example := max(changed, key=lambda number: len(repr(number)), default=None)) is None:
        return False
    arguments.update(_rounded(given, decimals))
    page.guess(
        f"rounded the {what} to {decimals} decimals, as {example!r} to {round(example, decimals):.15g}"
    )
    return True


def build(kind: type[Shop], page: Page, /, **arguments: Any) -> Shop:
    """The numbers stay exact if the shop can hold them so."""
    try:
        return kind(**arguments)
    except InputError:
        times = _round(arguments, _TIMES, TIME_DIGITS, "times", page)
        if not (_round(arguments, ("weights",), WEIGHT_DIGITS, "weights", page) or times):
            raise
    return kind(**arguments)
