"""A planner's workbook: orders, routings, machines and shifts on separate sheets.

`workbook` finds the sheets by `schema` or by a `mapping`, a file for each reads them, `review` checks them against
each other, and `building` makes the shop. One rule holds throughout: work never vanishes, and no assumption makes an
order earlier, without a warning that names the order.
"""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from ...errors import InputError
from ...shops.calendar import require_plannable
from ...shops.shop import Shop
from ..account import Finding, Findings, Page, sentence
from ..files import PathLike
from ..options import ReadOptions
from ..tables.grid import Grid
from ..tables.names import Names, first_spellings
from ..tables.sources import load_grids
from .building import Facts, build_plant
from .changeovers import Changeovers
from .description import Plant
from .downtime import read_downtime
from .history import History
from .listing import describe
from .machines import Machines, read_machines, read_tools
from .orders import Orders
from .progress import read_progress
from .review import review
from .routings import Routings
from .shifts import read_calendars
from .steps import StepReader
from .words import CLOSED
from .workbook import Workbook, is_plant

__all__ = ["grids_of", "is_plant", "load_plant", "read_plant"]

_OTHER_FLAGS = "columns", "machines", "setups", "empty", "transfer"


def _plain_options(options: ReadOptions) -> ReadOptions:
    """Return the options with a start in whole minutes of the wall clock."""
    for name in _OTHER_FLAGS:
        if getattr(options, name):
            flag = "--column" if name == "columns" else f"--{name}"
            cure = " --mapping says what its columns are." * (name == "columns")
            raise InputError(
                f"{flag} does not apply to a planner's workbook, whose sheets say all that.{cure}"
            )
    if options.time_unit not in (None, "minutes"):
        raise InputError(
            "A planner's workbook counts in minutes. A title or a cell may name another unit, as Wait (h)."
        )
    given = (options.start or datetime.now()).replace(tzinfo=None)
    require_plannable(given)
    return replace(
        options, start=(given + timedelta(minutes=1, microseconds=-1)).replace(second=0, microsecond=0)
    )


def _note_who_is_affected(book: Workbook, orders: Orders, machines: Machines) -> list[list[str]]:
    """Fill in the orders that warnings about sheets and machines name. Returns those of each machine."""
    users: list[list[str]] = [[] for _ in machines.all]
    for order in orders.open.values():
        book.open_orders.append(order.name)
        for k in {k for task in order.tasks for k in task.step.options}:
            users[k].append(order.name)
    for machine, names in zip(machines.all, users, strict=True):
        if machine.row:
            machine.row.orders += names
    return users


def _demote_idle_warnings(page: Page) -> None:
    """A warning about a cell that no open order depends on cannot change the plan."""
    guesses, page.guesses = page.guesses, Findings()
    for text, places, orders in guesses:
        for place in places or [""]:
            (page.guess if orders or not places else page.remark)(text, place, orders)


def _read(grids: list[Grid], options: ReadOptions, history: History) -> Plant:
    source, page = grids[0].source, options.account.page(grids[0].source)
    book = Workbook(grids, _plain_options(options), page)
    machines = read_machines(book.machines, book.routings, book.shifts, read_calendars(book.shifts))
    tools, routings = read_tools(book.tools), Routings(book.routings)
    orders = Orders(book.orders, routings, history)
    routings.read_steps(
        StepReader(book.routings, machines if machines.all else None, tools, book.tools), orders.names
    )
    orders.link_parts()
    if not book.orders.is_unreadable:
        read_progress(book.progress, orders, machines, history)
    downtime = read_downtime(book.downtime, machines, _note_who_is_affected(book, orders, machines))
    named = (
        option.family
        for routing in routings.all
        for step in routing.steps
        for option in step.options.values()
    )
    products = (order.family for order in orders.open.values() if order.routing and order.routing.order)
    families = Names("family", first_spellings([*named, *products]))
    changeovers = Changeovers(machines, families)
    for sheet in book.changeovers:
        changeovers.read(sheet)
    facts = Facts(book.orders, list(orders.open.values()), machines.all, downtime, tools, changeovers)
    review(facts, families)
    page.raise_mistakes(source)
    plant = build_plant(facts, Path(source).absolute().stem, options.anticipatory)
    _demote_idle_warnings(page)
    page.layout = (
        f"an export of {book.mapping.source}" if book.mapping.is_built_in else "a planner's workbook"
    )
    options.account.describe = partial(describe, plant, page.layout, machines.all)
    return replace(
        plant,
        closed=tuple(name for name, status in orders.left_out.items() if status == CLOSED),
        finishes=orders.awaited | {name: order.finish for name, order in orders.open.items() if order.finish},
    )


def _starting_now(plant: Plant) -> str:
    return f"The plan starts now, at {plant.moment(0):%Y-%m-%d %H:%M}. --start sets another time."


def read_plant(grids: list[Grid], options: ReadOptions) -> Shop:
    """Read a workbook for `gpushop.read`. What was assumed goes to the account."""
    plant = _read(grids, options, History())
    if options.start is None:
        options.account.page(grids[0].source).guess(_starting_now(plant))
    return plant.shop


def grids_of(path: PathLike, options: ReadOptions) -> list[Grid]:
    if not Path(path).exists():
        raise InputError(f"There is no file or folder {path}.")
    return load_grids(path, options)


def load_plant(path: PathLike, options: ReadOptions, history: History | None = None) -> Plant:
    """Read a workbook for `gpushop plan`. The plant's warnings and notes are all that the account holds."""
    grids = grids_of(path, options)
    plant, page = _read(grids, options, history or History()), options.account.page(grids[0].source)
    options.account.close()
    warnings, notes = list(page.guesses), list(page.remarks)
    for place, each in options.account.pages.items():
        warnings += [
            Finding(sentence(text), (place,)) for text in (each.missed() if each is page else each.warnings())
        ]
    if page.layout.startswith("an export"):
        notes.insert(0, Finding(f"The workbook is read as {page.layout}."))
    if options.start is None:
        notes.insert(0, Finding(_starting_now(plant)))
    return replace(plant, warnings=tuple(warnings), notes=tuple(notes))
