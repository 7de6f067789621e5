"""Parallel machine counts and setups, from a table or sheet beside the times."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.hybrid import HybridFlowShop
from ...shops.interface import arguments, rebuilt, stages_of, with_transfer
from ...shops.shop import Shop
from ...shops.titles import folded
from ..files import is_workbook, read_text
from .grid import MAX_CELLS, Grid, from_frame, from_text, from_workbook
from .options import SheetOptions, note
from .table import Table

_FIRST = ("", "-", "start", "first", "none", "idle", "initial")


def load_grids(source: Any, encoding: str | None) -> list[Grid]:
    if hasattr(source, "itertuples"):
        return [from_frame(source)]
    return (
        from_workbook(Path(source))
        if is_workbook(source)
        else [from_text(str(source), read_text(source, encoding))]
    )


def _stages(shop: Shop) -> tuple[str, ...]:
    if (stages := stages_of(shop)) is None:
        raise InputError(
            f"{shop.name} is a {shop.kind}, and setups and --machines are for flow shops and hybrid ones. "
            "In a long table, a 'count' column gives parallel machines."
        )
    return stages


def _indices(
    table: Table, column: int, names: tuple[str, ...], what: str, blanks: tuple[str, ...] = ()
) -> np.ndarray:
    """-1 for a blank."""
    index, found = (
        {folded(name): i for i, name in enumerate(names)} | {name: i for i, name in enumerate(names)},
        [],
    )
    for row, cell in enumerate(table.texts(column)):
        found.append(index.get(cell, index.get(folded(cell), -1)))
        if found[-1] < 0 and cell.lower() not in blanks:
            raise table.error(row, column, f"the shop has no {what} {cell!r}")
    return np.array(found)


def _counts(table: Table, stages: tuple[str, ...]) -> np.ndarray:
    """A row for each stage: its name, and its number of machines."""
    if len(table.titles) != 2:
        raise InputError(f"{table.grid.name} must have two columns: a stage, and its number of machines.")
    table.names(0, "stage")
    counts = np.ones(len(stages))
    counts[_indices(table, 0, stages, "stage")] = table.values(
        1, "count", "the number of machines is missing"
    )
    return counts


def _add_setups(table: Table, shop: Shop, setups: np.ndarray) -> None:
    """Rows of [machine,] from, to and time; or a matrix with a row for each previous job."""
    stages, jobs, roles = _stages(shop), shop.job_names, table.roles
    stage = next((column for column, role in enumerate(roles) if role in ("machine", "step")), None)
    on_sheet = [k for k, name in enumerate(stages) if table.grid.sheet.lower().endswith(" " + name.lower())]
    where = np.full(len(table.indices), on_sheet[0] if on_sheet else -1)
    where = where if stage is None else _indices(table, stage, stages, "machine", ("", "all"))
    time = next((column for column, role in enumerate(roles) if role in ("setup", "time")), None)
    if "previous" in roles and "next" in roles and time is not None:
        previous = _indices(table, roles.index("previous"), jobs, "job", _FIRST)
        columns = {time: _indices(table, roles.index("next"), jobs, "job")}
    else:
        label = int(stage == 0)
        if not table.has_header or (strays := set(table.titles[label + 1 :]) - set(jobs)):
            cause = f"the shop has no job {min(strays)!r}" if table.has_header else "it has no header"
            raise InputError(
                f"{table.grid.name}: {cause}. Setups need the columns from, to and setup, or a column for each job."
            )
        previous = _indices(table, label, jobs, "job", _FIRST)
        columns = {c: np.full(len(where), jobs.index(table.titles[c])) for c in range(label + 1, len(roles))}
    for column, following in columns.items():
        values = table.values(column, "time", "the setup time is missing" if len(columns) == 1 else np.nan)
        for row in np.flatnonzero(~np.isnan(values)).tolist():
            cell = (
                slice(None) if where[row] < 0 else where[row],
                following[row] if previous[row] < 0 else previous[row],
                following[row],
            )
            if np.any(setups[cell] > 0) and values[row] and np.any(setups[cell] != values[row]):
                raise table.error(row, column, "another row gives this setup another time")
            setups[cell] = np.maximum(setups[cell], values[row])
    note(f"{table.grid.name}: setups; those that it does not list are 0.")


def with_extras(shop: Shop, counts: Grid | None, setup_grids: list[Grid], options: SheetOptions) -> Shop:
    """The shop with what the options and the workbook's other sheets add. The options win."""
    beside, machines = replace(options, columns={}, layout=None), options.machines
    if isinstance(machines, str) and not Path(machines).is_file():
        if not all(part.strip().isdecimal() for part in machines.split(",")):
            raise InputError(
                f"--machines takes a count for each stage, as in 2,1,3, or a file; not {machines!r}."
            )
        machines = [int(part) for part in machines.split(",")]
    elif isinstance(machines, str | Path) or (machines is None and counts):
        grid = load_grids(machines, options.encoding)[0] if machines else counts
        assert grid is not None
        machines = _counts(Table(grid, beside), _stages(shop))
    if machines is not None:
        given = arguments(shop)
        if transfer := options.transfer or given.get("transfer"):
            raise InputError(
                f"The transfer {transfer} needs one machine at each stage, so it takes no counts of machines."
            )
        given.update(machines=machines, machine_names=None, stage_names=_stages(shop))
        shop = HybridFlowShop(**given)
    shop = with_transfer(shop, options.transfer)
    grids = setup_grids if options.setups is None else load_grids(options.setups, options.encoding)
    if grids:
        shape = len(_stages(shop)), len(shop.job_names), len(shop.job_names)
        if np.prod(shape) > 5 * MAX_CELLS:
            raise InputError(
                f"Setups for {shape[1]:,} jobs on {shape[0]} machines exceed the limit of {5 * MAX_CELLS:,} numbers."
            )
        setups = np.zeros(shape)
        for grid in grids:
            _add_setups(Table(grid, beside), shop, setups)
        shop = rebuilt(shop, setups=setups)
    changes: dict[str, Any] = {"anticipatory": True} if options.anticipatory and _stages(shop) else {}
    for name in "start", "time_unit":
        if getattr(options, name) not in (None, getattr(shop, name)):
            changes[name] = getattr(options, name)
    return rebuilt(shop, **changes) if changes else shop
