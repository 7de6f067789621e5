"""What a run starts from: an earlier result, or a planner's order of the jobs."""

import csv
import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.files import PathLike, is_workbook, read_text
from ..io.options import ReadOptions
from ..io.tables.sources import load_grids, visible
from ..shops.interface import encoding_of
from ..shops.orders import permutation
from ..shops.shop import Shop
from ..shops.titles import role_of
from ..text import undefused
from .result import Result, former_points, load, marked_as_former


def job_indices(shop: Shop, names: Sequence[str], place: str) -> np.ndarray:
    left = {name: job for job, name in enumerate(shop.job_names)}
    order = []
    for name in names:
        if name not in left:
            known = f"Its jobs are {shop.job_names[0]} to {shop.job_names[-1]}"
            raise InputError(
                f"{place} names job {name} twice."
                if name in shop.job_names
                else f"{place}: the shop has no job {name!r}. {known}."
            )
        order.append(left.pop(name))
    if left:
        raise InputError(f"{place} leaves out {len(left)} of the jobs, first of all job {next(iter(left))}.")
    return np.array(order)


def split_names(shop: Shop, text: str) -> list[str]:
    """By commas, or else by spaces."""
    if text.strip() in shop.job_names:
        return [text.strip()]
    return (
        [name.strip() for name in next(csv.reader([text], skipinitialspace=True))]
        if "," in text
        else text.split()
    )


def _order_in_file(shop: Shop, path: Any) -> np.ndarray:
    """Names on one line or one below another; or a table's job column, such as the shop's own or an export."""
    lines = (
        [] if is_workbook(path) else [line.strip() for line in read_text(path).splitlines() if line.strip()]
    )
    if lines and set(lines[1:]) <= set(shop.job_names) and len(lines) > 1:
        return job_indices(
            shop, lines[lines[0] not in shop.job_names and bool(role_of(lines[0])) :], str(path)
        )
    if len(lines) == 1:
        return job_indices(shop, split_names(shop, re.sub("[;\t]", ",", lines[0])), str(path))
    options = ReadOptions()
    rows = visible(load_grids(path, options), options.account)[0].rows
    for top, row in enumerate(rows[:10]):
        for column in (column for column, title in enumerate(row) if role_of(title) == "job"):
            names = (undefused(other[column]) for other in rows[top + 1 :])
            return job_indices(
                shop,
                [name for name in dict.fromkeys(names) if role_of(name) not in ("total", "machine", "count")],
                str(path),
            )
    return job_indices(shop, [row[0] for row in rows], str(path))


def solutions_of(result: Result, shop: Shop, place: str) -> np.ndarray:
    """The result's solutions in a shop that may have changed since, as long as it has the same jobs."""
    encoding = encoding_of(shop)
    if encoding_of(result.shop).is_job_order != encoding.is_job_order:
        raise InputError(f"{place} is a result of a {result.shop.kind}, and this is a {shop.kind}.")
    jobs = job_indices(shop, result.shop.job_names, place)
    entries = (encoding.renumbered(place, result.solution(point), jobs) for point in range(len(result.front)))
    solutions = np.array([encoding.from_entry(place, entry) for entry in entries], np.uint16)
    return marked_as_former(shop, solutions, former_points(result))


def is_result_file(path: PathLike) -> bool:
    """Or else it is a list of the jobs."""
    return not is_workbook(path) and read_text(path).lstrip().startswith("{")


def starting_solutions(shop: Shop, source: Any) -> np.ndarray:
    if isinstance(source, Result):
        return solutions_of(source, shop, "start_from")
    if not isinstance(source, str | os.PathLike):
        by_name = np.ndim(source) == 1 and all(isinstance(name, str) for name in source)
        order = (
            job_indices(shop, source, "start_from")
            if by_name
            else permutation("start_from", source, len(shop.job_names))
        )
    elif is_result_file(source):
        return solutions_of(load(source), shop, str(source))
    else:
        order = _order_in_file(shop, source)
    chromosomes = encoding_of(shop).from_job_order(order)[None]
    return encoding_of(shop).pack(chromosomes, np.zeros(1, int))
