"""A planner's workbook: orders, routings, machines and shifts on separate sheets.

`workbook` finds the sheets by `schema`, a file for each reads them, `review` checks them against each other,
and `building` makes the shop.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from ...errors import InputError
from ...shops.calendar import require_plannable
from ...shops.shop import Shop
from ..files import PathLike
from ..options import ReadOptions
from ..sheets.grid import Grid
from ..sheets.sources import load_grids
from .building import Facts, build_plant
from .changeovers import Changeovers
from .description import Plant
from .findings import Findings, Names, first_spellings
from .machines import read_machines, read_tools
from .orders import read_orders, read_progress
from .review import review
from .routings import read_routings, used_centres
from .shifts import read_calendars, read_downtime
from .workbook import Workbook, is_plant

__all__ = ["is_plant", "load_plant", "read_plant"]

_OTHER_FLAGS = "columns", "machines", "setups", "empty", "transfer"


def _plain_options(options: ReadOptions, findings: Findings) -> ReadOptions:
    """With a start in whole minutes of the wall clock."""
    for name in _OTHER_FLAGS:
        if getattr(options, name):
            flag = "--column" if name == "columns" else f"--{name}"
            raise InputError(f"{flag} does not apply to a planner's workbook, whose sheets say all that.")
    if options.time_unit not in (None, "minutes"):
        raise InputError(
            "A planner's workbook counts in minutes. A title or a cell may name another unit, as Wait (h)."
        )
    given = (options.start or datetime.now()).replace(tzinfo=None)
    require_plannable(given)
    start = (given + timedelta(minutes=1, microseconds=-1)).replace(second=0, microsecond=0)
    if options.start is None:
        findings.notice("", f"The plan starts now, at {start:%Y-%m-%d %H:%M}. --start sets another time.")
    return replace(options, start=start)


def _read(grids: list[Grid], options: ReadOptions, former_orders: Iterable[str] = ()) -> Plant:
    findings, former = Findings(grids[0].source), Names("order", former_orders)
    book = Workbook(grids, _plain_options(options, findings), findings)
    machines = read_machines(
        book.machines, used_centres(book.routings), book.shifts, read_calendars(book.shifts)
    )
    known_machines = machines if machines.all else None
    tools = read_tools(book.tools)
    routings = read_routings(book.routings, known_machines, tools, book.tools)
    orders = read_orders(book.orders, None if book.routings.is_unreadable else routings, former)
    if not book.orders.is_unreadable:
        read_progress(book.progress, orders, known_machines, former)
    steps = (step for own in routings.values() for step in own)
    families = Names(
        "family", first_spellings(option.family for step in steps for option in step.options.values())
    )
    changeovers = Changeovers(machines, families)
    for sheet in book.changeovers:
        changeovers.read(sheet)
    facts = Facts(
        book.orders, orders, machines.all, read_downtime(book.downtime, machines), tools, changeovers
    )
    review(facts, families)
    findings.raise_errors()
    return build_plant(facts, Path(grids[0].source).absolute().stem, options.anticipatory)


def read_plant(grids: list[Grid], options: ReadOptions) -> Shop:
    """For `gpushop.read`. What was assumed goes to the account."""
    plant, page = _read(grids, options), options.account.page(grids[0].source)
    page.layout = "a planner's workbook"
    for notice in plant.notices:
        page.guess(notice.removesuffix("."))
    return plant.shop


def load_plant(path: PathLike, options: ReadOptions, former_orders: Iterable[str] = ()) -> Plant:
    """For `gpushop plan`. Its notices include the account's. Rows may still mention the last plan's orders."""
    if not Path(path).exists():
        raise InputError(f"There is no file or folder {path}.")
    plant = _read(load_grids(path, options), options, former_orders)
    options.account.close()
    general = (
        f"{place}: {text}." for place, page in options.account.pages.items() for text in page.warnings()
    )
    return replace(plant, notices=(*plant.notices, *general))
