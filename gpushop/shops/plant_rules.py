"""Checks the form of a plant's rules: the keyword arguments of `FlexibleJobShop`. Each is flattened."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from ..errors import InputError
from .routes import Routes, is_list
from .ticks import numeric

MAX_UNITS = 1_000_000  # of one tool; no shop has more operations


class GivenRules(NamedTuple):
    """In the user's units. None where the argument is missing."""

    families: np.ndarray | None  # [operation]
    families_by_job: bool
    setups: np.ndarray | None
    mounted: np.ndarray | None  # -1 for none
    breaks: Ragged | None  # rows of start and end, as given
    lags: np.ndarray | None  # [operation]
    after: Ragged | None
    tools: np.ndarray | None
    needs: Ragged | None
    pinned: Ragged | None  # operations


def _entries(name: str, given: Any, count: int, what: str) -> list[Any]:
    """One for each job or machine. A mapping may leave some out, which are then None."""
    if isinstance(given, Mapping):
        entries: list[Any] = [None] * count
        for key, value in given.items():
            if not (str(key).isdecimal() and int(key) < count):
                raise InputError(f"{name} has the key {key!r}, but the {what}s are 0 to {count - 1}.")
            entries[int(key)] = value
        return entries
    if not is_list(given) or len(given) != count:
        found = f"not {len(given)}" if is_list(given) else f"not be {given!r}"
        raise InputError(f"{name} must have an entry for each of the {count} {what}s, {found}.")
    return list(given)


def _list(name: str, given: Any, what: str) -> list[Any]:
    if given is None:
        return []
    if not is_list(given) and not isinstance(given, set | frozenset):
        raise InputError(f"{name} must be a list of {what}, not {given!r}.")
    return list(given)


def _index(name: str, value: Any, count: int | None, what: str) -> int:
    """`what` is a plural."""
    is_whole = _is_number(value) and 0 <= value < 2**31 and value % 1 == 0
    if not is_whole or (count is not None and value >= count):
        known = (
            "are numbered from 0" if count is None else f"are 0 to {count - 1}" if count else "are missing"
        )
        shown = value.item() if isinstance(value, np.generic) else value
        raise InputError(f"{name} is {shown!r}, but the {what} {known}.")
    return int(value)


def _distinct_indices(name: str, given: Any, count: int, what: str) -> list[int]:
    indices = [
        _index(f"{name}[{at}]", value, count, what) for at, value in enumerate(_list(name, given, what))
    ]
    if len(set(indices)) < len(indices):
        raise InputError(f"{name} names {Counter(indices).most_common(1)[0][0]} twice.")
    return indices


def _by_operation(name: str, given: Any, routes: Routes) -> list[list[Any]]:
    lengths = np.diff(routes.firsts).tolist()
    return [
        [None] * length if entry is None else _entries(f"{name}[{job}]", entry, length, "operation")
        for job, (entry, length) in enumerate(
            zip(_entries(name, given, len(lengths), "job"), lengths, strict=True)
        )
    ]


def _families(given: Any, routes: Routes, count: int | None) -> tuple[np.ndarray, bool]:
    lengths = np.diff(routes.firsts).tolist()
    families = []
    what = "families of setups" if count else "families"
    entries = _entries("families", given, len(lengths), "job")
    for job, (entry, length) in enumerate(zip(entries, lengths, strict=True)):
        if is_list(entry):
            steps = enumerate(_entries(f"families[{job}]", entry, length, "operation"))
            families += [_index(f"families[{job}][{step}]", value, count, what) for step, value in steps]
        else:
            families += [_index(f"families[{job}]", entry, count, what)] * length
    return np.array(families, np.int64), not any(map(is_list, entries))


def _setups(given: Any, machines: int, jobs: int | None) -> np.ndarray:
    """`jobs` is their number, if each is its own family."""
    setups = numeric("setups", given, {"machine": machines, "previous": None, "next": None})
    previous, following = setups.shape[1:]
    if previous != following:
        raise InputError(f"setups[machine] must be square, not {previous} by {following}.")
    if jobs not in (None, previous):
        raise InputError(
            f"setups is for {previous} families, and without families each of the {jobs} jobs is its own."
        )
    return setups


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _plain_spans(given: Any) -> np.ndarray | None:
    """Sound spans of plain numbers, seen at once: years of shifts make very many. None for all else."""
    if isinstance(given, list) and set(map(type, given)) <= {list, tuple} and set(map(len, given)) == {2}:
        edges = list(chain.from_iterable(given))
        given = np.array(edges).reshape(-1, 2) if set(map(type, edges)) <= {int, float} else None
    if not isinstance(given, np.ndarray) or given.dtype.kind not in "iuf" or given.shape[1:] != (2,):
        return None
    return given if np.isfinite(given).all() and (given[:, 0] <= given[:, 1]).all() else None


