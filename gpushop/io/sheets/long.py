"""Long tables, with a row for each job, step and machine; and routes on a sheet of their own."""

import re
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.flexible import FlexibleJobShop
from ...shops.flow import FlowShop
from ...shops.hybrid import HybridFlowShop
from ...shops.shop import Shop
from ...shops.titles import folded, role_of
from .options import note
from .table import Table, stem

Routes = list[list[dict[str, float]]]


def _natural(name: str) -> list[tuple[float, str]]:
    return [
        (int(digits), "") if digits else (np.inf, rest)
        for digits, rest in re.findall(r"([0-9]+)|([^0-9]+)", name)
    ]


def _columns(table: Table) -> tuple[int, int | None, int, int]:
    """Of the job, the step, the machine and the time. Without a machine column, a step is its machine."""
    spare = [column for column, role in enumerate(table.roles) if role is None]
    if "machine" not in table.roles and len(spare) == 1 and table.titles[spare[0]]:
        table.roles[spare[0]] = "machine"
    if "setup" in table.roles:
        raise InputError(
            f"{table.grid.name}: add the column {table.label(table.roles.index('setup'))} to the times, or give "
            "setups that depend on the sequence with --setups; then pass it as --column NAME=ignore."
        )
    table.roles = [role or "ignore" for role in table.roles]
    for column in [column for column, role in enumerate(table.roles) if role == "job"][1:]:
        table.roles[column] = "ignore"
    job, step, machine, time = map(table.only, ("job", "step", "machine", "time"))
    machine = step if machine is None else machine
    if job is None or machine is None or time is None:
        missing = "job" if job is None else "time" if time is None else "machine"
        raise InputError(
            f"{table.grid.name} has no {missing} column. Name it, as in --column NAME={missing}."
        )
    return job, step, machine, time


def _agreed(
    table: Table, role: str, values: np.ndarray, owners: list[str], default: float | None
) -> list[float]:
    """One value for each job or machine, which any of its rows may give."""
    column, found = table.roles.index(role), dict[str, float]()
    for row, (owner, value) in enumerate(zip(owners, values.tolist(), strict=True)):
        if not np.isnan(value) and found.setdefault(owner, value) != value:
            raise table.error(row, column, f"an earlier row gives {owner!r} another value")
    for owner in dict.fromkeys(owners):
        if default is None and owner not in found:
            raise table.error(
                owners.index(owner), column, f"the job {owner!r} has no due date. Give it a late one"
            )
    return [found.get(owner, default or 0) for owner in dict.fromkeys(owners)]


def _common_route(routes: Routes) -> list[str] | None:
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


def _shop(routes: Routes, counts: dict[str, float], as_job_shop: bool, named: dict[str, Any]) -> Shop:
    line = None if as_job_shop else _common_route(routes)
    if line and (counts or all(len(route) == len(line) for route in routes)):
        by_job = [{name: time for options in route for name, time in options.items()} for route in routes]
        times = [[own.get(name, 0) for name in line] for own in by_job]
        if counts:
            return HybridFlowShop(times, [counts[name] for name in line], stage_names=line, **named)
        return FlowShop(times, machine_names=line, **named)
    groups = sorted({name for route in routes for options in route for name in options}, key=_natural)
    members = {
        name: [f"{name} #{k + 1}" for k in range(int(counts[name]))] if counts.get(name, 1) > 1 else [name]
        for name in groups
    }
    index = {member: k for k, member in enumerate(member for name in groups for member in members[name])}
    jobs = [
        [{index[k]: time for name, time in options.items() for k in members[name]} for options in route]
        for route in routes
    ]
    return FlexibleJobShop(jobs, machine_names=index, **named)


