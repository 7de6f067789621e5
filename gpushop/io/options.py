"""What a user can say about a file, to override a guess or settle what is ambiguous."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ..errors import InputError, unknown
from ..shops.calendar import parse_start, parse_unit
from ..shops.titles import ROLES
from .account import Account


@dataclass
class ReadOptions:
    """The arguments of `read`, and the account that this reading keeps."""

    format: str | None = None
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
    mapping: Any = None  # the path of a mapping file
    account: Account = field(default_factory=Account)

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