def _spans(name: str, given: Any) -> np.ndarray:
    if (plain := _plain_spans(given)) is not None:
        return plain
    spans = _list(name, given, "spans")
    for at, span in enumerate(spans):
        if not (is_list(span) and len(span) == 2 and all(map(_is_number, span))):
            raise InputError(f"{name}[{at}] must be a start and an end, both finite numbers, not {span!r}.")
        if span[1] < span[0]:
            raise InputError(f"{name}[{at}] ends at {span[1]}, before its start at {span[0]}.")
    return np.array(spans).reshape(-1, 2)


def _breaks(given: Any, machines: int) -> Ragged:
    entries = enumerate(_entries("breaks", given, machines, "machine"))
    rows = [_spans(f"breaks[{k}]", entry) for k, entry in entries]
    filled = [spans for spans in rows if len(spans)] or [np.zeros((0, 2))]
    return Ragged(np.cumsum([0, *map(len, rows)]), np.concatenate(filled))


def _lags(given: Any, routes: Routes) -> np.ndarray:
    rows = _by_operation("lags", given, routes)
    for job, row in enumerate(rows):
        for step, lag in enumerate(row):
            if lag is not None and not (_is_number(lag) and lag >= 0):
                raise InputError(f"lags[{job}][{step}] is {lag!r}: a lag must be a finite number from 0 up.")
    return np.array([lag or 0 for row in rows for lag in row])


def _tools(given: Any) -> np.ndarray:
    counts = _list("tools", given, "counts")
    for tool, count in enumerate(counts):
        if not (_is_number(count) and count % 1 == 0 and 0 <= count <= MAX_UNITS):
            raise InputError(
                f"tools[{tool}] is {count}: a count must be a whole number from 0 to {MAX_UNITS:,}."
            )
    return np.array(counts, np.int64)


def _needs(given: Any, routes: Routes, tools: int) -> Ragged:
    return Ragged.of(
        [
            _distinct_indices(f"needs[{job}][{step}]", entry, tools, "tools")
            for job, row in enumerate(_by_operation("needs", given, routes))
            for step, entry in enumerate(row)
        ]
    )


def _pinned(given: Any, routes: Routes, machines: int) -> Ragged:
    rows, lengths = [], np.diff(routes.firsts).tolist()
    for k, entry in enumerate(_entries("pinned", given, machines, "machine")):
        row = []
        for at, pair in enumerate(_list(f"pinned[{k}]", entry, "pairs of job and operation")):
            if not (is_list(pair) and len(pair) == 2):
                raise InputError(f"pinned[{k}][{at}] must be a job and one of its operations, not {pair!r}.")
            job = _index(f"pinned[{k}][{at}][0]", pair[0], len(lengths), "jobs")
            step = _index(f"pinned[{k}][{at}][1]", pair[1], lengths[job], f"operations of jobs[{job}]")
            row.append(routes.firsts[job] + step)
        rows.append(row)
    return Ragged.of(rows)


def machines_in(arguments: Sequence[Any]) -> int:
    """The most that these arguments, which have an entry for each machine, speak of."""
    return max((len(each) for each in arguments if is_list(each)), default=0)


def read_rules(routes: Routes, machines: int, given: Mapping[str, Any]) -> GivenRules:
    jobs = len(routes.firsts) - 1
    setups = families = mounted = breaks = lags = after = tools = needs = pinned = None
    by_job = True
    if given["setups"] is not None:
        setups = _setups(given["setups"], machines, jobs if given["families"] is None else None)
    count = None if setups is None else setups.shape[1]
    if given["families"] is not None:
        families, by_job = _families(given["families"], routes, count)
    if given["mounted"] is not None:
        entries = enumerate(_entries("mounted", given["mounted"], machines, "machine"))
        mounted = np.array(
            [-1 if each is None else _index(f"mounted[{k}]", each, count, "families") for k, each in entries]
        )
    if given["breaks"] is not None:
        breaks = _breaks(given["breaks"], machines)
    if given["lags"] is not None:
        lags = _lags(given["lags"], routes)
    if given["after"] is not None:
        entries = enumerate(_entries("after", given["after"], jobs, "job"))
        after = Ragged.of([_distinct_indices(f"after[{job}]", entry, jobs, "jobs") for job, entry in entries])
    if given["tools"] is not None:
        tools = _tools(given["tools"])
    if given["needs"] is not None:
        needs = _needs(given["needs"], routes, 0 if tools is None else len(tools))
    if given["pinned"] is not None:
        pinned = _pinned(given["pinned"], routes, machines)
    return GivenRules(families, by_job, setups, mounted, breaks, lags, after, tools, needs, pinned)
