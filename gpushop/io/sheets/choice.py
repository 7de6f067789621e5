"""Which of a file's tables holds the times, and what each of the others adds."""

from dataclasses import dataclass, field, replace

from ...errors import InputError, unknown
from ...shops.titles import folded, key, role_of
from ..options import ReadOptions
from ..tables.cells import is_value
from ..tables.grid import Grid
from ..tables.sources import PROSE_SHEETS, leave_sheet, visible
from ..tables.table import Table
from .blocks import tables_of
from .columns import holds_numbers, sure_machines
from .hints import looks_long
from .jobs import FACTS
from .long import is_long
from .matrices import has_routes_for

# Parts of the names of sheets.
_SETUPS, _TIMES = ("setup", "changeover", "rustzeit"), ("time", "duration", "zeit", "temps", "tiempo")
_MACHINES = (
    "machine",
    "maschine",
    "maquina",
    "sequence",
    "rout",
    "resource",
    "stage",
    "station",
    "centre",
    "center",
)


_TOOK_ROUTES = "took its values for the machines of the steps. If they are not, pass --format wide"


@dataclass
class Choice:
    times: Table
    routes: Table | None = None
    counts: Table | None = None
    sides: list[Table] = field(default_factory=list)
    setups: list[Table] = field(default_factory=list)


def _is_named(table: Table, names: tuple[str, ...]) -> bool:
    return any(name in key(table.grid.label) for name in names)


def _has_values(table: Table) -> bool:
    return any(is_value(cell) for row in table.grid.rows for cell in row)


def _unknown_numbers(table: Table) -> list[int]:
    return [column for column in table.having(None) if holds_numbers(table, column)]


def _has_facts(table: Table) -> bool:
    """A sheet called Due dates gives that role to its one column of values."""
    role, spare = role_of(table.grid.label), [c for c in table.having(None, "ignore", "time") if c]
    if role in FACTS and role not in table.roles and len(spare) == 1 == len(table.titles) - 1:
        table.roles[spare[0]], table.roles[0] = role, "job"
    return bool(table.having(*FACTS)) and not table.having("time", "piece-time", "route")


def _purpose(table: Table) -> str:
    """As far as the table tells by itself."""
    if is_long(table):
        return "times"
    if _is_named(table, _SETUPS) or (table.having("previous") and table.having("next")):
        return "setups"
    if _has_facts(table) and not _unknown_numbers(table):
        return "facts"
    if (
        _is_named(table, _MACHINES)
        and not _is_named(table, _TIMES)
        and not table.having("route")
        and not looks_long(table)
    ):
        return "machines"
    if table.having("machine", "step") and table.having("count") and "job" not in table.roles:
        return "machines"
    has_values = _has_values(table) or table.having("route")
    return "prose" if _is_named(table, PROSE_SHEETS) or not has_values or not table.indices else "times"


def _candidates(purposes: dict[Table, str]) -> list[Table]:
    """For the times. If no table seems meant for them, a sheet's name may have misled."""
    for wanted in "times", "machines", "facts":
        if found := [table for table, purpose in purposes.items() if purpose == wanted]:
            return found
    return [table for table in purposes if _has_values(table) and "previous" not in table.roles] or list(
        purposes
    )


def _chosen(tables: list[Table], candidates: list[Table], instance: str | int) -> Table:
    for index, table in enumerate(candidates):
        if instance in (index, str(index + 1)) and all(other.grid.label != instance for other in tables):
            return table
    for table in tables:
        if isinstance(instance, str) and instance.lower() in (
            table.grid.label.lower(),
            table.grid.sheet.lower(),
        ):
            return table
    raise _undecided(candidates, f"has no sheet {instance!r}")


def _undecided(candidates: list[Table], cause: str) -> InputError:
    names = ", ".join(table.grid.label or "1" for table in candidates)
    columns = "; ".join(
        f"{table.grid.label} has {', '.join(map(table.label, table.columns[:12]))}"
        for table in candidates[:6]
    )
    hint = f" If they belong together, give their columns roles with --column TITLE=ROLE: {columns}." * (
        len(candidates) > 1
    )
    return InputError(f"{candidates[0].grid.source} {cause}. Choose one with --instance: {names}.{hint}")


def _is_named_for_times(table: Table) -> bool:
    return role_of(table.grid.label) == "time"


def _has_jobs_and_machines(table: Table) -> bool:
    """Unlike a list of stock or of customers."""
    return "job" in table.roles or bool(sure_machines(table, _unknown_numbers(table)))


