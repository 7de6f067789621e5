"""The named values of a file: what each name means, and which of them a reader has claimed."""

import re
from typing import Any

from ...errors import InputError
from ...shops.shop import Shop
from ...shops.ticks import numeric
from ...shops.titles import JOB_DATA, key, role_of, words
from ..account import Page
from ..options import ReadOptions

# Models give their arrays short names, which no spreadsheet would.
_SHORT = {
    "time": "p pt ptm proc length len",
    "machine": "mc mch",
    "due": "d dd",
    "release": "r",
    "weight": "w",
    "setup": "s",
}
_COUNT = r"(n|nb|no|num|number|count|total)?(of)?({})s?(count|number|num)?"
_SIZES = {
    "jobs": re.compile(_COUNT.format("job|order") + "|n|nj"),
    "machines": re.compile(_COUNT.format("machine|mach|mch|stage") + "|m|nm"),
}


def depth(value: Any) -> int:
    """Of a number 0, of a list of them 1, and so on. Below 0 for all else."""
    levels = 0
    while isinstance(value, list) and value:
        value, levels = value[0], levels + 1
    return levels if isinstance(value, int | float) and not isinstance(value, bool) else -1


def _is_names(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(part, str) for part in value)


class Entries:
    def __init__(self, values: dict[str, Any], options: ReadOptions) -> None:
        self.values, self.format, self._claimed = values, options.format, set[str]()
        self._stated = {str(name).lower(): role for name, role in options.columns.items()}

    def role(self, name: str) -> str | None:
        short = (role for role, names in _SHORT.items() if key(name) in names.split())
        roles = (role for role in map(role_of, words(name)) if role not in (None, "job", "ignore"))
        # In job_task_duration the last word tells.
        last = next(reversed(list(roles)), None)
        return self._stated.get(name.lower()) or next(short, None) or role_of(name) or last

    def find(self, roles: tuple[str | None, ...], depths: tuple[int, ...]) -> str | None:
        """What the user has named goes first."""
        names = sorted(self.values, key=lambda name: name.lower() not in self._stated)
        found = (name for name in names if name not in self._claimed and self.role(name) in roles)
        return next((name for name in found if depth(self.values[name]) in depths), None)

    def take(self, name: str, page: Page | None = None, meaning: str = "") -> Any:
        self._claimed.add(name)
        if page:
            page.use(repr(name), meaning)
        return self.values[name]

    def unclaimed(self) -> list[str]:
        return [name for name in self.values if name not in self._claimed]

    def size(self, what: str) -> tuple[str, int] | None:
        """The key that counts the jobs or the machines, and its number."""
        counts = (
            (name, value) for name, value in self.values.items() if depth(value) == 0 and 0 < value < 2**31
        )
        return next(((name, int(value)) for name, value in counts if _SIZES[what].fullmatch(key(name))), None)

    def names(self, role: str, count: int, page: Page) -> list[str] | None:
        for name, value in self.values.items():
            roles = {role_of(word) for word in words(name) if word not in ("name", "names", "id")}
            if _is_names(value) and len(value) == count and role in roles and name not in self._claimed:
                return self.take(name, page, f"{role} names")
        return None

    def shop_name(self, page: Page) -> str | None:
        return self.take("name", page, "the name") if isinstance(self.values.get("name"), str) else None

    def check_sizes(self, shop: Shop, page: Page) -> None:
        """A file may declare machines that no job uses."""
        if jobs := self.size("jobs"):
            if jobs[1] != len(shop.job_names):
                raise InputError(
                    f"{jobs[0]} is {jobs[1]}, but there are times for {len(shop.job_names)} jobs."
                )
            self.take(jobs[0], page, "the number of jobs")
        if (machines := self.size("machines")) and machines[1] in (
            len(shop.machine_names),
            len(getattr(shop, "stage_names", ())),
        ):
            self.take(machines[0], page, "the number of machines")

    def report_unclaimed(self, page: Page) -> None:
        for name in self.unclaimed():
            is_harmless = self._stated.get(name.lower()) == "ignore" or self.values[name] is None
            page.leave(
                repr(name),
                "no part of a shop goes by that key. --column KEY=ROLE gives it a role",
                is_harmless=is_harmless,
            )


def job_data(entries: Entries, jobs: int, page: Page) -> dict[str, Any]:
    names = entries.names("job", jobs, page)
    data: dict[str, Any] = {"job_names": names} if names else {}
    for role, (argument, meaning) in JOB_DATA.items():
        if name := entries.find((role,), (1,)):
            values = numeric(name, entries.take(name, page, meaning), {"job": jobs}, signed=role == "due")
            data[argument] = values
    return data
