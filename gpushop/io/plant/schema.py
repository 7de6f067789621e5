"""The sheets of a planner's workbook and their columns, with the other names that people give them.

Patterns match what `titles.key` leaves of a name: no case, accents, punctuation or unit.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...shops.titles import key, role_of
from .rates import rate_in

STATED, EXACT, USUAL, LAST_RESORT = 4, 3, 2, 1  # how well a name fits. A mapping file states it
NAME, NUMBER, TIME, DATE, CLOCK = "name", "number", "time", "date", "clock"  # what a column holds
PER_PIECE, RATE, FIXED = "Minutes per piece", "Pieces per hour", "Fixed minutes"
STEP_TIMES = PER_PIECE, RATE, FIXED  # the columns that say how long a step takes
LINKS = "Product", "Order", "Routing"  # the columns by which an order finds its steps

_ID = r"s?(id|no|nr|num|number|name|code|ref)?"
_WHEN = r"(date|time|datetime|day|at|on)?"
_TIME = r"(time|duration|minutes?|mins?|hours?|hrs?|h|seconds?|secs?|s|days?)"
_PIECE = r"(piece|pc|pce|unit|part|item)s?"
_QUANTITY = r"(pieces|pcs|quantity|qty|units)"
_LEFT = r"(remaining|left|open|togo|rest)"
_CHANGE = r"(setup|changeover)"
_ORDER = rf"((work|production|shop|sales|customer|manufacturing)?order|job|wo|mo|(fertigungs)?auftrag){_ID}"
_PRODUCT = rf"(product|item|part|article|sku|material|artikel|produkt){_ID}"
_ROUTING = rf"(rout(e|ing)|bom){_ID}"
_STEP = rf"(step|operation|oper|op|sequence|seq|arbeitsgang|vorgang|schritt){_ID}"
_CENTRE = rf"((work)?(cent(re|er)|station)|wc|(machine|resource)?group|department|arbeitsplatz){_ID}"
_MACHINE = rf"(machine|resource|equipment|maschine){_ID}"
_CALENDAR = rf"((shift|work)?calend[ae]r|shift(pattern|model|plan)|pattern|kalender){_ID}"
_FAMILY = rf"({_CHANGE}|product)?(family|families|familie){_ID}|{_CHANGE}(group|class|code|key)"
_TOOL = rf"(tool(ing)?|fixture|mou?ld|operator|werkzeug){_ID}(needed|required)?"
_STATUS = r"((work|production)?order|job|step|operation)?(status|state)|zustand"
_FROM, _TO = rf"(down)?(from|starts?|begins?|von){_WHEN}", rf"(down)?(to|until|till|ends?|finish|bis){_WHEN}"


class Column(NamedTuple):
    title: str
    pattern: str
    holds: str = NAME
    last_resort: str = ""  # a pattern that counts only if no title fits the first
    role: str | None = None  # in other spreadsheets, whose titles for it count as a last resort too

    def fit(self, title: str) -> int:
        """Return how well a title names it, from 0 for not at all. A rate is never a time, nor a time a rate."""
        if rate := rate_in(title):
            return (self.title == RATE) * (USUAL if rate.is_of_pieces else LAST_RESORT)
        bare = key(title)
        if bare == key(self.title):
            return EXACT
        if re.fullmatch(self.pattern, bare):
            return USUAL
        is_resort = self.last_resort and re.fullmatch(self.last_resort, bare)
        return LAST_RESORT * (bool(is_resort) or (self.role is not None and role_of(title) == self.role))


class Kind(NamedTuple):
    """A kind of sheet, such as Orders."""

    name: str
    pattern: str
    needed: tuple[str, ...]  # the columns that it must have
    columns: tuple[Column, ...]

    def column(self, title: str) -> Column:
        return next(column for column in self.columns if column.title == title)

    def fit(self, sheet: str) -> int:
        """Return how well a sheet's name fits: as a whole, or in a part as with "Orders week 10"."""
        bare = key(sheet).lstrip("0123456789")
        words = [key(word) for word in re.split(r"[\W_\d]+|(?<=[a-z])(?=[A-Z])", sheet)]
        if bare.removesuffix("s") == key(self.name).removesuffix("s"):
            return EXACT
        if re.fullmatch(self.pattern, bare):
            return USUAL
        pairs = map("".join, pairwise(words))
        return LAST_RESORT * any(re.fullmatch(self.pattern, word) for word in [*words, *pairs])


