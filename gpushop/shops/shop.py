"""What all kinds of shop have in common."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.model.ragged import Ragged

from ..errors import InputError
from .calendar import parse_start, parse_unit
from .checks import Check
from .encoding import Encoding
from .ticks import LIMIT, from_ticks, frozen, numeric, to_ticks
from .titles import role_of

MAX_JOBS = MAX_MACHINES = 65_000  # their indices are 16 bits wide


def require_within_limit(count: float, what: str, limit: int) -> None:
    if count > limit:
        raise InputError(f"The shop has {count:,.0f} {what}, and the limit is {limit:,}.")


def labels(what: str, given: Iterable[Any] | None, count: int) -> tuple[str, ...]:
    """Distinct names, by default the numbers from 1."""
    names = tuple(map(str, range(1, count + 1) if given is None else given))
    if len(names) != count:
        raise InputError(f"{what} must hold {count} names, not {len(names)}.")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{what} holds {name!r} {times} times: names must differ.")
    return names


def frame_labels(times: Any) -> tuple[list[Any] | None, list[Any] | None]:
    """The names of the rows and columns of a pandas frame, where they are more than counters."""
    if not hasattr(times, "itertuples"):
        return None, None
    for title in map(str, times.columns):
        if role_of(title) in ("job", "index", "due", "release", "weight", "total"):
            raise InputError(
                f"The column {title!r} of times is no machine. gpushop.read(frame) sorts the columns out."
            )
    rows, columns = (None if axis.dtype.kind in "iu" else list(axis) for axis in (times.index, times.columns))
    return rows, columns


class Shop(ABC):
    """Attributes in the user's units are public. The rest of the package asks through `interface`."""

    kind: ClassVar[str]
    _keeps_job_order: ClassVar[bool] = False  # whether all machines must take the jobs in one order

    def __init__(
        self,
        jobs: int,
        durations: dict[str, np.ndarray],
        due: ArrayLike | None,
        release: ArrayLike | None,
        weights: ArrayLike | None,
        name: str,
        job_names: Iterable[Any] | None,
        machine_names: tuple[str, ...],
        time_unit: str | None,
        start: Any,
    ) -> None:
        require_within_limit(jobs, "jobs", MAX_JOBS)
        require_within_limit(len(machine_names), "machines", MAX_MACHINES)
        axis: dict[str, int | None] = {"job": jobs}
        times = durations | {
            "due": numeric("due", np.zeros(jobs, int) if due is None else due, axis, signed=True),
            "release": numeric("release", np.zeros(jobs, int) if release is None else release, axis),
        }
        self._ticks, self._scale = to_ticks(times)
        weights = numeric("weights", np.ones(jobs, int) if weights is None else weights, axis)
        weight_ticks, self._weight_scale = to_ticks({"weights": weights})
        self._ticks |= weight_ticks
        self.name, self.time_unit, self.start = str(name), parse_unit(time_unit), parse_start(start)
        if self.start and not self.time_unit:
            raise InputError("A start needs the unit of the times too, as in --time-unit minutes.")
        self.job_names = labels("job_names", job_names, jobs)
        self.machine_names = machine_names
        self.due = None if due is None else self._in_units("due")
        self.release = self._in_units("release")
        self.weights = frozen(from_ticks(self._ticks["weights"], self._weight_scale))

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__ and not name.startswith("_"):
            raise AttributeError(f"A shop is immutable: build a new one to change {name!r}.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name + ': ' if self.name else ''}{self._describe()}>"

    def _in_units(self, name: str) -> np.ndarray:
        return frozen(from_ticks(self._ticks[name], self._scale))

    def _require_exact(self, limit: int = LIMIT) -> None:
        """End times must be exact as floats, and leave room in 64 bits for a job's position and a weight."""
        if self._data.horizon >= min(limit, 2**56 >> len(self.job_names).bit_length()):
            raise InputError("The times add up to too large a number. Use a coarser unit, or fewer decimals.")

    @cached_property
    def _known_bound(self) -> int:
        return self._lower_bound()

    def _decoder(self, dispatch: str) -> int:
        if dispatch != "fifo":
            raise InputError(
                f"The dispatching rule {dispatch} needs a hybrid flow shop, and this is a {self.kind}."
            )
        return 0

    def _stages(self) -> tuple[str, ...] | None:
        return None

    def _breaks(self) -> Ragged:
        return Ragged.empty(len(self.machine_names))._replace(values=np.zeros((0, 2), np.int64))

    def _parts(self) -> Ragged:
        return Ragged.empty(len(self.job_names))

    def _has_blocking(self) -> bool:
        return False

    def _full_name(self) -> str:
        return self.name

    def _sizes(self) -> list[str]:
        return [f"{len(self.job_names)} jobs", f"{len(self.machine_names)} machines"]

    def _features(self) -> dict[str, Any]:
        """Each by its name for people, and whether the shop has it."""
        return {
            "due dates": self.due is not None,
            "release dates": self.release.any(),
            "weights": (self.weights != 1).any(),
            "setups": "setups" in self._ticks,
        }

    def _describe(self) -> str:
        return ", ".join(
            self._sizes() + [feature for feature, present in self._features().items() if present]
        )

    def _numbers(self) -> Iterator[tuple[str, np.ndarray]]:
        """The named arrays of its fingerprint."""
        for key in "times", "due", "release", "weights", "setups", "counts":
            if (array := getattr(self._data, key, None)) is not None:
                yield key, array

    def _default_objectives(self) -> tuple[str, ...]:
        return "makespan", "total_flow_time" if self.due is None else "total_tardiness"

    @property
    @abstractmethod
    def _data(self) -> Any:
        """The shop as its kernels take it."""

    @property
    @abstractmethod
    def _encoding(self) -> Encoding: ...

    @abstractmethod
    def _operations(self) -> tuple[np.ndarray, np.ndarray]:
        """The job and the operation number of all work, sorted by both."""

    @property
    @abstractmethod
    def _check(self) -> Check: ...

    @abstractmethod
    def _first_routes(self, jobs: int) -> list[list[dict[str, Any]]]: ...

    @abstractmethod
    def _lower_bound(self) -> int:
        """No schedule has a makespan of fewer ticks."""

    @abstractmethod
    def _arguments(self) -> dict[str, Any]:
        """The arguments of the constructor that are particular to the kind."""
