"""Dataclass fields for the parameters of algorithms. Each checks its value, which may be text."""

import math
from dataclasses import field
from typing import Any

import numpy as np

from ..errors import InputError, whole_number


def _number(name: str, value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        raise InputError(f"{name} must be a number, not {value!r}.") from None


def count(default: int | None, least: int = 0, most: int = 10**7) -> Any:
    """A whole-number parameter. None leaves the choice to the algorithm."""

    def read(name: str, value: Any) -> int | None:
        if default is None and value in (None, "auto"):
            return None
        number = _number(name, value)
        number = whole_number(
            name, int(number) if isinstance(value, str) and number.is_integer() else number, least
        )
        if number > most:
            raise InputError(f"{name} must be at most {most:,}, not {number:,}.")
        return number

    return field(default=default, metadata={"read": read})


def real(default: float, most: float = 1.0) -> Any:
    """A parameter from 0 to `most`."""

    def read(name: str, value: Any) -> float:
        number = _number(name, value)
        if not isinstance(number, int | float | np.number) or not (
            0 <= number <= most and math.isfinite(number)
        ):
            raise InputError(f"{name} must be a number from 0 to {most:g}, not {value!r}.")
        return float(number)

    return field(default=default, metadata={"read": read})


def choice(*options: str) -> Any:
    """A parameter with named values. The first is the default."""

    def read(name: str, value: Any) -> str:
        value = f"{value:g}" if isinstance(value, int | float) else str(value).replace("infinity", "inf")
        if value not in options:
            raise InputError(f"{name} must be one of {', '.join(options)}, not {value!r}.")
        return value

    return field(default=options[0], metadata={"read": read})


def shares() -> Any:
    """Optional weights, as a list or as text with commas."""

    def read(name: str, value: Any) -> tuple[float, ...] | None:
        if value is None:
            return None
        parts = value.split(",") if isinstance(value, str) else np.atleast_1d(value).tolist()
        weights = tuple(real(0, 1e9).metadata["read"](name, part) for part in parts)
        if not any(weights):
            raise InputError(f"{name} must not all be zero.")
        return weights

    return field(default=None, metadata={"read": read})


def switch(default: bool) -> Any:
    """A parameter that is on or off."""

    def read(name: str, value: Any) -> bool:
        words = {
            "true": True,
            "on": True,
            "yes": True,
            "1": True,
            "false": False,
            "off": False,
            "no": False,
            "0": False,
        }
        if str(value).lower() not in words:
            raise InputError(f"{name} must be true or false, not {value!r}.")
        return words[str(value).lower()]

    return field(default=default, metadata={"read": read})
