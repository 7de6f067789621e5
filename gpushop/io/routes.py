"""From routes over named machines to the plainest kind of shop that holds them."""

import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from ..shops.flexible import FlexibleJobShop
from ..shops.flow import FlowShop
from ..shops.hybrid import HybridFlowShop
from ..shops.shop import Shop
from .account import Page
from .rounding import build

Route = list[dict[str, float]]  # for each step, the machines that can do it and their times

# Numbers count as machines if times would look like them less often than this.
SURELY_MACHINES = 0.005
# Up to this chance, the user hears that they might be.
MAYBE_MACHINES = 0.05


def natural(name: str) -> list[tuple[float, str]]:
    """A key that sorts M2 before M10."""
    return [
        (float(digits), "") if digits else (np.inf, rest)
        for digits, rest in re.findall(r"([0-9]+)|([^0-9]+)", name)
    ]


def chance_of_times(numbers: np.ndarray, times: np.ndarray) -> float:
    """How likely times are to look as much like machine numbers as these do. Both are [job, step], NaN for none.

    Machine numbers are whole, count from 0 or 1, and rarely repeat within a job.
    """
    is_given = ~np.isnan(numbers)
    values = np.unique(numbers[is_given])
    if (is_given == np.isnan(times)).any() or len(values) < 2 or values[0] not in (0, 1):
        return 1
    if (np.diff(values) != 1).any():
        return 1
    count, lengths = len(values), is_given.sum(axis=1)
    distinct = lengths - (np.diff(np.sort(numbers, axis=1), axis=1) == 0).sum(axis=1)
    has_repeats = distinct < lengths
    # Short times in every other column are no machines, unless they mix or each job has them all.
    in_columns = sum(len(np.unique(column[~np.isnan(column)])) for column in numbers.T)
    if 3 * has_repeats.sum() > len(numbers) or (in_columns <= count and (lengths < count).any()):
        return 1
    without_repeat = np.cumprod(np.r_[1, 1 - np.arange(count) / count])
    chance = without_repeat[lengths[~has_repeats]].prod() * float(len(numbers)) ** min(has_repeats.sum(), 20)
    # It counts for more where the other numbers are of another size, and for less where they are as small.
    ratio = np.nanmax(times) / values[-1]
    return min(1, chance * (0.1 if ratio > 2 else 1 if ratio > 1 else 100))


def _common_route(routes: list[Route]) -> list[str] | None:
    """An order of the machines that every job follows, if each step has one machine."""
    if any(len(options) > 1 for route in routes for options in route):
        return None
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for names in dict.fromkeys(tuple(next(iter(options)) for options in route) for route in routes):
        sorter.add(names[0])
        for before, after in pairwise(names):
            sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError:
        return None


def job_shop_arguments(routes: list[Route], groups: list[str], counts: Mapping[str, float]) -> dict[str, Any]:
    """A name with a count stands for so many equal machines."""
    members = {
        name: [f"{name} #{k + 1}" for k in range(int(counts[name]))] if counts.get(name, 1) > 1 else [name]
        for name in groups
    }
    index = {member: k for k, member in enumerate(member for name in groups for member in members[name])}
    jobs = [
        [{index[k]: time for name, time in options.items() for k in members[name]} for options in route]
        for route in routes
    ]
    return {"jobs": jobs, "machine_names": [member for name in groups for member in members[name]]}


def shop_of_routes(
    routes: list[Route], page: Page, counts: Mapping[str, float], as_job_shop: bool, /, **named: Any
) -> Shop:
    """`counts` has the parallel machines of every name, or is empty."""
    line = None if as_job_shop else _common_route(routes)
    if line and (counts or all(len(route) == len(line) for route in routes)):
        by_job = [{name: time for options in route for name, time in options.items()} for route in routes]
        times = [[own.get(name, 0) for name in line] for own in by_job]
        if counts:
            machines = [counts[name] for name in line]
            return build(HybridFlowShop, page, times=times, machines=machines, stage_names=line, **named)
        return build(FlowShop, page, times=times, machine_names=line, **named)
    groups = sorted(
        dict.fromkeys(name for route in routes for options in route for name in options), key=natural
    )
    return build(FlexibleJobShop, page, **job_shop_arguments(routes, groups, counts), **named)


def without_barred(times: np.ndarray, page: Page) -> np.ndarray:
    """Of a matrix of operations by machines: NaN where its number says that the machine cannot do it."""
    times = np.where(times > 0, times, np.nan)
    values = np.unique(times[~np.isnan(times)])
    # A stand-in for infinity is round or all nines, and far above any time.
    is_far = len(values) > 1 and values[-1] >= 10 * values[-2]
    if is_far and re.fullmatch("9{3,}|10{3,}", f"{values[-1]:.0f}"):
        page.guess(f"took {values[-1]:.0f} to mean that the machine cannot do the operation")
        times[times == values[-1]] = np.nan
    page.remark("a machine without a time above 0 cannot do the operation")
    return times
