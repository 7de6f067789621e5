"""A shop from arrays with names such as duration, machines and due, by those names and their shapes."""

from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.flexible import FlexibleJobShop
from ...shops.flow import FlowShop
from ...shops.hybrid import HybridFlowShop
from ...shops.shop import Shop
from ...shops.ticks import numeric
from ...shops.titles import JOB_DATA
from ..account import Page
from ..rounding import build
from ..routes import (
    SURELY_MACHINES,
    Route,
    chance_of_times,
    job_shop_arguments,
    shop_of_routes,
    without_barred,
)
from .entries import Entries, depth, job_data


def _padded(name: str, rows: Any) -> np.ndarray:
    """Rows of any length, with NaN after their ends."""
    own = [numeric(f"{name}[{i}]", row, {"step": None}, signed=True) for i, row in enumerate(rows)]
    matrix = np.full((len(own), max(map(len, own))), np.nan)
    for row, values in zip(matrix, own, strict=True):
        row[: len(values)] = values
    return matrix


def _matrix(entries: Entries, name: str) -> np.ndarray:
    """A flat array is cut into a row for each job."""
    value, jobs = entries.values[name], entries.size("jobs")
    if depth(value) == 1:
        rows = jobs[1] if jobs and len(value) % jobs[1] == 0 else len(value)
        return numeric(name, value, {"time": None}, signed=True).reshape(rows, -1).astype(np.float64)
    return _padded(name, value)


def _has_machine_rows(entries: Entries, times: np.ndarray, page: Page) -> bool:
    """By the user, the declared sizes, or the length of an array by job."""
    if entries.format in ("job-rows", "machine-rows"):
        return entries.format == "machine-rows"
    jobs, machines, by_job = (
        entries.size("jobs"),
        entries.size("machines"),
        entries.find(tuple(JOB_DATA), (1,)),
    )
    counts = entries.find(("machine", "count"), (1,))
    rows, columns = times.shape
    if rows != columns and (jobs or by_job):
        return columns == (jobs[1] if jobs else len(entries.values[by_job or ""]))
    if rows != columns and (machines or counts):
        return rows == (machines[1] if machines else len(entries.values[counts or ""]))
    page.guess("took each row of the times for a job. If each is a machine, pass --format machine-rows")
    return False


def _routed(entries: Entries, routes: list[list[dict[float, float]]], page: Page, **named: Any) -> Shop:
    """Machines count from 1, unless one is 0."""
    numbers = sorted({machine for route in routes for options in route for machine in options})
    if (
        [] in routes
        or any({} in route for route in routes)
        or numbers[0] < 0
        or any(number % 1 for number in numbers)
    ):
        raise InputError("each job needs a step, and each step a machine whose number is whole, from 0 or 1.")
    base = min(1, numbers[0])
    names = entries.names("machine", int(numbers[-1] - base) + 1, page)
    label = {number: names[int(number - base)] if names else f"{number - base + 1:.0f}" for number in numbers}
    found: list[Route] = [
        [{label[k]: time for k, time in options.items()} for options in route] for route in routes
    ]
    return shop_of_routes(
        found, page, {}, entries.format == "job-shop", **named | job_data(entries, len(routes), page)
    )


def _pair_routes(name: str, value: Any, page: Page) -> list[list[dict[float, float]]]:
    """[job][step] or [job][step][alternative], each a machine and a time in either order."""
    try:
        steps = [[step if depth(step) == 2 else [step] for step in route] for route in value]
        pairs = np.array([pair for route in steps for step in route for pair in step], np.float64).reshape(
            -1, 2
        )
        is_swapped = pairs[:, 1].max() < pairs[:, 0].max()
        routes = [
            [dict(pair[::-1] if is_swapped else pair for pair in step) for step in route] for route in steps
        ]
    except (TypeError, ValueError):
        raise InputError(f"{name} must list pairs of a machine and a time for each job.") from None
    if (
        sum(len(options) for route in routes for options in route) < len(pairs)
        or not np.isfinite(pairs).all()
    ):
        raise InputError(f"{name} has a step with two times on one machine, or with no number.")
    page.guess(
        f"took the {'second' if is_swapped else 'first'} number of each pair in {name!r} for the machine"
    )
    return routes


