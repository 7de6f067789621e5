"""What a user can say about a spreadsheet, to override a guess or settle what is ambiguous."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ...errors import InputError, unknown
from ...shops.calendar import parse_start, parse_unit
from ...shops.titles import ROLES

LAYOUTS = ("wide", "long", "job-shop", "job-rows", "machine-rows")


def note(message: str) -> None:
    """Say how a file was understood. The command shows these; in Python they are logged as INFO."""
    logging.getLogger("gpushop").info(message)


@dataclass
class SheetOptions:
    layout: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    machines: Any = None
    setups: Any = None
    anticipatory: bool = False
    start: datetime | None = None
    time_unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    empty: str | None = None
    encoding: str | None = None
    transfer: str | None = None

    def __post_init__(self) -> None:
        self.start, self.time_unit = parse_start(self.start), parse_unit(self.time_unit)
        choices: dict[str, Sequence[str]] = {
            "date_order": ("dmy", "mdy"),
            "decimal": ".,",
            "empty": ("skip", "zero"),
        }
        for name, allowed in choices.items():
            if getattr(self, name) not in (None, *allowed):
                flag = "--" + name.replace("_", "-")
                raise InputError(
                    f"{flag} must be {' or '.join(map(repr, allowed))}, not {getattr(self, name)!r}."
                )
        for role in self.columns.values():
            if role not in ROLES:
                raise unknown("column role", role, ROLES)