def _narrowed(candidates: list[Table], purposes: dict[Table, str]) -> list[Table]:
    """Of several tables that might hold the times, some may add to another. Their purposes change."""
    if len(candidates) == 2 and candidates[0].options.format != "wide":
        for routes, times in candidates, candidates[::-1]:
            if has_routes_for(routes, times, by_numbers=True):
                routes.page.guess(_TOOK_ROUTES)
                purposes[routes] = "machines"
                return [times]
    sides = [
        table
        for table in candidates
        if _has_facts(table) and not is_long(table) and not sure_machines(table, _unknown_numbers(table))
    ]
    rest = [table for table in candidates if table not in sides]
    tests = is_long, looks_long, _has_jobs_and_machines, _is_named_for_times
    for clear in rest, *(list(filter(test, rest)) for test in tests):
        if len(clear) == 1:
            purposes.update(dict.fromkeys(sides, "facts"))
            return clear
    return candidates


def _require_columns(tables: list[Table], options: ReadOptions) -> None:
    """Each column that the user names is somewhere. In a transposed table it heads a row."""
    for name in map(str, options.columns):
        if not any(
            table.find(name) is not None or folded(name) in map(folded, table.texts(0)) for table in tables
        ):
            titles = dict.fromkeys(title for table in tables for title in table.titles if title)
            raise InputError(f"{tables[0].grid.source}: {unknown('column', name, titles)}")


def _assign(choice: Choice, table: Table, purpose: str) -> str | None:
    """Returns why the table is of no use, if it is not."""
    options = choice.times.options
    if purpose == "setups" and options.setups is None:
        choice.setups.append(table)
    elif purpose == "facts" and table.indices:
        choice.sides.append(table)
    elif purpose == "machines" and not choice.routes and _names_jobs(table, choice.times):
        choice.routes = table
    elif (
        purpose == "prose"
        and not choice.routes
        and options.format != "wide"
        and has_routes_for(table, choice.times, by_numbers=True)
    ):
        table.page.guess(_TOOK_ROUTES)
        choice.routes = table
    elif purpose == "machines" and not choice.counts and options.machines is None and table.indices:
        choice.counts = table
    else:
        reasons = {"setups": "--setups replaces it", "prose": "it holds no table of numbers"}
        return reasons.get(
            purpose, f"the times are those of {choice.times.grid.label!r}, and it adds nothing to them"
        )
    return None


def _names_jobs(table: Table, times: Table) -> bool:
    """Whether its rows are the jobs of the times, and not their machines."""
    if is_long(times) or not table.indices or not has_routes_for(table, times):
        return False
    is_list_of_machines = table.having("count") or set(map(folded, table.texts(0))) <= set(
        map(folded, times.titles)
    )
    return not is_list_of_machines or has_routes_for(table, times, by_numbers=True)


def choose(grids: list[Grid], instance: str | int | None, options: ReadOptions) -> Choice:
    """Every table that it does not return is reported."""
    for grid in grids:
        grid.is_hidden &= str(instance).lower() != grid.sheet.lower()
    # A column's number can only mean the table of times, which is not known yet.
    by_title = replace(
        options, columns={name: role for name, role in options.columns.items() if not str(name).isdigit()}
    )
    tables = [table for grid in visible(grids, options.account) for table in tables_of(grid, by_title)]
    _require_columns(tables, options)
    purposes = {table: _purpose(table) if len(tables) > 1 else "times" for table in tables}
    candidates = _candidates(purposes)
    if instance is not None:
        times = _chosen(tables, candidates, instance)
    elif len(candidates := _narrowed(candidates, purposes)) == 1:
        times = candidates[0]
    else:
        raise _undecided(candidates, f"has several {'tables' if candidates[0].grid.title else 'sheets'}")
    choice = Choice(Table(times.grid, options) if by_title.columns != options.columns else times)
    rivals = [folded(table.grid.label) for table in candidates if table is not times]
    for table in (table for table in tables if table is not times):
        is_rivals = instance is not None and any(
            f" {rival} " in f" {folded(table.grid.label)} " for rival in rivals
        )
        why = "--instance chose another" if is_rivals else _assign(choice, table, purposes[table])
        if why:
            is_text = len(table.titles) == 1 and not _has_values(table)
            leave_sheet(table.grid, options.account, why, is_harmless=is_rivals or is_text)
    return choice
