"""The text layouts of the public job shop benchmarks."""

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
    return FlexibleJobShop(jobs, name=name, machine_names=range(1, m + 1))


def job_shop(routes: np.ndarray, times: np.ndarray, **options: Any) -> Shop:
    jobs = [
        [{int(k): time} for k, time in zip(*job, strict=True)]
        for job in zip(routes, times.tolist(), strict=True)
    ]
    return FlexibleJobShop(jobs, machine_names=range(1, routes.shape[1] + 1), **options)
