"""Setups from tables: between jobs or their families, as a list or a matrix, for any kind of shop."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.interface import stages_of
from ...shops.shop import Shop
from ...shops.titles import folded
from ..account import quoted
from ..tables.grid import MAX_CELLS
from ..tables.matrices import PairTable, matrix_of
from ..tables.names import Names
from ..tables.table import Table
from .columns import holds_numbers
from .jobs import Families, Jobs
from .values import Clock, require_filled

MAX_SETUPS = 5 * MAX_CELLS
_FIRST = "", "-", "start", "first", "none", "idle", "initial"


def _named(listed: PairTable) -> list[str]:
    """Return the jobs or families that a table of setups names."""
    table, columns = listed.table, (listed.previous, listed.following)
    titles = [table.titles[column] for column in listed.times] if listed.following is None else []
    cells = [cell for column in columns if column is not None for cell in table.sound_texts(column)]
    return [name for name in dict.fromkeys(cells + titles) if name.lower() not in _FIRST]


def _layout(table: Table) -> PairTable:
    """Rows of [machine,] from, to and time; or a matrix with a row for each previous job, or a bare one."""
    table.require_rows()
    machine = next(iter(table.having("machine", "step")), None)
    previous, following = table.only("previous"), table.only("next")
    if previous is not None and following is not None:
        spare = [column for column in table.having(None, "ignore") if holds_numbers(table, column)]
        if times := (table.having("setup") or table.having("time") or spare * (len(spare) == 1)):
            return PairTable(table, machine, previous, following, times[:1])
    elif table.has_header and len(table.titles) > 1 + (machine == 0):
        return matrix_of(table, 0 if machine == 0 else None)
    elif not table.has_header and all(holds_numbers(table, column) for column in table.columns):
        return PairTable(table, None, None, None, list(table.columns))
    raise InputError(
        f"{table.grid.name} has {', '.join(map(table.label, table.columns))}. "
        "Setups need the columns from, to and setup, or a column for each job."
    )


def _machines(listed: PairTable, names: Sequence[str]) -> list[list[int]]:
    """For each row. The sheet's name may end in that of a machine, and Lathe stands for Lathe #1 and Lathe #2."""
    table, groups = listed.table, dict[str, list[int]]()
    for k, name in enumerate(names):
        groups.setdefault(folded(re.sub(r" #\d+$", "", name)), []).append(k)
    groups |= {spelt: [k] for k, name in enumerate(names) for spelt in (folded(name), name)}
    label = " " + folded(table.grid.label.replace("_", " "))
    named = max((name for name in groups if label.endswith(" " + name)), key=len, default=None)
    everywhere = list(range(len(names))) if named is None else groups[named]
    if listed.machine is None:
        table.page.remark("on all machines" if named is None else f"on {names[everywhere[0]]!r}")
        return [everywhere] * len(table.indices)
    found = []
    for row, cell in enumerate(table.sound_texts(listed.machine)):
        found.append(
            groups.get(cell) or groups.get(folded(cell), everywhere if cell.lower() in ("", "all") else [])
        )
        if not found[-1]:
            raise table.error(row, listed.machine, f"the shop has no machine {cell!r}")
    table.take(listed.machine, "machines")
    return found