ORDERS = Kind(
    "Orders",
    r"(work|production|shop|sales|customer|open)?(order|job)s?(list|book)?|demand|auftra(g|ge)|auftraege",
    ("Order",),
    (
        Column("Order", _ORDER, NAME, r"id|name|no|nr|number|(batch|lot)" + _ID),
        Column("Product", _PRODUCT),
        Column(
            "Quantity",
            r"(order(ed)?)?(quantity|qty)(ordered)?|menge|stuckzahl",
            NUMBER,
            rf"count|({_LEFT}|planned|required|target|job|make|build){_QUANTITY}"
            rf"|{_QUANTITY}?(to(make|produce|manufacture|build|do))|{_QUANTITY}({_LEFT}|planned|required|needed|due)",
            "quantity",
        ),
        Column("Due", rf"due(by)?{_WHEN}|deadline", DATE, role="due"),
        Column("Release", rf"released?{_WHEN}", DATE, r"earliest|material(from|date)", "release"),
        Column("Priority", r"priority|prio|prioritat", NUMBER, r"urgency", "weight"),
        Column("After", r"(comes|starts?)?after(orders?)?|waits?for|dependson|predecessors?(orders?)?|nach"),
        Column("Status", _STATUS),
        Column("Routing", _ROUTING),
    ),
)
ROUTINGS = Kind(
    "Routings",
    r"(product)?(rout(e|ing)|step|operation|recipe)s?|process(es|plans?)?|workplans?|arbeitspla(n|ne|ene)",
    (),
    (
        Column("Product", _PRODUCT),
        Column("Order", _ORDER),
        Column("Step", _STEP, role="step"),
        Column("Description", r"(operation|op|step)?(description|desc|text)|bezeichnung"),
        Column("Work centre", _CENTRE),
        Column("Machine", _MACHINE, role="machine"),
        Column(
            PER_PIECE,
            rf"(run|cycle|processing)?({_TIME}(per|a)?|per){_PIECE}|{_TIME}each|(run|cycle){_TIME}?|{_PIECE}{_TIME}"
            rf"|(run)?{_TIME}(per)?(10+|dozen|hundred|thousand)({_PIECE})?|te",
            TIME,
            rf"(processing|process|operation|op|machine)?{_TIME}",
            "piece-time",
        ),
        Column(RATE, r"stundenleistung", NUMBER, r"(run|production|output)?rate|output|throughput|speed"),
        Column(
            FIXED,
            rf"fix(ed)?{_TIME}?|{_TIME}(fixed|per(order|batch|lot))",
            TIME,
            rf"(setup|prep|preparation|batch){_TIME}?|rustzeit|tr",
        ),
        Column("Family", _FAMILY),
        Column(
            "Wait after",
            rf"wait(ing)?{_TIME}?(after)?{_TIME}?",
            TIME,
            rf"(lag|delay|cooling|drying|curing|transport|move){_TIME}?(after)?|liegezeit|wartezeit",
        ),
        Column("Tool", _TOOL),
        Column(
            "Not before", r"earlieststart(date)?", DATE, r"material(from|date|arrives|available)", "release"
        ),
        Column("Routing", _ROUTING),
        Column("Base quantity", r"baseqty|basismenge", NUMBER),
        Column("Time unit", r"timeuom|unitoftime|zeiteinheit"),
        Column("Time is fixed", r"isfixed(time)?"),
    ),
)
MACHINES = Kind(
    "Machines",
    r"(machine|resource|workcent(re|er)|(work)?station)s?(list)?|equipment|maschinen",
    ("Machine",),
    (
        Column("Machine", _MACHINE, NAME, r"id|name|(work)?station" + _ID),
        Column("Work centre", _CENTRE, NAME, r"type|area"),
        Column("Count", r"machinecount|(number|no)ofmachines|anzahl", NUMBER, r"quantity|qty|units|copies"),
        Column("Speed", r"(relative)?speed(factor)?|geschwindigkeit", NUMBER, r"factor"),
        Column(
            "Efficiency",
            r"(time|machine)?efficiency(in)?(percent(age)?|pct|factor)?|eff|nutzungsgrad|wirkungsgrad",
            NUMBER,
            r"(performance|oee|utili[sz]ation)(percent|pct)?",
        ),
        Column("Calendar", _CALENDAR, NAME, r"shifts?|schicht(modell)?"),
        Column(
            "Mounted",
            rf"mounted(family)?|(current|initial)({_CHANGE}|family)|setupfor|gerustet",
            NAME,
            _FAMILY,
        ),
        Column("Minutes per step", rf"{_TIME}per(step|operation|order)", TIME),
        Column("Pieces per cycle", rf"{_PIECE}(percycle|atonce)", NUMBER),
    ),
)
SHIFTS = Kind(
    "Shifts",
    r"shifts?(patterns?|plans?|times)?|calend[ae]rs?|work(ing)?(times?|hours)|working|schichten|kalender",
    ("From", "To"),
    (
        Column("Calendar", _CALENDAR, NAME, r"name|id|(shift|schicht)" + _ID),
        Column("Days", r"(week|work|working)?days?(of(the)?week)?|work(ing)?|week|(wochen)?tage?"),
        Column("From", f"(shift)?{_FROM}", CLOCK),
        Column("To", f"(shift)?{_TO}", CLOCK),
        Column("Period", r"dayperiod|type|kind"),
    ),
)
DOWNTIME = Kind(
    "Downtime",
    r"(downtime|breakdown|outage|holiday|stoppage|shutdown|closure)s?|maintenance|stillstande?",
    ("From",),
    (
        Column("From", _FROM, DATE, r"date|day"),
        Column("To", _TO, DATE),
        Column("Machine", _MACHINE),
        Column("Work centre", _CENTRE),
    ),
)
CHANGEOVERS = Kind(
    "Changeovers",
    rf"{_CHANGE}s?(times?|matrix)?|rust(zeiten|matrix)",
    ("From", "To", "Minutes"),
    (
        Column("From", r"(from|previous|prev|von)(family|product)?|family(from|before)"),
        Column("To", r"(to|next|nach)(family|product)?|family(to|after)"),
        Column("Minutes", rf"{_CHANGE}?{_TIME}|{_CHANGE}|minuten|dauer", TIME),
        Column("Work centre", _CENTRE),
        Column("Machine", _MACHINE),
    ),
)
TOOLS = Kind(
    "Tools",
    r"(tool|fixture|mou?ld|operator)s?|tooling|werkzeuge",
    ("Tool", "Count"),
    (
        Column("Tool", _TOOL, NAME, r"name|id"),
        Column("Count", r"count|quantity|qty|number|units|copies|available|amount|capacity|anzahl", NUMBER),
    ),
)
PROGRESS = Kind(
    "Progress",
    r"progress|wip|workinprogress|status|feedback|fortschritt|ruckmeldungen",
    ("Order", "Step"),
    (
        Column("Order", _ORDER),
        Column("Step", f"(current)?{_STEP}", role="step"),
        Column("Machine", f"(on)?{_MACHINE}", NAME, _CENTRE),
        Column(
            "Done",
            rf"({_QUANTITY}|percent)?(done|completed?|finished|made|produced){_QUANTITY}?|fertig",
            NUMBER,
            rf"(good|confirmed|reported)?{_QUANTITY}(good)?|progress",
        ),
        Column("Remaining pieces", rf"{_LEFT}{_QUANTITY}|{_QUANTITY}{_LEFT}|restmenge", NUMBER),
        Column("Remaining minutes", rf"{_LEFT}(run)?{_TIME}|{_TIME}{_LEFT}|restzeit", TIME, _LEFT),
        Column(
            "Finished at",
            r"(finish(ed)?|end(ed)?|done|completed|completion)(at|on|date|time)|actual(end|finish)(date|time)?",
            DATE,
        ),
        Column("Status", _STATUS),
    ),
)
# Where a name fits several equally, the first takes it: "Machine downtime" lists no machines.
KINDS = PROGRESS, DOWNTIME, CHANGEOVERS, SHIFTS, TOOLS, ROUTINGS, MACHINES, ORDERS
IN_READING_ORDER = ORDERS, ROUTINGS, MACHINES, SHIFTS, DOWNTIME, CHANGEOVERS, TOOLS, PROGRESS
ADDING_UP = CHANGEOVERS, DOWNTIME  # a workbook may have several sheets of these kinds


def kind_of(sheet: str) -> Kind | None:
    best = max(KINDS, key=lambda kind: kind.fit(sheet))
    return best if best.fit(sheet) else None


@lru_cache(maxsize=4096)
def best_column(kind: Kind, title: str) -> tuple[int, str]:
    """Return how well the title fits any column of that kind of sheet, and which."""
    best = max(kind.columns, key=lambda column: column.fit(title))
    return best.fit(title) if title else 0, best.title


def match_titles(kind: Kind, titles: Sequence[str]) -> dict[str, list[int]]:
    """For each column that is there, return the places of the titles that fit it best. Several are a tie."""
    fits: dict[str, dict[int, list[int]]] = {}
    for place, title in enumerate(titles):
        fit, column = best_column(kind, title)
        if fit:
            fits.setdefault(column, {}).setdefault(fit, []).append(place)
    return {column: places[max(places)] for column, places in fits.items()}
