"""In a table with a row for each job: which column names the job, and which hold the times of machines."""

import re
from collections import Counter

import numpy as np

from ...errors import InputError
from ...shops.titles import is_per_piece, role_of, words
from ..account import listing
from ..tables.cells import fault_of, is_blank, is_date, is_value
from ..tables.durations import is_duration
from ..tables.header import counts_up, stem
from ..tables.table import Table

# The stems of the names of machines and of their work, in the languages of shops/titles.py.
_STEMS = (
    "saw cut drill mill turn lathe grind sand polish paint coat weld bend press punch stamp assembl pack packag "
    "inspect test check wash clean rins dry oven bak cur mix fill print edg laser cnc bor cast mould mold forg heat "
    "cool glu spray finish label seal trim fold bind sew dye roll plan deburr tint prep prepar prim form load unload "
    "wrap weigh extrud extrus solder shear harden anneal laminat router qa qc robot furnace brak kiln soak pick etch "
    "scan tap ream hon lap blast sag bohr fras dreh schleif lackier schweiss bieg mont verpack pruf sci coup decoup "
    "perc tourn frais peint soud pli ponc emball usin cort taladr torn fres pint soldad dobl embal ensambl lij"
)
_ENDINGS = "e|y|ing|er|or|ion|ation|en|ung|erei|age|ure|ura|ado|aje|o"
# A stem, perhaps with its last letter doubled, and an ending. So Turning is work, and Turnover is not.
_WORK = re.compile(rf"({'|'.join(_STEMS.split())})((?<=(\w))\3)?({_ENDINGS})?")
_BETWEEN_MACHINES = {"transport", "travel", "move", "transfer", "queue", "delay", "lag", "buffer"}
# A column's usual value is out of scale at this multiple of the others', or this share.
_OUT_OF_SCALE = 8
# Rows from which a column of 1, 2, 3, ... is no chance, without and with a column of names.
_COUNTED_ROWS = 5, 8


def plain_numbers(table: Table, columns: list[int]) -> np.ndarray:
    """[row, column], for a first look: NaN for a blank or -1, and infinity for all that is no plain number."""

    def read(cell: str) -> float:
        try:
            return np.nan if is_blank(cell) or cell == "-1" else float(cell.replace(",", "."))
        except ValueError:
            return np.inf

    texts = [table.texts(column) for column in columns]
    known = {cell: read(cell) for cell in set().union(*texts)}
    return np.array([[known[cell] for cell in cells] for cells in texts]).T


def holds_numbers(table: Table, column: int) -> bool:
    """Or was meant to: a broken cell or a mistyped number must be refused, and not passed over as text."""
    cells = (cell for cell in table.texts(column) if cell and not is_date(cell))
    return any(is_value(cell) or cell[0].isdigit() or cell[0] == "=" or fault_of(cell) for cell in cells)


def _series(table: Table) -> str | None:
    """The stem of numbered titles such as M1, M2 and M3."""
    stems = Counter(stem(table.titles[column]) for column in table.having(None))
    return next((name for name, count in stems.most_common() if name is not None and count > 1), None)


def _are_numbers_of_jobs(cells: list[str], has_series: bool) -> bool:
    """All long and of one length; or beside a series of machines, rising."""
    if not all(cell.isdecimal() and len(cell) < 19 for cell in cells) or len(set(cells)) < max(len(cells), 2):
        return False
    is_long = len(set(map(len, cells))) == 1 and len(cells[0]) > 3
    if has_series:
        return is_long or cells == sorted(cells, key=int)
    return is_long and len({cell[0] for cell in cells}) == 1 and len(cells) > 2


def _is_index(table: Table, column: int, series: str | None) -> bool:
    """Of a leading column whose title says nothing."""
    cells, has_names = table.texts(column), "job" in table.roles
    if not any(map(is_value, cells)):
        return not has_names and not any(map(fault_of, cells))
    if len(table.titles) == 1 or (series is not None and stem(table.titles[column]) == series):
        return False
    if (table.has_header and not table.titles[column]) or counts_up(cells, _COUNTED_ROWS[has_names]):
        return True
    if has_names or not _are_numbers_of_jobs(cells, series is not None):
        return False
    return series is not None or (
        not is_named_like_a_machine(table, column) and _is_out_of_scale(table, column)
    )


def job_column(table: Table) -> int | None:
    """By its title, or else a leading column of names or of numbers that count. Sets the role of such columns."""
    series = _series(table)
    for column in table.having(None):
        if _is_index(table, column, series):
            table.roles[column] = "index"
            if table.titles[column] and is_value(table.texts(column)[0]):
                cure = table.flag(column, "machine")
                table.page.guess(
                    f"took {table.label(column)} for the jobs' numbers. If it holds times, pass {cure}"
                )
        elif holds_numbers(table, column):
            break
    if named := table.having("job"):
        return next((column for column in named if not _has_repeats(table, column)), named[0])
    indices = table.having("index") or [c for c in table.having("ignore")[:1] if _is_identifier(table, c)]
    names = [c for c in indices if not counts_up(table.texts(c)) and not _has_repeats(table, c)]
    best = next(iter(names or indices[::-1]), None)
    for column in indices:
        table.roles[column] = "index" if counts_up(table.texts(column)) else "ignore"
    if best is not None:
        table.roles[best] = "job"
    return best


def _has_repeats(table: Table, column: int) -> bool:
    names = [cell for cell in table.texts(column) if cell]
    return len(set(names)) < len(names) or not names


def _is_identifier(table: Table, column: int) -> bool:
    """A first column such as SKU or Drawing no."""
    kinds = "id", "no", "nr", "number", "key", "code", "ref", "sku", "po", "nummer"
    is_titled = column == 0 and words(table.titles[0])[-1:] in ([kind] for kind in kinds)
    return is_titled and column not in table.stated and all(table.texts(0)) and not _has_repeats(table, 0)