class _Matrices:
    """[machine, previous, next] over jobs or families, with a last previous one for a machine's start."""

    def __init__(self, machines: Sequence[str], names: Sequence[str], is_by_job: bool) -> None:
        if len(machines) * len(names) ** 2 > MAX_SETUPS:
            raise InputError(
                f"Setups for {len(names):,} jobs on {len(machines)} machines "
                f"exceed the limit of {MAX_SETUPS:,} numbers."
            )
        self.machines, self.count, self.is_by_job = machines, len(names), is_by_job
        self.find = Names("job or family", names).index
        self.setups = np.zeros((len(machines), len(names) + 1, len(names)))

    def _indices(self, table: Table, column: int, may_be_first: bool) -> np.ndarray:
        """-1 for a family that no job has."""
        found = []
        for row, cell in enumerate(table.texts(column)):
            found.append(self.find(cell))
            if found[-1] < 0 and may_be_first and cell.lower() in _FIRST:
                found[-1] = self.count
            elif found[-1] < 0 and self.is_by_job:
                raise table.error(
                    row, column, f"the shop has no job {cell!r}, and no column of families has it"
                )
        return np.array(found)

    def _bare(self, table: Table) -> tuple[list[list[int]], np.ndarray]:
        """Each row's machines and previous job. Without names, there is a matrix for all machines or for each."""
        rows, count, machines = len(table.indices), self.count, len(self.machines)
        if len(table.titles) != count or rows not in (count, count * machines):
            raise InputError(
                f"{table.grid.name}: it has no header, and is no matrix of {count} by {count} jobs. "
                "Setups need the columns from, to and setup, or a column for each job."
            )
        table.page.guess(
            "took each row for the previous job and each column for the next, in the order of the jobs"
        )
        stacked = [[row // count] for row in range(rows)]
        return stacked if rows > count else [], np.arange(rows) % count

    def add(self, listed: PairTable, clock: Clock) -> None:
        table = listed.table
        machines, previous = (
            self._bare(table)
            if listed.previous is None
            else ([], self._indices(table, listed.previous, True))
        )
        machines = machines or _machines(listed, self.machines)
        values = clock.times(table, listed.times)
        if listed.following is not None:
            require_filled(table, listed.times, values, "the setup time is missing")
            following = self._indices(table, listed.following, False)[:, None]
        elif listed.previous is None:
            following = np.arange(self.count)[None]
        else:
            following = np.array([[self.find(table.titles[column]) for column in listed.times]])
            if self.is_by_job and following.min() < 0:
                raise InputError(
                    f"{table.grid.name}: the shop has no job {table.titles[listed.times[following.argmin()]]!r}. "
                    "Setups need the columns from, to and setup, or a column for each job."
                )
        previous, following = np.broadcast_arrays(previous[:, None], following)
        if listed.direction == "to" and (previous < self.count).all():
            previous, following = following, previous
        if self.is_by_job:  # no job follows itself, so that is its setup as a machine's first
            previous = np.where(previous == following, self.count, previous)
        for row, at in np.argwhere((values > 0) & (previous >= 0) & (following >= 0)).tolist():
            for machine in machines[row]:
                cell = machine, previous[row, at], following[row, at]
                if self.setups[cell] not in (0, values[row, at]):
                    raise table.error(row, listed.times[at], "another row gives this setup another time")
                self.setups[cell] = values[row, at]
        for column, meaning in (listed.previous, "what ran before"), (listed.following, "what runs next"):
            if column is not None:
                table.take(column, meaning)
        table.take(listed.times, "setup times")
        table.page.layout = f"setups between {'jobs' if self.is_by_job else 'families'}"
        table.page.remark("those that it does not list are 0")
        table.close()


def _families(names: list[str], shop: Shop, jobs: Jobs | None) -> Families | None:
    """None if the setups are between jobs. A column titled as families goes first if it has all the names."""
    are_jobs = all(map(Names("job", shop.job_names).find, names))
    return jobs.families(set(map(folded, names)), must_cover=are_jobs) if jobs and names else None


def _staged(setups: np.ndarray, families: np.ndarray) -> dict[str, Any]:
    """`families` is [job, stage]. The diagonal of such a shop is the setup of a machine's first job."""
    jobs, stages = families.shape
    if stages * jobs**2 > MAX_SETUPS:
        raise InputError(
            f"Setups for {jobs:,} jobs on {stages} machines exceed the limit of {MAX_SETUPS:,} numbers. "
            "In a long table with --format job-shop they stay setups between families."
        )
    by_job = np.array([matrix[np.ix_(own, own)] for matrix, own in zip(setups, families.T, strict=True)])
    by_job[:, range(jobs), range(jobs)] = np.take_along_axis(setups[:, -1], families.T, axis=1)
    return {"setups": by_job}


def _general(setups: np.ndarray, families: list[Any] | None, jobs: int) -> dict[str, Any]:
    """A first setup needs one more family, which is mounted at the start."""
    if not setups[:, -1].any():
        return {"setups": setups[:, :-1], "families": families, "mounted": None}
    return {
        "setups": np.pad(setups, [(0, 0), (0, 0), (0, 1)]),
        "families": families or list(range(jobs)),
        "mounted": [setups.shape[2]] * len(setups),
    }


def setup_arguments(tables: Sequence[Table], shop: Shop, jobs: Jobs | None, clock: Clock) -> dict[str, Any]:
    """The arguments that give the shop these tables' setups."""
    lists, stages = [_layout(table) for table in tables], stages_of(shop)
    named = list(dict.fromkeys(name for listed in lists for name in _named(listed)))
    families, indices = _families(named, shop, jobs), None
    names: Sequence[str] = shop.job_names
    if families:
        by_step = families.names if families.is_by_step else [[name] for name in families.names]
        index = {name: i for i, name in enumerate(dict.fromkeys(name for own in by_step for name in own))}
        names, steps = list(index), [[index[name] for name in own] for own in by_step]
        indices = steps if families.is_by_step else [own[0] for own in steps]
        if strangers := [name for name in named if folded(name) not in index]:
            tables[0].page.leave(f"the setups of {quoted(strangers)}", "no job is of such a family")
        if unlisted := sorted(index.keys() - set(map(folded, named))):
            tables[0].page.guess(f"it lists no setup for {quoted(unlisted)}, so those are 0")
    matrices = _Matrices(stages or shop.machine_names, names, families is None)
    for listed in lists:
        matrices.add(listed, clock)
    if stages is None:
        return _general(matrices.setups, indices, len(shop.job_names))
    if families and families.is_by_step and any(len(own) != len(stages) for own in steps):
        raise InputError(
            "A job that skips stages needs one family for all its steps. Pass --format job-shop."
        )
    by_job = np.reshape(range(len(names)) if indices is None else indices, (len(shop.job_names), -1))
    return _staged(matrices.setups, np.broadcast_to(by_job, (len(by_job), len(stages))))
