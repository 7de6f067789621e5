"""The sheets of a planner's workbook and their columns, with the other names that people give them.

Patterns match what `titles.key` leaves of a name: no case, accents, punctuation or unit.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...shops.titles import key, role_of

EXACT, USUAL = 3, 2  # how well a name fits. 1 is a last resort
HEADER_DEPTH = 12  # rows in which the titles may still follow a heading

_ID = r"s?(id|no|nr|num|number|name|code|ref)?"
_WHEN = r"(date|time|datetime|day|at|on)?"
_TIME = r"(time|duration|minutes?|mins?|hours?|hrs?|h|seconds?|secs?|s)"
_PIECE = r"(piece|pc|pce|unit|part|item)s?"
_CHANGE = r"(setup|changeover)"
_ORDER = rf"((work|production|shop|sales|customer|manufacturing)?order|job|wo|mo|(fertigungs)?auftrag){_ID}"
_PRODUCT = rf"(product|item|part|article|sku|material|artikel|produkt){_ID}"
_STEP = rf"(step|operation|oper|op|sequence|seq|arbeitsgang|vorgang|schritt){_ID}"
_CENTRE = rf"((work)?(cent(re|er)|station)|wc|(machine|resource)?group|department|arbeitsplatz){_ID}"
_MACHINE = rf"(machine|resource|equipment|maschine){_ID}"
_CALENDAR = rf"((shift|work)?calend[ae]r|shift(pattern|model|plan)|pattern|kalender){_ID}"
_FAMILY = rf"({_CHANGE}|product)?(family|families|familie){_ID}|{_CHANGE}(group|class|code|key)"
_TOOL = rf"(tool(ing)?|fixture|mou?ld|operator|werkzeug){_ID}(needed|required)?"
_FROM, _TO = rf"(down)?(from|starts?|begins?|von){_WHEN}", rf"(down)?(to|until|till|ends?|finish|bis){_WHEN}"


class Column(NamedTuple):
    title: str
    pattern: str
    is_needed: bool = False
    last_resort: str = ""  # a pattern that counts only if no title fits the first
    role: str | None = None  # in other spreadsheets, whose titles for it count as a last resort too

    def fit(self, title: str) -> int:
        """How well a title names it, from 0 for not at all."""
        bare = key(title)
        if bare == key(self.title):
            return EXACT
        if re.fullmatch(self.pattern, bare):
            return USUAL
        is_resort = self.last_resort and re.fullmatch(self.last_resort, bare)
        return int(bool(is_resort) or (self.role is not None and role_of(title) == self.role))


class Kind(NamedTuple):
    """Of sheet."""

    name: str
    pattern: str
    columns: tuple[Column, ...]

    @property
    def needed(self) -> list[str]:
        return [column.title for column in self.columns if column.is_needed]

    def column(self, title: str) -> Column:
        return next(column for column in self.columns if column.title == title)

    def fit(self, sheet: str) -> int:
        """As a whole name, or as a part of one such as "Orders week 10"."""
        bare = key(sheet).lstrip("0123456789")
        words = [key(word) for word in re.split(r"[\W_\d]+|(?<=[a-z])(?=[A-Z])", sheet)]
        if bare.removesuffix("s") == key(self.name).removesuffix("s"):
            return EXACT
        if re.fullmatch(self.pattern, bare):
            return USUAL
        pairs = map("".join, pairwise(words))
        return int(any(re.fullmatch(self.pattern, word) for word in [*words, *pairs]))


ORDERS = Kind(
    "Orders",
    r"(work|production|shop|sales|customer|open)?(order|job)s?(list|book)?|demand|auftra(g|ge)|auftraege",
    (
        Column("Order", _ORDER, True, r"id|name|no|nr|number|(batch|lot)" + _ID),
        Column("Product", _PRODUCT, True, r"rout(e|ing)" + _ID),
        Column(
            "Quantity", r"(order(ed)?)?(quantity|qty)(ordered)?|menge|stuckzahl", False, "count", "quantity"
        ),
        Column("Due", rf"due(by)?{_WHEN}|deadline", role="due"),
        Column("Release", rf"released?{_WHEN}", False, r"earliest|material(from|date)", "release"),
        Column("Priority", r"priority|prio|prioritat", role="weight"),
        Column("After", r"(comes|starts?)?after(orders?)?|waits?for|dependson|predecessors?(orders?)?|nach"),
    ),
)
ROUTINGS = Kind(
    "Routings",
    r"(product)?(rout(e|ing)|step|operation|recipe)s?|process(es|plans?)?|workplans?|arbeitspla(n|ne|ene)",
    (
        Column("Product", _PRODUCT, True, r"rout(e|ing)" + _ID),
        Column("Step", _STEP, True, role="step"),
        Column("Work centre", _CENTRE),
        Column("Machine", _MACHINE, role="machine"),
        Column(
            "Minutes per piece",
            rf"(run|cycle|processing)?({_TIME}(per|a)?|per){_PIECE}|{_TIME}each"
            rf"|(run|cycle){_TIME}?|{_PIECE}{_TIME}|te",
            role="piece-time",
            last_resort=rf"(processing|process|operation|op|machine)?{_TIME}",
        ),
        Column(
            "Fixed minutes",
            rf"fix(ed)?{_TIME}?|{_TIME}(fixed|per(order|batch|lot))",
            False,
            rf"(setup|prep|preparation|batch){_TIME}?|rustzeit|tr",
        ),
        Column("Family", _FAMILY),
        Column(
            "Wait after",
            rf"wait(ing)?{_TIME}?(after)?{_TIME}?",
            False,
            rf"(lag|delay|cooling|drying|curing|transport|move){_TIME}?(after)?|liegezeit|wartezeit",
        ),
        Column("Tool", _TOOL),
    ),
)
MACHINES = Kind(
    "Machines",
    r"(machine|resource|workcent(re|er)|(work)?station)s?(list)?|equipment|maschinen",
    (
        Column("Machine", _MACHINE, True, r"id|name|(work)?station" + _ID),
        Column("Work centre", _CENTRE, False, r"type|area"),
        Column(
            "Speed", r"(relative)?speed(factor)?|geschwindigkeit", False, r"efficiency|factor|performance"
        ),
        Column("Calendar", _CALENDAR, False, r"shifts?|schicht(modell)?"),
        Column(
            "Mounted",
            rf"mounted(family)?|(current|initial)({_CHANGE}|family)|setupfor|gerustet",
            False,
            _FAMILY,
        ),
    ),
)
SHIFTS = Kind(
    "Shifts",
    r"shifts?(patterns?|plans?|times)?|calend[ae]rs?|work(ing)?(times?|hours)|working|schichten|kalender",
    (
        Column("Calendar", _CALENDAR, True, r"name|id|(shift|schicht)" + _ID),
        Column("Days", r"(week|work|working)?days?(of(the)?week)?|work(ing)?|week|(wochen)?tage?", True),
        Column("From", f"(shift)?{_FROM}", True),
        Column("To", f"(shift)?{_TO}", True),
    ),
)
DOWNTIME = Kind(
    "Downtime",
    r"(downtime|breakdown|outage|holiday|stoppage|shutdown|closure)s?|maintenance|stillstande?",
    (
        Column("From", _FROM, True, r"date|day"),
        Column("To", _TO),
        Column("Machine", _MACHINE),
        Column("Work centre", _CENTRE),
    ),
)
CHANGEOVERS = Kind(
    "Changeovers",
    rf"{_CHANGE}s?(times?|matrix)?|rust(zeiten|matrix)",
    (
        Column("From", r"(from|previous|prev|von)(family|product)?|family(from|before)", True),
        Column("To", r"(to|next|nach)(family|product)?|family(to|after)", True),
        Column("Minutes", rf"{_CHANGE}?{_TIME}|{_CHANGE}|minuten|dauer", True),
        Column("Work centre", _CENTRE),
        Column("Machine", _MACHINE),
    ),
)
TOOLS = Kind(
    "Tools",
    r"(tool|fixture|mou?ld|operator)s?|tooling|werkzeuge",
    (
        Column("Tool", _TOOL, True, r"name|id"),
        Column("Count", r"count|quantity|qty|number|units|copies|available|amount|capacity|anzahl", True),
    ),
)
PROGRESS = Kind(
    "Progress",
    r"progress|wip|workinprogress|status|feedback|fortschritt|ruckmeldungen",
    (
        Column("Order", _ORDER, True),
        Column("Step", f"(current)?{_STEP}", True, role="step"),
        Column("Machine", f"(on)?{_MACHINE}"),
        Column(
            "Done",
            r"(pieces|pcs|quantity|qty|units)?(done|completed?|finished|made|produced)(pieces|pcs|quantity|qty)?|fertig",
        ),
    ),
)
# Where a name fits several equally, the first takes it: "Machine downtime" lists no machines.
KINDS = PROGRESS, DOWNTIME, CHANGEOVERS, SHIFTS, TOOLS, ROUTINGS, MACHINES, ORDERS


def kind_of(sheet: str) -> Kind | None:
    best = max(KINDS, key=lambda kind: kind.fit(sheet))
    return best if best.fit(sheet) else None


@lru_cache(maxsize=4096)
def _best_column(kind: Kind, title: str) -> tuple[int, str]:
    best = max(kind.columns, key=lambda column: column.fit(title))
    return best.fit(title), best.title


def match_titles(kind: Kind, titles: Sequence[str]) -> dict[str, list[int]]:
    """For each column that is there, the places of the titles that fit it best. Several are a tie."""
    fits: dict[str, dict[int, list[int]]] = {}
    for place, title in enumerate(titles):
        fit, column = _best_column(kind, title) if title else (0, "")
        if fit:
            fits.setdefault(column, {}).setdefault(fit, []).append(place)
    return {column: places[max(places)] for column, places in fits.items()}


def find_header(kind: Kind, rows: Sequence[Sequence[str]]) -> int:
    """The row that names the most columns."""
    counts = [len(match_titles(kind, row)) for row in rows[:HEADER_DEPTH]]
    return counts.index(max(counts))