def names_work(title: str) -> bool:
    return any(map(_WORK.fullmatch, words(title)))


def is_named_like_a_machine(table: Table, column: int) -> bool:
    """It ends in a kind of work or in a word for a machine or its time, and perhaps a number or a letter."""
    title = table.titles[column]
    if column in table.stated or table.units[column] or is_per_piece(title):
        return True
    parts = [word for word in words(re.sub(r"[(\[].*", "", title)) if len(word) > 1 and not word.isdigit()]
    if not parts or not _BETWEEN_MACHINES.isdisjoint(parts):
        return False
    # Machine alone heads their names or numbers.
    if role_of(title) in ("machine", "step") and stem(title) is None:
        return False
    return names_work(parts[-1]) or "time" in map(role_of, parts) or role_of(parts[-1]) in ("machine", "step")


def _is_out_of_scale(table: Table, column: int) -> bool:
    others = [c for c in table.having(None) if c != column and holds_numbers(table, c)]
    values = plain_numbers(table, [column, *others])
    own, rest = (part[np.isfinite(part) & (part > 0)] for part in (values[:, 0], values[:, 1:]))
    return (
        bool(own.size and rest.size)
        and not 1 / _OUT_OF_SCALE < np.median(own) / np.median(rest) < _OUT_OF_SCALE
    )


def sure_machines(table: Table, columns: list[int]) -> list[int]:
    """Those of the columns that show by their title or their units that they hold times."""
    series = _series(table)
    if all(len(table.titles[column]) == 1 for column in columns):
        return columns
    return [column for column in columns if _is_surely_machine(table, column, series)]


def _is_surely_machine(table: Table, column: int, series: str | None) -> bool:
    title = table.titles[column]
    is_in_series = stem(title) is not None and stem(title) in (series, "m", "")
    if not table.has_header or is_in_series or is_named_like_a_machine(table, column):
        return True
    return all(map(is_duration, filter(None, table.texts(column))))


def _is_numbering(table: Table, column: int) -> bool:
    """Of a column titled Machine or Sequence: it ranks the rows, or its numbers are far below the times."""
    if column in table.stated or table.roles[column] not in ("machine", "step"):
        return False
    values = plain_numbers(table, [column])[:, 0]
    is_ranking = table.roles[column] == "step" and np.array_equal(np.sort(values), np.arange(len(values)) + 1)
    return is_ranking or (
        bool(np.isin(values, range(len(table.titles) + 1)).all()) and _is_out_of_scale(table, column)
    )


def setup_owner(table: Table, column: int) -> int | None:
    """The column Saw, for Saw setup."""

    def subject(own: int) -> list[str]:
        return [word for word in words(table.titles[own]) if role_of(word) not in ("setup", "time")]

    if table.roles[column] != "setup" or not subject(column):
        return None
    return next((other for other in table.having(None) if subject(other) == subject(column)), None)


def _has_other_units(table: Table, column: int) -> bool:
    """As 5 kg, in all its cells."""
    cells = filter(None, table.texts(column))
    return all(re.fullmatch(r"[\d.,]+ ?([^\W\d_]{1,3}|[%€$])", cell) and not is_value(cell) for cell in cells)


def _numeric_columns(table: Table) -> list[int]:
    for column in table.having("count", "previous", "next", "setup"):
        if holds_numbers(table, column) and setup_owner(table, column) is None:
            raise InputError(
                f"{table.grid.name}: a table of times has no use for {table.label(column)}. Give setups with --setups, "
                f"or pass {table.flag(column, 'machine')} or {table.flag(column, 'ignore')}."
            )
    columns = []
    for column in table.having(None, "machine", "time", "piece-time", "step"):
        is_lone_word = (
            len(table.indices) == 1 and table.texts(column) != [""] and names_work(table.titles[column])
        )
        if not (holds_numbers(table, column) or column in table.stated or is_lone_word):
            continue
        if _has_other_units(table, column) and not is_named_like_a_machine(table, column):
            continue
        if table.has_header and not table.titles[column] and column not in table.stated:
            row = next(row for row, cell in enumerate(table.texts(column)) if cell)
            cure = f"Give it one, or pass {table.flag(column, 'ignore')}"
            raise table.error(row, column, f"this column has no title. {cure}")
        columns.append(column)
    return [column for column in columns if not _is_numbering(table, column)] or columns


def machine_columns(table: Table) -> list[int]:
    """The columns of numbers whose titles give them no other role. One that is only presumed is reported."""
    columns = _numeric_columns(table)
    sure = sure_machines(table, columns)
    doubtful = sorted(set(columns) - set(sure))
    # Where all the others are a series or name their unit, a stranger of another size is something else.
    is_uniform = len(sure) > 1 and all(stem(table.titles[c]) is not None or table.units[c] for c in sure)
    for column in doubtful.copy() if sure else ():
        is_identifier = _are_numbers_of_jobs(table.texts(column), False)
        if (is_uniform or is_identifier) and _is_out_of_scale(table, column):
            cure = table.flag(column, "machine")
            table.leave(
                column, f"its title and its numbers are unlike the machines'. If it is one, pass {cure}"
            )
            doubtful.remove(column)
            columns.remove(column)
    if doubtful and table.options.format != "wide":
        which = "a machine only because it holds" if len(doubtful) == 1 else "machines only because they hold"
        table.page.guess(
            f"took {listing([table.label(column) for column in doubtful])} for {which} numbers. "
            f"If not, pass {table.flag(doubtful[0], 'ignore')} or another role; --format wide confirms it"
        )
    return columns
