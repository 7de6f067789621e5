"""Checks job orders that come from outside."""

from importlib import import_module
from typing import Any

import numpy as np

from ..errors import InputError


def explain(name: str, orders: np.ndarray, jobs: int) -> None:
    """Raise for the first row with an unknown or a repeated job, if there is one."""
    rows = np.sort(np.atleast_2d(orders), axis=1)
    unknown, repeated = (rows < 0) | (rows >= jobs), rows[:, 1:] == rows[:, :-1]
    for row in np.flatnonzero(unknown.any(axis=1) | repeated.any(axis=1))[:1]:
        place = name if orders.ndim == 1 else f"Row {row} of {name}"
        if unknown[row].any():
            cause = f"it holds job {rows[row][unknown[row]][0]}, but the jobs are 0 to {jobs - 1}"
        else:
            cause = f"job {rows[row, 1:][repeated[row]][0]} is in it more than once"
        raise InputError(f"{place} is no permutation: {cause}.")


def integers(name: str, values: Any, shape: tuple[int | None, ...]) -> Any:
    """An integer array of the given shape, where None is any length. A CuPy array stays on its device."""
    try:
        array = (import_module("cupy") if hasattr(values, "__cuda_array_interface__") else np).asarray(values)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length.") from None
    if array.ndim != len(shape) or any(
        want not in (None, got) for want, got in zip(shape, array.shape, strict=True)
    ):
        wanted = ", ".join("any" if size is None else str(size) for size in shape)
        raise InputError(f"{name} must have the shape ({wanted}), not {array.shape}.")
    if not array.size:
        return array.astype(np.uint16)
    if array.dtype.kind not in "iu":
        raise InputError(f"{name} must hold job indices as integers, not {array.dtype.name} values.")
    return array


def permutation(name: str, values: Any, jobs: int) -> np.ndarray:
    order = integers(name, values, (jobs,))
    explain(name, order, jobs)
    return order.astype(np.intp)
