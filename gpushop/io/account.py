"""What became of everything in a file: it is used or reported, and no guess is silent."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, Protocol

from ..errors import InputError

_log = logging.getLogger("gpushop")
LISTED = 8  # of a long list, a message names so many
_WARNED_GUESSES = 20  # which fill a screen
_LISTED_PLACES = 12  # of the cells or the orders that a finding is about


def listing(items: Sequence[str], most: int = LISTED) -> str:
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def sentence(text: str) -> str:
    """Return the text with a full stop, unless it has its own ending."""
    return text if text.endswith((".", "?")) else f"{text}."


def quoted(names: Iterable[str]) -> str:
    return listing([repr(name) for name in names])


class Finding(NamedTuple):
    """A mistake, a guess or a remark, with the cells or sheets that it is about and the orders that it affects."""

    text: str
    places: tuple[str, ...] = ()
    orders: tuple[str, ...] = ()

    @property
    def statement(self) -> str:
        return f"{listing(self.places, _LISTED_PLACES)}: {self.text}" if self.places else self.text

    def __str__(self) -> str:
        """The orders follow the statement, unless that names them all."""
        if all(re.search(rf"(?<![\w-]){re.escape(order)} (step|is)\b", self.text) for order in self.orders):
            return self.statement
        return (
            f"{self.statement} Order{'s' * (len(self.orders) > 1)}: {listing(self.orders, _LISTED_PLACES)}."
        )


class Findings:
    """Gathers findings of one kind. Those with the same text become one."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[dict[str, None], dict[int, Iterable[str]]]] = {}

    def add(self, text: str, place: str = "", orders: Iterable[str] = ()) -> None:
        """`orders` is looked at only when the findings are listed, so a reader may fill it later."""
        places, affected = self._found.setdefault(text, ({}, {}))
        places[place], affected[id(orders)] = None, orders

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Finding]:
        for text, (places, affected) in self._found.items():
            orders = dict.fromkeys(order for some in affected.values() for order in some)
            yield Finding(text, tuple(filter(None, places)), tuple(orders))


class Use(NamedTuple):
    what: Sequence[str]  # columns, lines or keys, as the user knows them
    meaning: str


class Unused(NamedTuple):
    what: str
    why: str
    # Whether no user would miss it, as with a title, a seed or what they asked to ignore.
    is_harmless: bool


@dataclass
class Page:
    """The account of one file or sheet."""

    layout: str = ""
    uses: list[Use] = field(default_factory=list)
    remarks: Findings = field(default_factory=Findings)
    unused: list[Unused] = field(default_factory=list)
    guesses: Findings = field(default_factory=Findings)
    # A reader that goes on after a mistake gathers them here, to report them all at once.
    mistakes: Findings = field(default_factory=Findings)

    def use(self, what: str | Sequence[str], meaning: str) -> None:
        self.uses.append(Use([what] if isinstance(what, str) else what, meaning))

    def remark(self, text: str, place: str = "", orders: Iterable[str] = ()) -> None:
        """Say how values were read, where there is no doubt."""
        self.remarks.add(text, place, orders)

    def leave(self, what: str, why: str, *, is_harmless: bool = False) -> None:
        self.unused.append(Unused(what, why, is_harmless))

    def guess(self, text: str, place: str = "", orders: Iterable[str] = ()) -> None:
        """Say which of two readings was taken and how to get the other, or how values were changed."""
        self.guesses.add(text, place, orders)

    def raise_mistakes(self, source: str) -> None:
        if lines := list(map(str, self.mistakes)):
            count = "a mistake" if len(lines) == 1 else f"{len(lines):,} mistakes"
            raise InputError("\n  ".join([f"{source} has {count}:", *lines]))

    def absorb(self, other: "Page") -> None:
        self.uses += other.uses
        self.unused += other.unused
        for remark in other.remarks:
            self.remark(remark.text)
        for guess in other.guesses:
            self.guess(guess.text)

    def summary(self) -> str:
        uses = [f"{use.meaning} from {listing(use.what)}" for use in self.uses]
        harmless = [each.what for each in self.unused if each.is_harmless]
        ignored = [f"ignored {listing(harmless)}"] if harmless else []
        remarks = (str(remark).removesuffix(".") for remark in self.remarks)
        return "; ".join(filter(None, [self.layout, *uses, *ignored, *remarks]))

    def warnings(self) -> Iterator[str]:
        yield from map(str, islice(self.guesses, _WARNED_GUESSES))
        if len(self.guesses) > _WARNED_GUESSES:
            yield f"made {len(self.guesses) - _WARNED_GUESSES:,} more guesses, which gpushop show lists"
        yield from self.missed()

    def missed(self) -> Iterator[str]:
        """Say what was left unused although it may matter."""
        by_reason: dict[str, list[str]] = {}
        for each in self.unused:
            if not each.is_harmless:
                by_reason.setdefault(each.why, []).append(each.what)
        for why, parts in by_reason.items():
            yield f"did not use {listing(parts)}: {why}"


class Watched(Protocol):
    """Something that knows which of its values no reader has claimed."""

    name: str

    def report_unclaimed(self, page: Page) -> None: ...


class Account:
    """Readers write to its pages. What they forget is found when it is closed."""

    def __init__(self) -> None:
        self.pages: dict[str, Page] = {}
        # A reader that knows the jobs better than the shop does can describe so many of them for `show`.
        self.describe: Callable[[int], Iterator[str]] | None = None
        self._watched: list[Watched] = []

    def page(self, place: str) -> Page:
        return self.pages.setdefault(place, Page())

    def watch(self, watched: Watched) -> None:
        self._watched.append(watched)

    def close(self) -> None:
        while self._watched:
            watched = self._watched.pop(0)
            watched.report_unclaimed(self.page(watched.name))

    def warn(self) -> None:
        for place, page in self.pages.items():
            for text in page.warnings():
                _log.warning(f"{place}: {sentence(text)}")

    def tell(self) -> None:
        """Log how the file was understood as INFO, and the guesses and unused values as WARNING."""
        self.close()
        for place, page in self.pages.items():
            if summary := page.summary():
                _log.info(f"{place}: {summary}.")
        self.warn()
