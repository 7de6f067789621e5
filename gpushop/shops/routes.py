"""Checks the routes of a flexible job shop, and flattens them."""

from collections.abc import Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from ..errors import InputError
from .shop import MAX_MACHINES, require_within_limit

MAX_OPERATIONS = 1_000_000


class Routes(NamedTuple):
    firsts: np.ndarray  # [job + 1]: the job's first operation
    options: Ragged  # [operation]: machines, ascending
    times: np.ndarray  # [option]


def is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _is_machine(key: Any) -> bool:
    return str(key).isdecimal() and len(str(key)) < 9 and int(key) < MAX_MACHINES


def _explain(jobs: Any) -> None:
    """Raise for the first operation that is wrong, if there is one."""
    for job, route in enumerate(jobs):
        for step, choices in enumerate(route):
            place = f"jobs[{job}][{step}]"
            if not isinstance(choices, Mapping) or not choices:
                raise InputError(f"{place} must map at least one machine to a time, as in {{0: 5, 2: 7}}.")
            for machine, time in choices.items():
                if not _is_machine(machine):
                    raise InputError(
                        f"{place} has the machine {machine!r}: machines are 0 to {MAX_MACHINES - 1:,}."
                    )
                if not isinstance(time, Real) or not 0 <= float(time) < np.inf:
                    raise InputError(
                        f"{place}[{machine}] is {time!r}: a time must be a finite number from 0 up."
                    )
            if len(set(map(int, choices))) < len(choices):
                raise InputError(f"{place} names a machine twice.")


def read_routes(jobs: Any) -> Routes:
    """It checks each distinct key and type once, since there may be millions of options."""
    if not is_list(jobs) or not len(jobs):
        raise InputError("jobs must be a list with a list of operations for each job.")
    for job, route in enumerate(jobs):
        if not is_list(route) or not len(route):
            raise InputError(f"jobs[{job}] must be a list of at least one operation.")
    operations = list(chain.from_iterable(jobs))
    require_within_limit(len(operations), "operations", MAX_OPERATIONS)
    if not all(issubclass(each, Mapping) for each in set(map(type, operations))) or not all(operations):
        _explain(jobs)
    keys = list(chain.from_iterable(operations))
    values = list(chain.from_iterable(choices.values() for choices in operations))
    are_numbers = all(issubclass(each, Real) for each in set(map(type, values)))
    if not are_numbers or not all(
        _is_machine(key) for _, key in set(zip(map(type, keys), keys, strict=True))
    ):
        _explain(jobs)
    machines, times = np.fromiter(map(int, keys), np.int64, len(keys)), np.array(values)
    times = times if times.dtype.kind in "if" else times.astype(np.float64)
    options = Ragged(np.cumsum([0, *map(len, operations)]), machines)
    pairs = options.owners * MAX_MACHINES + machines
    order = np.argsort(pairs, kind="stable")
    if not (np.isfinite(times) & (times >= 0)).all() or not np.diff(pairs[order]).all():
        _explain(jobs)
    return Routes(np.cumsum([0, *map(len, jobs)]), options._replace(values=machines[order]), times[order])
