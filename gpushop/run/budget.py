"""When a run ends."""

import math
import numbers
from dataclasses import dataclass

from ..errors import InputError, whole_number

DEFAULT_SECONDS = 10.0


class Stop(Exception):
    """Ends a run from anywhere inside a step. The argument says why."""


@dataclass
class Budget:
    """Whichever limit comes first."""

    time_limit: float | None = None
    generations: int | None = None
    evaluations: int | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            if not isinstance(self.time_limit, numbers.Real) or not 0 < self.time_limit < math.inf:
                raise InputError(
                    f"The time limit must be a positive number of seconds, not {self.time_limit!r}."
                )
            self.time_limit = float(self.time_limit)
        if self.generations is not None:
            self.generations = whole_number("The number of generations", self.generations, 0)
        if self.evaluations is not None:
            self.evaluations = whole_number("The number of evaluations", self.evaluations, 1)

    @property
    def counts_work(self) -> bool:
        """Whether the run must take the same path on any hardware."""
        return self.generations is not None or self.evaluations is not None
