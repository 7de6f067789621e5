"""What became of everything in a file: it is used or reported, and no guess is silent."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

_log = logging.getLogger("gpushop")
LISTED = 8  # of a long list, a message names so many
_WARNED_GUESSES = 20  # which fill a screen


def listing(items: Sequence[str]) -> str:
    shown = ", ".join(items[:LISTED])
    return shown if len(items) <= LISTED else f"{shown} and {len(items) - LISTED:,} more"


def quoted(names: Iterable[str]) -> str:
    return listing([repr(name) for name in names])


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
    remarks: list[str] = field(default_factory=list)
    unused: list[Unused] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)

    def use(self, what: str | Sequence[str], meaning: str) -> None:
        self.uses.append(Use([what] if isinstance(what, str) else what, meaning))

    def remark(self, text: str) -> None:
        """A few words on how the values were read, where there is no doubt."""
        if text not in self.remarks:
            self.remarks.append(text)

    def leave(self, what: str, why: str, *, is_harmless: bool = False) -> None:
        self.unused.append(Unused(what, why, is_harmless))

    def guess(self, text: str) -> None:
        """Say which of two readings was taken and how to get the other, or how values were changed."""
        if text not in self.guesses:
            self.guesses.append(text)

    def absorb(self, other: "Page") -> None:
        self.uses += other.uses
        self.remarks += other.remarks
        self.unused += other.unused
        self.guesses += other.guesses

    def summary(self) -> str:
        uses = [f"{use.meaning} from {listing(use.what)}" for use in self.uses]
        harmless = [each.what for each in self.unused if each.is_harmless]
        ignored = [f"ignored {listing(harmless)}"] if harmless else []
        return "; ".join(filter(None, [self.layout, *uses, *ignored, *self.remarks]))

    def warnings(self) -> Iterator[str]:
        yield from self.guesses[:_WARNED_GUESSES]
        if len(self.guesses) > _WARNED_GUESSES:
            yield f"made {len(self.guesses) - _WARNED_GUESSES:,} more guesses, which gpushop show lists"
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
                _log.warning(f"{place}: {text}.")

    def tell(self) -> None:
        """Log how the file was understood as INFO, and the guesses and unused values as WARNING."""
        self.close()
        for place, page in self.pages.items():
            if summary := page.summary():
                _log.info(f"{place}: {summary}.")
        self.warn()