def _nested(entries: Entries, name: str, page: Page, /, **named: Any) -> Shop:
    """Pairs of machine and time, or times by job, operation and machine."""
    value = entries.take(name, page, "machines and times")
    if depth(value) == 4 or len(value[0][0]) == 2:
        return _routed(entries, _pair_routes(name, value, page), page, **named)
    rows = [
        numeric(f"{name}[{job}]", own, {"operation": None, "machine": len(value[0][0])}, signed=True)
        for job, own in enumerate(value)
    ]
    parts = np.split(without_barred(np.concatenate(rows), page), np.cumsum([len(own) for own in rows])[:-1])
    routes = [
        [{k: time for k, time in enumerate(row, 1) if time == time} for row in part.tolist()]
        for part in parts
    ]
    return _routed(entries, routes, page, **named)  # type: ignore[arg-type]


def _machine_numbers(entries: Entries, times: np.ndarray, page: Page) -> np.ndarray | None:
    """An array of the times' shape: by its name, or because it looks like machines."""
    # Beside a single job or stage, a plain list counts the machines of the stages.
    depths = (1, 2) if min(times.shape) > 1 else (2,)
    for name in entries.unclaimed():
        is_named = entries.role(name) in ("machine", "route", "step")
        if depth(entries.values[name]) not in depths or not (is_named or entries.role(name) in ("job", None)):
            continue
        numbers = _matrix(entries, name)
        if not np.array_equal(np.isnan(numbers), np.isnan(times)):
            continue
        if not is_named:
            if chance_of_times(numbers, times) > SURELY_MACHINES:
                continue
            page.guess(f"took {name!r} for the machines of the steps, by its numbers")
        entries.take(name, page, "the machines of the steps")
        return numbers
    return None


def _staged(entries: Entries, times: np.ndarray, page: Page, **arguments: Any) -> Shop:
    jobs, stages = times.shape
    names = entries.names("machine", stages, page) or entries.names("step", stages, page)
    arguments |= job_data(entries, jobs, page)
    if entries.format == "parallel":
        groups = names or [str(k + 1) for k in range(stages)]
        rows = without_barred(times, page).tolist()
        routes = [
            [{name: time for name, time in zip(groups, row, strict=True) if time == time}] for row in rows
        ]
        return build(FlexibleJobShop, page, **job_shop_arguments(routes, groups, {}), **arguments)
    if setups := entries.find(("setup",), (3,)):
        arguments["setups"] = entries.take(setups, page, "setups by stage, previous job and next job")
    if counts := entries.find(("machine", "count"), (1,)):
        machines = entries.take(counts, page, "the machines of each stage")
        return build(HybridFlowShop, page, times=times, machines=machines, stage_names=names, **arguments)
    return build(FlowShop, page, times=times, machine_names=names, **arguments)


def _times_key(entries: Entries, page: Page) -> str | None:
    """By its name; or else the only matrix, or the one of two that holds no machines."""
    if (
        name := entries.find(("time",), (2, 3, 4))
        or entries.find(("job", "route", "step"), (3, 4))
        or entries.find(("time",), (1,))
    ):
        return name
    others = [
        name
        for name, value in entries.values.items()
        if depth(value) > 1 and entries.role(name) not in ("machine", "route", "setup")
    ]
    if len(others) == 2 and all(depth(entries.values[name]) == 2 for name in others):
        others = [max(others, key=lambda name: np.nanmax(_matrix(entries, name)))]
    if len(others) != 1:
        return None
    page.guess(f"took {others[0]!r} for the processing times, as no key names those")
    return others[0]


def read_arrays(entries: Entries, page: Page, name: str) -> Shop | None:
    """None if no array can be the times."""
    if (key := _times_key(entries, page)) is None:
        return None
    page.layout = "named arrays"
    if depth(entries.values[key]) > 2:
        return _nested(entries, key, page, name=name)
    times = _matrix(entries, key)
    entries.take(key, page, "times")
    numbers = _machine_numbers(entries, times, page)
    is_ragged = np.isnan(times).any()
    if numbers is None and is_ragged:
        raise InputError(
            f"the rows of {key} differ in length, and no array of that shape has their machines."
        )
    is_settled = is_ragged or (
        numbers is not None
        and not entries.format
        and chance_of_times(numbers, times) < chance_of_times(numbers.T, times.T)
    )
    if not is_settled and _has_machine_rows(entries, times, page):
        times, numbers = times.T, None if numbers is None else numbers.T
    if numbers is None:
        return _staged(entries, times, page, name=name)
    rows = zip(numbers.tolist(), times.tolist(), strict=True)
    return _routed(
        entries,
        [[{k: time} for k, time in zip(*row, strict=True) if k == k] for row in rows],
        page,
        name=name,
    )
