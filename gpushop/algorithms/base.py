"""An algorithm is a dataclass of parameters, a state made of arrays, and a step."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Self

import numpy as np

from ..errors import InputError, unknown, whole_number
from .search import Search

State = dict[str, np.ndarray]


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
        if value not in options:
            raise InputError(f"{name} must be one of {', '.join(options)}, not {value!r}.")
        return value

    return field(default=options[0], metadata={"read": read})


@dataclass(frozen=True)
class Algorithm(ABC):
    objectives: ClassVar[tuple[str, ...] | None] = None  # the paper's own
    generations: ClassVar[int | None] = None  # ends a run without a budget before the default time limit

    @classmethod
    def configured(cls, name: str, params: Mapping[str, Any]) -> Self:
        """With checked parameters, which may be text from the command line."""
        readers = {parameter.name: parameter.metadata["read"] for parameter in fields(cls)}
        for key in params:
            if key not in readers:
                raise unknown(f"{name} parameter", key, readers)
        return cls(**{key: readers[key](f"The parameter {key}", value) for key, value in params.items()})

    @abstractmethod
    def start(self, search: Search) -> State:
        """The first state. It offers at least one solution."""

    @abstractmethod
    def step(self, search: Search, state: State) -> State:
        """One generation. `Stop` may end it at any call to the search."""
