"""The text layouts in which an operation has a choice of machines: flexible job shops and parallel machines."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...shops.flexible import FlexibleJobShop
from ...shops.shop import Shop
from ..routes import without_barred
from .flow_shops import job_matrix
from .job_shops import pair_routes
from .lines import Cursor, Line


def _route(cursor: Cursor, line: Line) -> list[dict[int, float]]:
    """The number of operations, then for each its number of machines and as many pairs of machine and time."""
    numbers, at, route = cursor.numbers(line).tolist(), 0, []

    def whole(what: str, least: int) -> int:
        nonlocal at
        if at >= len(numbers):
            raise cursor.error(line, f"the line ends where {what} should follow")
        if numbers[at] % 1 or numbers[at] < least:
            raise cursor.error(line, f"expected {what}, found {line.words[at]}", at)
        at += 1
        return int(numbers[at - 1])

    for _ in range(whole("the number of operations", 1)):
        options: dict[int, float] = {}
        for _ in range(whole("an operation's number of machines", 1)):
            machine = whole("a machine", 0)
            if at == len(numbers) or machine in options:
                raise cursor.error(line, f"machine {machine} needs exactly one time in an operation", at - 1)
            options[machine], at = numbers[at], at + 1
        route.append(options)
    if at < len(numbers):
        raise cursor.error(line, f"the job's {len(route)} operations are complete before this number", at)
    return route


def flexible(cursor: Cursor) -> Shop:
    """Machines count from 1, unless some operation names machine 0."""
    has_mean = len(cursor.lines[0].words) == 3
    n, m = cursor.header(
        further="the mean number of alternatives follows from the jobs" if has_mean else None
    )
    lines = cursor.rest
    jobs = [_route(cursor, line) for line in cursor.take(n, "the operations of a job")]
    base = min(1, *(min(options) for route in jobs for options in route))
    for line, route in zip(lines, jobs, strict=False):
        if (highest := max(map(max, route))) >= m + base:
            raise cursor.error(line, f"there is no machine {highest}: they are {base} to {m - 1 + base}")
    jobs = [
        [{machine - base: time for machine, time in options.items()} for options in route] for route in jobs
    ]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, m + 1), **_setups(cursor, jobs, m))


def _setups(cursor: Cursor, jobs: list[Any], machines: int) -> dict[str, Any]:
    """If more lines follow: for each machine, a matrix of anticipatory setups over all operations or all jobs."""
    firsts = np.cumsum([0, *map(len, jobs)]).tolist()
    size = len(cursor.rest[0].words) if cursor.rest else 0
    if size not in (firsts[-1], len(jobs)) or len(cursor.rest) < size:
        return {}
    what = "an operation" if size == firsts[-1] else "a job"
    setups = cursor.table(machines * size, size, f"the setups after {what}").reshape(machines, size, size)
    families = [range(first, stop) for first, stop in pairwise(firsts)] if size == firsts[-1] else None
    cursor.page.remark("the setups are anticipatory")
    return {"families": families, "setups": setups, "anticipatory": True}


def _choices(cursor: Cursor, lines: Sequence[Line], times: np.ndarray) -> list[dict[int, float]]:
    """For each row of a matrix by machines."""
    rows = without_barred(times, cursor.page).tolist()
    choices = [{k: time for k, time in enumerate(row) if time == time} for row in rows]
    if {} in choices:
        raise cursor.error(
            lines[min(choices.index({}), len(lines) - 1)], "no machine has a time for this operation"
        )
    return choices


def operation_matrix(cursor: Cursor) -> Shop:
    """The operations of each job are counted on one line, or on a line above the job's rows."""
    n, m = cursor.header()
    is_listed = bool(cursor.rest) and len(cursor.rest[0].words) == n
    counts, lines, lengths = list[float](), list[Line](), []
    for job in range(n):
        if job == len(counts):
            counts += cursor.table(1, n if is_listed else 1, "the numbers of operations")[0].tolist()
        if counts[job] % 1 or counts[job] < 1:
            raise cursor.error(
                cursor.lines[cursor.position - 1], f"{counts[job]:g} is no number of operations"
            )
        lengths.append(int(counts[job]))
        lines += cursor.rows(lengths[-1], m, "the times of an operation")
    cells = [
        line._replace(words=["0" if word.lower() in ("-", "x", "inf") else word for word in line.words])
        for line in lines
    ]
    choices = _choices(cursor, lines, np.array([cursor.numbers(line, signed=True) for line in cells]))
    jobs = [choices[first:stop] for first, stop in pairwise(np.cumsum([0, *lengths]).tolist())]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, m + 1))


def parallel(cursor: Cursor) -> Shop:
    """A matrix of unrelated parallel machines, or pairs. Only the user can tell it from a flow shop."""
    probe = Cursor(cursor.path, cursor.lines, is_stated=True)
    n, m = probe.header()
    widths = [len(line.words) for line in probe.rest]
    if widths[:2] == [1, 2 * m] or (widths[:1] == [2 * m] and len(widths) == n):
        return parallel_setups(cursor)
    if widths[:1] == [n] != [m]:
        cursor.header()
        times = cursor.table(m, n, "the times of a machine").T
    else:
        times = job_matrix(cursor)
    if n == m > 1:
        cursor.page.guess("took each row for a job, and each column for a machine")
    jobs = [[options] for options in _choices(cursor, probe.rest, times)]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, m + 1))


def parallel_setups(cursor: Cursor) -> Shop:
    """Unrelated parallel machines: a row of machine and time pairs for each job, then each machine's setups."""
    n, m = cursor.header(further="a parallel shop has one stage")
    if not cursor.is_stated or (cursor.rest and len(cursor.rest[0].words) == 1):
        cursor.skip("the repeated number of machines")
    lines, found = cursor.rest, pair_routes(cursor, n, m)
    jobs = [[{int(k): time for k, time in route.tolist()}] for route in found]
    for line, route, (options,) in zip(lines, found, jobs, strict=False):
        if len(options) < len(route):
            raise cursor.error(line, "a job needs exactly one time on a machine")
    setups = []
    for title in ("SSD", *(f"M{k}" for k in range(m))) if cursor.rest or not cursor.is_stated else ():
        for line in cursor.take(1, "the titles of the setups"):
            if [word.upper() for word in line.words] != [title]:
                raise cursor.error(line, f"expected the title {title}")
        if title != "SSD":
            setups.append(cursor.table(n, n, "the setups after a job"))
    return cursor.build(FlexibleJobShop, jobs=jobs, setups=setups or None, machine_names=range(1, m + 1))
