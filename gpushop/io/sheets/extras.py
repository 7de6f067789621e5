"""What the flags and the tables beside the times add to a shop of any format."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.flexible import FlexibleJobShop
from ...shops.hybrid import HybridFlowShop
from ...shops.interface import arguments, stages_of, with_transfer
from ...shops.shop import Shop
from ..options import ReadOptions
from ..rounding import build
from ..routes import job_shop_arguments
from ..tables.names import Names
from ..tables.sources import leave_sheet, load_grids, visible
from ..tables.table import Table
from .blocks import tables_of
from .columns import holds_numbers
from .long import MAX_PARALLEL
from .reading import Found
from .setups import setup_arguments
from .values import Clock, numbers, require_filled


def _tables(source: Any, options: ReadOptions) -> list[Table]:
    plain = replace(options, columns={}, format=None)
    grids = visible(load_grids(source, options), options.account)
    return [table for grid in grids for table in tables_of(grid, plain)]


def _count_column(table: Table) -> int | None:
    """By its title. Beside the names alone, a column of unknown title may be it."""
    titled = table.having("count", "quantity") or [c for c in table.having("machine", "index") if c]
    if titled := [column for column in titled if holds_numbers(table, column)]:
        return titled[0]
    if len(table.titles) == 2 and table.roles[1] is None and holds_numbers(table, 1):
        if table.has_header:
            table.page.guess(
                f"took {table.label(1)} for the numbers of parallel machines. If not, retitle or remove it"
            )
        return 1
    return None


def _counts(table: Table, stages: Sequence[str]) -> np.ndarray | None:
    """A row for each stage: its name, and its number of machines. None if the table has no such numbers."""
    table.require_rows()
    if (column := _count_column(table)) is None:
        return None
    known = Names("stage", stages)
    found = {
        other: [known.index(cell) for cell in table.texts(other)]
        for other in table.columns
        if other != column
    }
    names = max(found, key=lambda other: len(set(found[other]) - {-1}), default=column)
    for row, name in enumerate(table.names(names, "stage")):
        if names == column or found[names][row] < 0:
            raise table.error(row, names, f"the shop has no stage {name!r}")
    values = numbers(table, column)
    require_filled(table, [column], values[:, None], "the number of machines is missing")
    counts = np.ones(len(stages))
    counts[found[names]] = values
    table.take(names, "stages")
    table.take(column, "numbers of parallel machines")
    table.close()
    return counts


def _given_counts(shop: Shop, sheet: Table | None, options: ReadOptions) -> Any:
    machines, stages = options.machines, stages_of(shop) or shop.machine_names
    if isinstance(machines, str) and not Path(machines).is_file():
        if not all(part.strip().isdecimal() and len(part) < 10 for part in machines.split(",")):
            raise InputError(
                f"--machines takes a count for each stage, as in 2,1,3, or a file; not {machines!r}."
            )
        return [int(part) for part in machines.split(",")]
    if isinstance(machines, str | Path):
        table = _tables(machines, options)[0]
        if (counts := _counts(table, stages)) is None:
            raise InputError(f"{table.grid.name} must have two columns: a stage, and its number of machines.")
        return counts
    if sheet is not None and (machines := _counts(sheet, stages)) is None:
        leave_sheet(
            sheet.grid, options.account, "it has neither routes nor a column with the count of machines"
        )
    return machines


def _with_counts(shop: Shop, counts: Any, options: ReadOptions) -> Shop:
    given = arguments(shop)
    if transfer := options.transfer or given.get("transfer"):
        raise InputError(
            f"The transfer {transfer} needs one machine at each stage, so it takes no counts of machines."
        )
    if stages := stages_of(shop):
        given.update(machines=counts, machine_names=None, stage_names=stages)
        return HybridFlowShop(**given)
    names = list(shop.machine_names)
    if given.keys() & {"setups", "mounted", "breaks", "pinned"}:
        raise InputError(f"{shop.name} has rules for single machines, so it takes no counts of machines.")
    if len(counts) != len(names) or not all(count in range(1, MAX_PARALLEL + 1) for count in counts):
        raise InputError(f"Each of the {len(names)} machines needs a whole count from 1 to {MAX_PARALLEL:,}.")
    routes = [[{names[k]: time for k, time in step.items()} for step in route] for route in given["jobs"]]
    return FlexibleJobShop(**given | job_shop_arguments(routes, names, dict(zip(names, counts, strict=True))))


def with_extras(
    found: Found,
    options: ReadOptions,
    clock: Clock | None = None,
    counts: Table | None = None,
    setups: Sequence[Table] = (),
) -> Shop:
    """The shop with its parallel machines, transfer, setups and clock."""
    shop, changes = found.shop, dict[str, Any]()
    if (machines := _given_counts(shop, counts, options)) is not None:
        shop = _with_counts(shop, machines, options)
    shop = with_transfer(shop, options.transfer)
    tables = setups if options.setups is None else _tables(options.setups, options)
    if tables:
        clock = clock or Clock(options, shop.time_unit)
        changes = setup_arguments(tables, shop, found.jobs, clock)
        changes["time_unit"] = clock.arguments()["time_unit"]
    if options.anticipatory:
        changes["anticipatory"] = True
    for name in "start", "time_unit":
        if getattr(options, name) not in (None, getattr(shop, name)):
            changes[name] = getattr(options, name)
    if not changes:
        return shop
    page = tables[0].page if tables else options.account.page(shop.name)
    return build(type(shop), page, **arguments(shop) | changes)
