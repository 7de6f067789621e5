"""Checks the user's numbers, and scales decimals exactly to the integer ticks that kernels count."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError

MAX_DECIMALS = 9
LIMIT = 2**53  # every tick count is exact as a float too


def _first(name: str, array: np.ndarray, wrong: np.ndarray) -> str:
    place = tuple(np.argwhere(wrong)[0])
    return f"{name}[{', '.join(map(str, place))}] is {array[place]}"


def numeric(name: str, values: ArrayLike, axes: dict[str, int | None], *, signed: bool = False) -> np.ndarray:
    """A finite array with the named axes, whose lengths are checked where they are given."""
    layout = f"{name}[{', '.join(axes)}]"
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{layout} must hold only numbers, in rows of equal length.") from None
    if array.dtype.kind not in "iuf":
        raise InputError(
            f"{layout} must hold only numbers, not {'text' if array.dtype.kind == 'U' else array.dtype}."
        )
    sizes = list(axes.values())
    if array.ndim != len(sizes) or any(
        want not in (None, got) for want, got in zip(sizes, array.shape, strict=True)
    ):
        wanted = ", ".join(axis + "s" if size is None else str(size) for axis, size in axes.items())
        raise InputError(f"{layout} must have the shape ({wanted}), not {array.shape}.")
    if not array.size:
        raise InputError(f"{layout} is empty: its shape is {array.shape}.")
    if not np.isfinite(array).all():
        raise InputError(f"{_first(name, array, ~np.isfinite(array))}: every value must be a finite number.")
    if not signed and array.min() < 0:
        raise InputError(f"{_first(name, array, array < 0)}: it cannot be negative.")
    return array


def _decimals(name: str, array: np.ndarray) -> int:
    if array.dtype.kind != "f":
        return 0
    # The tolerance passes the noise of a few float operations, as in 0.1 + 0.2.
    tolerance = np.finfo(array.dtype).eps * (4 if array.itemsize >= 8 else 0.5)
    exact = array.astype(np.float64)
    for decimals in range(MAX_DECIMALS + 1):
        scaled = exact * 10**decimals
        inexact = np.abs(scaled - np.rint(scaled)) > tolerance * np.abs(scaled)
        if not inexact.any():
            return decimals
    raise InputError(
        f"{_first(name, array, inexact)}, which has more than {MAX_DECIMALS} decimals. "
        f"Round the values first, as in numpy.round({name}, 3)."
    )


def to_ticks(arrays: dict[str, np.ndarray]) -> tuple[dict[str, np.ndarray], int]:
    """Read-only int64 copies on one scale, and the number of ticks in a unit."""
    scale = 10 ** max((_decimals(name, array) for name, array in arrays.items()), default=0)
    ticks = {}
    for name, array in arrays.items():
        if max(float(array.max()), -float(array.min())) * scale >= LIMIT:
            place = _first(name, array, np.abs(array.astype(np.float64)) * scale >= LIMIT)
            raise InputError(f"{place}, which is too large. Use a coarser unit, or fewer decimals.")
        scaled = (
            np.rint(array.astype(np.float64) * scale)
            if array.dtype.kind == "f"
            else array.astype(int) * scale
        )
        ticks[name] = frozen(np.ascontiguousarray(scaled, np.int64))
    return ticks, scale


def from_ticks(ticks: Any, scale: Any) -> Any:
    """Integers stay integers; with decimals, the nearest float."""
    return ticks if np.all(scale == 1) else ticks / scale


def frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
