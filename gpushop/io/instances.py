"""`read`: a shop from a built-in name or a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, unknown
from ..shops.shop import Shop
from . import builtin, layouts
from .documents import parse_json, shop_from_document
from .files import PathLike, read_text
from .lines import Cursor, Line, split_lines
from .table import read_table

FORMATS = (*layouts.READERS, "csv", "json")


class _Section(NamedTuple):
    name: str | None
    lines: Sequence[Line]


def _taillard_section(lines: Sequence[Line]) -> _Section:
    header = lines[0].words[:3] if lines else []
    known = len(header) == 3 and all(word.isdecimal() for word in header)
    return _Section(builtin.taillard_name(*map(int, header)) if known else None, lines)


def _named_section(name: str, lines: Sequence[Line]) -> _Section:
    """In OR-Library files the numbers follow a line of description, and a line of pluses ends them."""
    start = next(
        (i for i, line in enumerate(lines) if all(word.isdigit() for word in line.words)), len(lines)
    )
    stop = next((i for i in range(start, len(lines)) if lines[i].words[0].startswith("+")), len(lines))
    return _Section(name, lines[start:stop])


def _sections(lines: list[Line]) -> list[_Section]:
    """The instances of a file."""
    worded = [
        (i, [word.lower() for word in line.words]) for i, line in enumerate(lines) if not line.is_numeric
    ]
    if starts := [i for i, words in worded if words[:3] == ["number", "of", "jobs,"]]:
        return [_taillard_section(lines[a + 1 : b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]
    if starts := [i for i, words in worded if len(words) == 2 and words[0] == "instance"]:
        bounds = zip(starts, [*starts[1:], None], strict=True)
        return [_named_section(lines[a].words[1], lines[a + 1 : b]) for a, b in bounds]
    return [_Section(None, lines)]


def _choose(path: str, names: list[str | None], instance: str | int | None) -> int:
    listing = ", ".join(name or str(number) for number, name in enumerate(names, 1))
    if instance is None:
        if len(names) > 1:
            raise InputError(f"{path} holds {len(names)} instances. Choose one with --instance: {listing}.")
        return 0
    for index, name in enumerate(names):
        labels = str(index + 1), (name or Path(path).stem).lower()
        if instance.lower() in labels if isinstance(instance, str) else instance == index:
            return index
    raise InputError(f"{path} has no instance {instance!r}. It holds: {listing}.")


def _guess_format(path: Path, text: str) -> str | None:
    if text.lstrip().startswith("{"):
        return "json"
    return "csv" if path.suffix.lower() in (".csv", ".tsv") else None


def read(source: PathLike, instance: str | int | None = None, format: str | None = None) -> Shop:
    """A built-in instance by name, or the one in a file.

    Where a file holds several, `instance` is a name, a number from 1 as text, or a 0-based int.
    `format` overrides the detected layout.

    >>> read("ta051")
    <FlowShop ta051: 50 jobs, 20 machines>
    """
    format = format and format.lower().replace("_", "-")
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    path, shown = Path(source), str(source)
    if not path.is_file() and (shop := builtin.find(shown)):
        _choose(shown, [shop.name], instance)
        return shop
    if not path.exists():
        raise InputError(f"{shown} is neither a file nor a built-in instance ({builtin.SUMMARY}).")
    text = read_text(path)
    format = format or _guess_format(path, text)
    try:
        if format in ("csv", "json"):
            _choose(shown, [None], instance)
            if format == "csv":
                return read_table(shown, text, path.stem)
            document = parse_json(shown, text)
            return shop_from_document(document.get("shop", document), path.stem)
        sections = _sections(split_lines(text))
        name, lines = sections[_choose(shown, [section.name for section in sections], instance)]
        if not lines:
            raise InputError(f"{shown} holds no numbers.")
        cursor = Cursor(shown, lines)
        shop = layouts.READERS[format or layouts.detect(cursor)](cursor, name or path.stem)
        cursor.finish()
        return shop
    except InputError as error:
        raise (error if str(error).startswith(shown) else InputError(f"{shown}: {error}")) from None
