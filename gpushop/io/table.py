"""A plain CSV file: a row for each job, a column for each machine."""

import csv
import io
import re

import numpy as np

from ..errors import InputError
from ..shops.flow import FlowShop
from ..shops.shop import Shop
from .lines import NUMBER

_ROLES = {
    "job_names": r"(job|order|task|)(s|id|no|nr|number|name)?|index",
    "due": r"due(date|time)?s?|deadline",
    "release": r"(release|ready)(date|time)?s?",
    "weights": r"weights?|priority",
    "total": r"total(time)?|sum",
}


def _role(title: str) -> str | None:
    """None for a machine."""
    key = re.sub(r"[\W_]", "", title.lower())
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, key)), None)


def _rows(path: str, text: str) -> list[tuple[int, list[str]]]:
    first = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first.count))
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}.") from None
    if not rows:
        raise InputError(f"{path} is empty.")
    for number, row in rows:
        if len(row) != len(rows[0][1]):
            raise InputError(
                f"{path}, row {number}: {len(row)} cells, but the first row has {len(rows[0][1])}."
            )
    return rows


def read_table(path: str, text: str, name: str) -> Shop:
    rows = _rows(path, text)
    first = rows[0][1]
    worded = [title for title in first if title and not NUMBER.fullmatch(title)]
    has_header = bool(_role(first[0])) or len(worded) > (len(first) > 1 and first[0] in worded)
    titles = rows.pop(0)[1] if has_header else [str(column + 1) for column in range(len(first))]
    if not rows:
        raise InputError(f"{path} has a header, but no jobs.")
    roles = [_role(title) for title in titles]
    if "job_names" not in roles and not any(NUMBER.fullmatch(row[0]) for _, row in rows):
        roles[0] = "job_names"

    def error(number: int, column: int, cause: str) -> InputError:
        return InputError(f"{path}, row {number}, column {column + 1} ({titles[column]}): {cause}.")

    def numbers(column: int) -> list[float]:
        for number, row in rows:
            if not NUMBER.fullmatch(row[column]):
                raise error(
                    number, column, f"{row[column]!r} is not a number" if row[column] else "the cell is empty"
                )
            if roles[column] != "due" and float(row[column]) < 0:
                raise error(number, column, f"{row[column]} is negative")
        return [float(row[column]) for _, row in rows]

    def names(column: int) -> list[str]:
        seen: dict[str, int] = {}
        for number, row in rows:
            if seen.setdefault(row[column], number) != number:
                raise error(number, column, f"the job {row[column]!r} is also in row {seen[row[column]]}")
        return list(seen)

    extras: dict = {}
    for column, role in enumerate(roles):
        if role in extras and role != "job_names":
            raise InputError(
                f"{path}: the columns {titles[roles.index(role)]!r} and {titles[column]!r} mean the same."
            )
        if role not in (None, "total"):
            extras[role] = names(column) if role == "job_names" else numbers(column)
    machines = [column for column, role in enumerate(roles) if role is None]
    if not machines:
        raise InputError(f"{path} has no column of processing times.")
    times = np.transpose([numbers(column) for column in machines])
    return FlowShop(
        times, name=name, machine_names=[titles[c] for c in machines] if has_header else None, **extras
    )