def read_long(table: Table, named: dict[str, Any]) -> Shop:
    """Steps go by their numbers if they have them, and else as they are listed."""
    job, step, machine, time = _columns(table)
    if (
        len(table.indices) > 1
        and not table.texts(machine)[-1]
        and "total" in map(role_of, table.grid.rows[table.indices[-1]])
    ):
        note(f"{table.grid.name}: ignored the total in row {table.grid.row_numbers[table.indices.pop()]}.")
    jobs, machines = table.names(job, "job", distinct=False), table.names(machine, "machine", distinct=False)
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(machines):
        if spellings.setdefault(folded(name), name) != name:
            note(f"{table.grid.name}: took the machine {name!r} for {spellings[folded(name)]!r}.")
    machines = [spellings[folded(name)] for name in machines]
    steps = (
        [str(row) for row in range(len(jobs))] if step is None else table.names(step, "step", distinct=False)
    )
    times = table.values(
        time,
        "time",
        np.nan if table.options.empty else "the time is missing. Fill it in, or pass --empty skip",
    )
    by_job: dict[str, dict[str, dict[str, float]]] = {name: {} for name in jobs}
    for row, (name, own_step, own_machine, value) in enumerate(
        zip(jobs, steps, machines, times.tolist(), strict=True)
    ):
        if not (np.isnan(value) and table.options.empty == "skip"):
            options = by_job[name].setdefault(own_step, {})
            if own_machine in options:
                raise table.error(
                    row, machine, f"step {own_step} of job {name!r} on {own_machine!r} is a duplicate"
                )
            options[own_machine] = 0 if np.isnan(value) else value
    routes = []
    for name, own in by_job.items():
        if not own:
            raise table.error(jobs.index(name), time, f"the job {name!r} has no time at all")
        stems = {stem(label) for label in own}
        routes.append(
            [
                own[label]
                for label in (sorted(own, key=_natural) if len(stems) == 1 and None not in stems else own)
            ]
        )
    defaults = {"due": ("due", None), "release": ("release", 0), "weights": ("weight", 1)}
    data = {
        key: _agreed(table, defaults[key][0], values, jobs, defaults[key][1])
        for key, values in table.job_data(np.nan).items()
    }
    counts: dict[str, float] = {}
    if (column := table.only("count")) is not None:
        values = table.values(column, "count", np.nan)
        for row in np.flatnonzero((values % 1 > 0) | (values < 1) | (values > 1000)).tolist():
            raise table.error(row, column, "a number of parallel machines must be whole, from 1 to 1,000")
        counts = dict(zip(dict.fromkeys(machines), _agreed(table, "count", values, machines, 1), strict=True))
    parts = {"steps": step, "machines": machine, "times": time, "parallel machines": column}
    table.describe(
        "a row for each operation",
        *(f"{what} from {table.label(c)}" for what, c in parts.items() if c is not None),
    )
    return _shop(
        routes,
        counts,
        table.options.layout == "job-shop",
        named | data | table.clock() | {"job_names": by_job},
    )


def read_routes(times: Table, machines: Table, named: dict[str, Any]) -> Shop:
    """Two sheets with a row for each job and a column for each step: one of times, one of machines."""
    for table in times, machines:
        table.roles = [
            "job",
            *(
                role if role in ("due", "release", "weight", "total", "ignore") else None
                for role in table.roles[1:]
            ),
        ]
    names, route_names = times.names(0, "job"), machines.names(0, "job")
    steps = [
        [column for column, role in enumerate(table.roles) if role is None] for table in (times, machines)
    ]
    if sorted(names) != sorted(route_names) or len(steps[0]) != len(steps[1]):
        raise InputError(
            f"{times.grid.name} and sheet {machines.grid.sheet} must have the same jobs and as many steps."
        )
    durations = np.transpose([times.values(column, "time", np.nan) for column in steps[0]])
    cells = dict(zip(route_names, zip(*map(machines.texts, steps[1]), strict=True), strict=True))
    routes: Routes = []
    for row, name in enumerate(names):
        for column, machine, time in zip(steps[0], cells[name], durations[row], strict=True):
            if bool(machine) == np.isnan(time):
                raise times.error(
                    row, column, f"a step needs both a time here and a machine on sheet {machines.grid.sheet}"
                )
        routes.append(
            [
                {machine: time}
                for machine, time in zip(cells[name], durations[row].tolist(), strict=True)
                if machine
            ]
        )
    named = named | times.job_data() | times.clock() | {"job_names": names}
    times.describe("a row for each job, a column for each step", f"machines from sheet {machines.grid.sheet}")
    return _shop(routes, {}, times.options.layout == "job-shop", named)
