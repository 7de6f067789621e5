"""The text layouts of the public job shop benchmarks."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from ..shops.flexible import FlexibleJobShop
from ..shops.shop import MAX_MACHINES, Shop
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


def is_flexible(cursor: Cursor, line: Line) -> bool:
    try:
        return bool(_route(cursor, line))
    except ValueError:
        return False


def read_flexible(cursor: Cursor, name: str) -> Shop:
    """Machines count from 1, unless some operation names machine 0."""
    n, m = cursor.counts("jobs", "machines")
    if m > MAX_MACHINES:
        raise cursor.error(cursor.lines[0], f"the limit is {MAX_MACHINES:,} machines")
    lines = cursor.take(n, "jobs")
    jobs = [_route(cursor, line) for line in lines]
    base = min(1, *(min(options) for route in jobs for options in route))
    for line, route in zip(lines, jobs, strict=True):
        if (highest := max(map(max, route))) >= m + base:
            raise cursor.error(line, f"there is no machine {highest}: they are {base} to {m - 1 + base}")
    jobs = [
        [{machine - base: time for machine, time in options.items()} for options in route] for route in jobs
    ]
    return FlexibleJobShop(jobs, name=name, machine_names=range(1, m + 1), **_setups(cursor, jobs, m))


def _setups(cursor: Cursor, jobs: list[Any], machines: int) -> dict[str, Any]:
    """If more lines follow: for each machine, a matrix of anticipatory setups over all operations."""
    firsts = np.cumsum([0, *map(len, jobs)]).tolist()
    if not cursor.rest or len(cursor.rest[0].words) != firsts[-1] or len(cursor.rest) < firsts[-1]:
        return {}
    setups = cursor.table(machines * firsts[-1], firsts[-1], "the setups after an operation")
    families = [range(first, stop) for first, stop in pairwise(firsts)]
    return {"families": families, "setups": setups.reshape(machines, firsts[-1], -1), "anticipatory": True}


def pair_routes(cursor: Cursor, jobs: int, machines: int) -> list[np.ndarray]:
    """For each job, rows of machine and time. A line may end in -1 -1. Machines count from 1, unless one is 0."""
    lines, routes = cursor.take(jobs, "jobs"), []
    for line in lines:
        words = line.words[:-2] if line.words[-2:] == ["-1", "-1"] else line.words
        if not words or len(words) % 2:
            raise cursor.error(line, f"expected pairs of machine and time, found {len(words)} numbers")
        routes.append(cursor.numbers(line._replace(words=words)).reshape(-1, 2))
    base = min(1, *(route[:, 0].min() for route in routes))
    for line, route in zip(lines, routes, strict=True):
        for step in np.flatnonzero((route[:, 0] % 1 != 0) | (route[:, 0] >= machines + base))[:1].tolist():
            cause = f"there is no machine {line.words[2 * step]}: they are {base:.0f} to {machines - 1 + base:.0f}"
            raise cursor.error(line, cause, 2 * step)
        route[:, 0] -= base
    return routes


def job_shop(routes: Iterable[np.ndarray], machines: int, **options: Any) -> Shop:
    """From each job's rows of machine and time."""
    jobs = [[{int(k): time} for k, time in route.tolist()] for route in routes]
    return FlexibleJobShop(jobs, machine_names=range(1, machines + 1), **options)


def read_parallel(cursor: Cursor, name: str) -> Shop:
    """Unrelated parallel machines: a row of machine and time pairs for each job, then each machine's setups."""
    n, m = cursor.counts("jobs", "machines")
    cursor.table(1, 1, "the number of machines")
    lines, routes = cursor.rest, pair_routes(cursor, n, m)
    jobs = [[{int(k): time for k, time in route.tolist()}] for route in routes]
    for line, route, (options,) in zip(lines, routes, jobs, strict=False):
        if len(options) < len(route):
            raise cursor.error(line, "a job needs exactly one time on a machine")
    setups = []
    for title in "SSD", *(f"M{k}" for k in range(m)):
        (line,) = cursor.take(1, f"the title {title}")
        if [word.upper() for word in line.words] != [title]:
            raise cursor.error(line, f"expected the title {title}")
        if title != "SSD":
            setups.append(cursor.table(n, n, "the setups after a job"))
    return FlexibleJobShop(jobs, setups=setups, name=name, machine_names=range(1, m + 1))
