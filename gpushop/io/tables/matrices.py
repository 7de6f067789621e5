"""Tables with a time for each pair of what ran before and what runs next, as a list or as a matrix."""

import re
from typing import NamedTuple

from .table import Table


class PairTable(NamedTuple):
    """The columns of such a table. In a matrix, `following` is None, and the titles of `times` name the others."""

    table: Table
    machine: int | None
    previous: int | None
    following: int | None
    times: list[int]

    @property
    def direction(self) -> str | None:
        """What a matrix says in its corner that its rows are: "from", or "to" as in "To / From"."""
        if self.previous is None or self.following is not None:
            return None
        said = re.search(r"\b(from|to)\b", self.table.titles[self.previous].lower())
        return said[1] if said else None


def matrix_of(table: Table, machine: int | None) -> PairTable:
    """Take the first column but that of the machines for the names of the rows, and the others for times."""
    names, *times = (column for column in table.columns if column != machine)
    return PairTable(table, machine, names, None, times)
