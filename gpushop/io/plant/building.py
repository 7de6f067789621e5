"""Turns the sheets of a sound workbook into a shop: a job for each order, of the steps that it has left."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.flexible import FlexibleJobShop
from ...shops.titles import folded
from ..tables.cells import CellError, is_date
from ..text.lines import NUMBER
from .breaks import DAY, Span, Workload, latest_end, lay_out, lost_shifts
from .changeovers import Changeovers
from .description import WAITING, Order, Plant
from .jobs import LONGEST, NOISE, Jobs, Work, rounded_up
from .machines import Machine
from .orders import OrderRow
from .sheet import Sheet

DECIMALS = 2  # of a wait or a changeover, which are not rounded to minutes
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


def _finely_rounded(minutes: np.ndarray) -> np.ndarray:
    """Integers, where all are whole."""
    fine = np.ceil(minutes * 10**DECIMALS * (1 - NOISE)) / 10**DECIMALS
    return fine if (fine % 1).any() else fine.astype(np.int64)


def _extra(sheet: Sheet, cell: str) -> str | float | datetime:
    """Numbers and dates stay that, where nothing of their spelling is lost."""
    if NUMBER.fullmatch(cell) and f"{float(cell):.15g}" == cell:
        return float(cell)
    try:
        return sheet.moment(cell).earliest if cell[4:5] == "-" and is_date(cell) and len(cell) < 20 else cell
    except CellError:
        return cell


def _described(order: OrderRow, sheet: Sheet, job: list[Work]) -> Order:
    due, extras = order.due, tuple(_extra(sheet, order.row[column]) for column in sheet.others)
    latest, is_by_day = (None, False) if due is None else (due.latest.replace(second=0), not due.has_time)
    operations, last_wait = tuple(work.operation for work in job), rounded_up(job[-1].wait) if job else 0
    return Order(
        order.name,
        order.product,
        order.quantity,
        latest,
        is_by_day,
        extras,
        operations,
        last_wait,
        order.release_cause,
    )


class _Families:
    """Those without any changeover are one. A step whose family depends on the machine gets one of its own."""

    def __init__(self, changeovers: Changeovers, own_machines: int) -> None:
        self._changeovers, self._own_machines, self._numbers = changeovers, own_machines, dict[Any, int]()
        self._listed = {"": 0}

    def number(self, by_machine: dict[int, str]) -> int:
        own = {
            k: folded(family) * self._changeovers.has(family, k)
            for k, family in by_machine.items()
            if k < self._own_machines
        }
        for family in own.values():
            self._listed.setdefault(family, len(self._listed))
        kinds = set(own.values()) or {""}
        return self._numbers.setdefault(
            kinds.pop() if len(kinds) == 1 else tuple(own.items()), len(self._numbers)
        )

    def setups(self, machines: int) -> np.ndarray | None:
        """Return [machine, previous, next] over the numbers so far, if any changeover takes time."""
        if machines * len(self._numbers) ** 2 > MOST_SETUPS:
            raise InputError(
                f"{len(self._numbers):,} families with changeovers are too many for {machines:,} machines. "
                "Give products that need no changeover between them one Family."
            )
        tables, table_of = self._changeovers.tables(list(self._listed), self._own_machines)
        tables, setups = list(map(_finely_rounded, tables)), []
        for k, table in enumerate(table_of):
            own = [
                self._listed[kind if isinstance(kind, str) else dict(kind).get(k, "")]
                for kind in self._numbers
            ]
            setups.append(tables[table][own][:, own])
        if not any(table.any() for table in setups):
            return None
        return np.pad(np.array(setups), [(0, machines - len(setups)), (0, 0), (0, 0)])  # stand-ins need none


def _changeover_rules(
    changeovers: Changeovers, maker: Jobs, jobs: list[list[Work]], pinned: list[Any]
) -> dict[str, Any]:
    """A machine with a begun step counts as having nothing mounted, so that this step needs no changeover."""
    families = _Families(changeovers, maker.own_machines)
    of_operations = [[families.number(work.operation.families) for work in job] for job in jobs]
    mounted = [
        families.number({k: machine.mounted}) if machine.mounted and not pinned[k] else None
        for k, machine in enumerate(maker.machines)
    ]
    if (setups := families.setups(len(mounted))) is None:
        return {}
    has_mounted = any(family is not None for family in mounted)
    return {"families": of_operations, "setups": setups, "mounted": mounted if has_mounted else None}


def _tools(jobs: list[list[Work]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(tool for job in jobs for work in job for tool in work.operation.tools))


def _rules(facts: Facts, rows: list[OrderRow], maker: Jobs, jobs: list[list[Work]]) -> dict[str, Any]:
    """Return the arguments of the shop for waits, assembly, tools, begun steps and changeovers, where there are any."""
    numbers, rules = {order: job for job, order in enumerate(rows)}, dict[str, Any]()
    if any(work.wait for job in jobs for work in job):
        waits = iter(_finely_rounded(np.array([work.wait for job in jobs for work in job])).tolist())
        rules["lags"] = [[next(waits) for _ in job] for job in jobs]
    if any(after := [[numbers[part] for part in order.after if part in numbers] for order in rows]):
        rules["after"] = after
    if tools := {tool: number for number, tool in enumerate(_tools(jobs))}:
        rules["tools"] = [facts.tools.get(tool, 1) for tool in tools]
        rules["needs"] = [[[tools[tool] for tool in work.operation.tools] for work in job] for job in jobs]
    pinned: list[list[tuple[int, int]]] = [[] for _ in maker.machines]
    for number, job in enumerate(jobs):
        for place, work in enumerate(job):
            if work.operation.is_begun and (k := min(work.times)) < maker.own_machines:
                pinned[k].append((number, place))
    if any(pinned):
        rules["pinned"] = pinned
    return rules | _changeover_rules(facts.changeovers, maker, jobs, pinned)


def _workload(jobs: list[list[dict[int, int]]], rules: dict[str, Any], release: list[int]) -> Workload:
    operations = [times for job in jobs for times in job]
    counts = np.array(list(map(len, operations)))
    machines = np.array([k for times in operations for k in times])
    minutes = np.array([time for times in operations for time in times.values()], np.float64)
    if "setups" in rules:
        minutes += rules["setups"].max(axis=1)[machines, np.repeat(np.concatenate(rules["families"]), counts)]
    waits = np.concatenate(rules.get("lags", [[0]]))
    return Workload(counts.cumsum() - counts, machines, minutes, waits, max(release))


def _release(order: OrderRow) -> int:
    """A part that is finished may still be in its last wait."""
    sheet = order.row.sheet
    for part in order.after:
        if part.is_finished and part.finish:
            order.hold_until(part.finish.wait_end, f"for the last wait of {part.name}")
    return max(math.ceil(sheet.minutes_to(order.release or sheet.start)), 0)


def build_plant(facts: Facts, name: str, anticipatory: bool) -> Plant:
    sheet, maker = facts.sheet, Jobs(facts.machines, facts.downtime)
    rows = [order for order in facts.orders if not order.is_finished]
    jobs = list(map(maker.job, rows))
    sheet.page.raise_mistakes(sheet.table.grid.source)
    release, rules = list(map(_release, rows)), _rules(facts, rows, maker, jobs)
    orders = [_described(order, sheet, job) for order, job in zip(rows, jobs, strict=True)]
    times, weeks = (
        [[work.times for work in job] for job in jobs],
        [each.calendar.week for each in maker.machines],
    )
    end = latest_end(weeks, maker.downtime, _workload(times, rules, release))
    breaks, shifts_end = lay_out(weeks, maker.downtime, min(end, LONGEST))
    due = [
        end if order.due is None else round(sheet.minutes_to(order.due)) - order.last_wait for order in orders
    ]
    priorities = np.round([order.priority for order in rows], 6)
    shop = FlexibleJobShop(
        times,
        due if any(order.due for order in orders) else None,
        release,
        priorities if (priorities % 1).any() else priorities.astype(np.int64),
        breaks=breaks if any(map(len, breaks)) else None,
        anticipatory=anticipatory,
        name=name,
        job_names=[order.name for order in orders],
        machine_names=[machine.name for machine in maker.machines],
        time_unit="minutes",
        start=sheet.start,
        **rules,
    )
    if min(shifts_end, LONGEST) < end and math.isfinite(shifts_end):
        sheet.page.remark(
            f"The shifts are laid out for {shifts_end / DAY / 365:.0f} years. No plan may be longer."
        )
    places = [*[""] * maker.own_machines, *maker.stand_ins]
    return Plant(
        shop=shop,
        orders=tuple(orders),
        finished=tuple(_described(order, sheet, []) for order in facts.orders if order.is_finished),
        extra_titles=tuple(sheet.table.titles[column] for column in sheet.others),
        centres=tuple(", ".join(machine.centres) for machine in maker.machines[: maker.own_machines]),
        stand_ins=tuple(maker.stand_ins),
        tools=_tools(jobs),
        downtime={
            k: lost_shifts(weeks[k], spans, min(end, shifts_end, LONGEST))
            for k, spans in enumerate(maker.downtime)
            if spans and places[k] != WAITING
        },
        latest_end=end,
        shifts_end=min(shifts_end, LONGEST),
    )
