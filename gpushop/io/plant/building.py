"""Turns the sheets of a sound workbook into a shop: a job for each order, of the steps that it has left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.flexible import FlexibleJobShop
from ...shops.titles import folded
from ..sheets.cells import CellError, is_date
from ..text.lines import NUMBER
from .breaks import DAY, Span, Work, latest_end, lay_out
from .changeovers import Changeovers
from .description import Operation, Order, Plant
from .machines import Machine
from .orders import OrderRow
from .routings import Step
from .sheet import Sheet

NOISE = 1e-12  # relative. A spreadsheet keeps 15 digits, so 3 pieces of 0.666666666666667 minutes take 2
DECIMALS = 2  # of a wait or a changeover, which are not rounded to minutes
LONGEST = 100 * 365 * DAY  # minutes: no plan is longer
MOST_SETUPS = 100_000_000  # machines times the square of the families: 800 MB


@dataclass(frozen=True)
class Facts:
    """What the sheets say."""

    sheet: Sheet  # of the orders
    orders: list[OrderRow]
    machines: list[Machine]
    downtime: list[list[Span]]  # [machine]
    tools: dict[str, int]
    changeovers: Changeovers


def rounded_up(minutes: float) -> int:
    """
    >>> rounded_up(0.1 * 3 * 10), rounded_up(3.001)
    (3, 4)
    """
    return math.ceil(minutes * (1 - NOISE))


def _finely_rounded(minutes: np.ndarray) -> np.ndarray:
    """Integers, where all are whole."""
    fine = np.ceil(minutes * 10**DECIMALS * (1 - NOISE)) / 10**DECIMALS
    return fine if (fine % 1).any() else fine.astype(np.int64)


def _times(order: OrderRow, step: Step, operation: Operation, machines: list[Machine]) -> dict[int, int]:
    times = {}
    for k in operation.families:
        option = step.options[k]
        fixed = 0 if operation.is_begun else option.fixed
        times[k] = rounded_up(
            min(fixed + operation.pieces * option.per_piece / machines[k].speed, LONGEST + 1)
        )
    if max(times.values()) + step.wait > LONGEST:
        order.row.error(
            "Quantity", f"with {step.row.place('Step')}, the order would take over a hundred years."
        )
    return times


def _operations(order: OrderRow) -> tuple[Operation, ...]:
    operations = [
        Operation(
            step.label,
            {k: option.family for k, option in step.options.items()},
            order.quantity,
            step.tools,
            False,
        )
        for step in order.steps_left
    ]
    if operations:
        first, k = operations[0], order.machine
        families = first.families if k is None else {k: first.families[k]}
        operations[0] = first._replace(
            families=families, pieces=order.quantity - order.done, is_begun=k is not None
        )
    return tuple(operations)


def _extra(sheet: Sheet, cell: str) -> str | float | datetime:
    """Numbers and dates stay that, where nothing of their spelling is lost."""
    if NUMBER.fullmatch(cell) and f"{float(cell):.15g}" == cell:
        return float(cell)
    try:
        return sheet.moment(cell).earliest if cell[4:5] == "-" and is_date(cell) and len(cell) < 20 else cell
    except CellError:
        return cell


def _described(order: OrderRow, sheet: Sheet) -> Order:
    due, extras = order.due, tuple(_extra(sheet, order.row[column]) for column in sheet.others)
    latest, is_by_day = (None, False) if due is None else (due.latest.replace(second=0), not due.has_time)
    return Order(order.name, order.product, order.quantity, latest, is_by_day, extras, _operations(order))


class _Families:
    """Those without any changeover are one. A step whose family depends on the machine gets one of its own."""

    def __init__(self, changeovers: Changeovers) -> None:
        self._changeovers, self._numbers = changeovers, dict[Any, int]()
        self._listed: dict[str, str] = {}

    def _listed_as(self, family: str) -> str:
        if family not in self._listed:
            self._listed[family] = folded(family) if self._changeovers.has(family) else ""
        return self._listed[family]

    def number(self, by_machine: dict[int, str]) -> int:
        own = {k: self._listed_as(family) for k, family in by_machine.items()}
        kinds = set(own.values())
        return self._numbers.setdefault(
            kinds.pop() if len(kinds) == 1 else tuple(own.items()), len(self._numbers)
        )

    def setups(self, machines: int) -> np.ndarray | None:
        """[machine, previous, next] over the numbers so far, if any changeover takes time."""
        if machines * len(self._numbers) ** 2 > MOST_SETUPS:
            raise InputError(
                f"{len(self._numbers):,} families with changeovers are too many for {machines:,} machines. "
                "Give products that need no changeover between them one Family."
            )
        places = {family: f for f, family in enumerate(dict.fromkeys(["", *self._listed.values()]))}
        tables, table_of = self._changeovers.tables(list(places))
        tables, setups = list(map(_finely_rounded, tables)), []
        for k, table in enumerate(table_of):
            own = [places[kind if isinstance(kind, str) else dict(kind).get(k, "")] for kind in self._numbers]
            setups.append(tables[table][own][:, own])
        return np.array(setups) if any(table.any() for table in setups) else None


def _changeover_rules(facts: Facts, orders: Sequence[Order], begun: set[int]) -> dict[str, Any]:
    """A machine with a begun step counts as having nothing mounted, so that this step needs no changeover."""
    families = _Families(facts.changeovers)
    of_operations = [[families.number(each.families) for each in order.operations] for order in orders]
    mounted = [
        families.number({k: machine.mounted}) if machine.mounted and k not in begun else None
        for k, machine in enumerate(facts.machines)
    ]
    if (setups := families.setups(len(mounted))) is None:
        return {}
    has_mounted = any(family is not None for family in mounted)
    return {"families": of_operations, "setups": setups, "mounted": mounted if has_mounted else None}


def _tools(rows: list[OrderRow]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(tool for order in rows for step in order.steps_left for tool in step.tools))


def _order_rules(facts: Facts, rows: list[OrderRow]) -> dict[str, Any]:
    """The arguments of the shop for waits, assembly, tools and begun steps, where there are any."""
    jobs, rules = {order: job for job, order in enumerate(rows)}, dict[str, Any]()
    if any(step.wait for order in rows for step in order.steps_left):
        waits = iter(
            _finely_rounded(np.array([step.wait for order in rows for step in order.steps_left])).tolist()
        )
        rules["lags"] = [[next(waits) for _ in order.steps_left] for order in rows]
    if any(after := [[jobs[part] for part in order.after if part in jobs] for order in rows]):
        rules["after"] = after
    if tools := {tool: number for number, tool in enumerate(_tools(rows))}:
        rules["tools"] = [facts.tools.get(tool, 1) for tool in tools]
        rules["needs"] = [
            [[tools[tool] for tool in step.tools] for step in order.steps_left] for order in rows
        ]
    if begun := {order.machine: [(job, 0)] for order, job in jobs.items() if order.machine is not None}:
        rules["pinned"] = [begun.get(k, []) for k in range(len(facts.machines))]
    return rules


def _work(jobs: list[list[dict[int, int]]], rules: dict[str, Any], release: list[int]) -> Work:
    operations = [times for job in jobs for times in job]
    counts = np.array(list(map(len, operations)))
    machines = np.array([k for times in operations for k in times])
    minutes = np.array([time for times in operations for time in times.values()], np.float64)
    if "setups" in rules:
        minutes += rules["setups"].max(axis=1)[machines, np.repeat(np.concatenate(rules["families"]), counts)]
    waits = np.concatenate(rules.get("lags", [[0]]))
    return Work(counts.cumsum() - counts, machines, minutes, waits, max(release))


def build_plant(facts: Facts, name: str, anticipatory: bool) -> Plant:
    sheet, machines = facts.sheet, facts.machines
    rows = [order for order in facts.orders if not order.is_finished]
    orders = [_described(order, sheet) for order in rows]
    jobs = [
        [_times(row, *pair, machines) for pair in zip(row.steps_left, order.operations, strict=True)]
        for row, order in zip(rows, orders, strict=True)
    ]
    sheet.findings.raise_errors()
    begun = {order.machine for order in rows if order.machine is not None}
    rules = _order_rules(facts, rows) | _changeover_rules(facts, orders, begun)
    release = [max(math.ceil(sheet.minutes_to(order.release or sheet.start)), 0) for order in rows]
    weeks = [machine.week for machine in machines]
    end = latest_end(weeks, facts.downtime, _work(jobs, rules, release))
    breaks, shifts_end = lay_out(weeks, facts.downtime, min(end, LONGEST))
    due = [end if order.due is None else round(sheet.minutes_to(order.due)) for order in orders]
    priorities = np.round([order.priority for order in rows], 6)
    shop = FlexibleJobShop(
        jobs,
        due if any(order.due for order in orders) else None,
        release,
        priorities if (priorities % 1).any() else priorities.astype(np.int64),
        breaks=breaks if any(map(len, breaks)) else None,
        anticipatory=anticipatory,
        name=name,
        job_names=[order.name for order in orders],
        machine_names=[machine.name for machine in machines],
        time_unit="minutes",
        start=sheet.start,
        **rules,
    )
    if min(shifts_end, LONGEST) < end and math.isfinite(shifts_end):
        sheet.findings.notice(
            "", f"The shifts are laid out for {shifts_end / DAY / 365:.0f} years. No plan may be longer."
        )
    return Plant(
        shop=shop,
        orders=tuple(orders),
        finished=tuple(_described(order, sheet) for order in facts.orders if order.is_finished),
        extra_titles=tuple(sheet.titles[column] for column in sheet.others),
        centres=tuple(", ".join(machine.centres) for machine in machines),
        tools=_tools(rows),
        latest_end=end,
        shifts_end=min(shifts_end, LONGEST),
        notices=sheet.findings.notices,
    )
