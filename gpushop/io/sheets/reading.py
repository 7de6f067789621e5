"""What the readers of all layouts of a table share."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...shops.shop import Shop
from ...shops.titles import folded
from ..account import Page
from ..routes import Route, shop_of_routes
from ..tables.table import Table
from .jobs import Jobs
from .values import Clock

_OR = re.compile(r"\s*[,;|/]\s*|\s+or\s+")


class Found(NamedTuple):
    shop: Shop
    jobs: Jobs | None


@dataclass
class Reading:
    name: str  # of the shop
    sides: list[Table]  # with more about the jobs
    clock: Clock

    def jobs(self, table: Table, owners: list[str] | None) -> Jobs:
        return Jobs(table, owners, self.sides, self.clock)

    def jobs_in_rows(self, table: Table, column: int | None) -> Jobs:
        """Each row is a job, and the column has its name."""
        if column is None:
            return self.jobs(table, None)
        table.take(column, "job names")
        return self.jobs(table, table.names(column, "job"))

    def of_routes(
        self, table: Table, jobs: Jobs, routes: list[Route], counts: Mapping[str, float] = {}
    ) -> Found:
        as_job_shop = table.options.format in ("job-shop", "parallel")
        shop = shop_of_routes(routes, table.page, counts, as_job_shop, name=self.name, **jobs.arguments())
        return Found(shop, jobs)


def one_spelling(names: list[str], what: str, page: Page) -> dict[str, str]:
    """For each name, the first of those that people take for the same."""
    firsts: dict[str, str] = {}
    # A spelling with a no-break space or a full-width digit gives way to a plain one.
    distinct = sorted(dict.fromkeys(names), key=lambda name: not unicodedata.is_normalized("NFKC", name))
    spellings = {name: firsts.setdefault(folded(name), name) for name in distinct}
    for name, first in spellings.items():
        if name != first:
            page.guess(f"took the {what} {name!r} for {first!r}")
    return spellings


def kind_of_machine(name: str) -> str:
    """Lathe for both Lathe A and Lathe 2."""
    return re.sub(r"(?<!\d)\d+$|\b[^\W\d_]$", "", folded(name)).rstrip(" -_#.")


def machines_in_cells(cells: list[str], page: Page) -> dict[str, list[str]]:
    """For each cell its machine; or several, where it lists machines that other cells name too."""
    parts = {
        cell: [part for part in _OR.split(cell.strip("[]{}")) if part]
        for cell in dict.fromkeys(cells)
        if cell
    }
    holders: dict[str, set[str]] = {}
    for cell, own in parts.items():
        for part in own:
            holders.setdefault(folded(part), set()).add(folded(cell))

    def is_list(cell: str) -> bool:
        """Hall 1/Saw is one machine: its parts are unlike, and neither stands alone in another cell."""
        own = [folded(part) for part in parts[cell]]
        stands_alone = any(part in holders[part] for part in own)
        is_of_a_kind = len(set(map(kind_of_machine, own))) == 1
        return len(own) > 1 and (stands_alone or is_of_a_kind)

    listed = {cell: parts[cell] if is_list(cell) else [cell] for cell in parts}
    if example := next((cell for cell, names in listed.items() if len(names) > 1), None):
        page.guess(f"took {example!r} for a list of alternative machines. If it is one machine, rename it")
    spellings = one_spelling([name for names in listed.values() for name in names], "machine", page)
    return {cell: list(dict.fromkeys(spellings[name] for name in names)) for cell, names in listed.items()}
