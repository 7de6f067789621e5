"""`read`: a shop from a built-in name or a file."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, unknown
from ..shops.flow import FlowShop
from ..shops.shop import Shop
from . import builtin, layouts
from .documents import parse_json, shop_from_document
from .files import is_workbook, read_text
from .lines import NUMBER, Cursor, Line, split_lines
from .sheets import read_sheets
from .sheets.grid import from_frame, from_text, from_workbook
from .sheets.options import LAYOUTS, SheetOptions, note
from .sheets.setups import with_extras

FORMATS = tuple(dict.fromkeys([*layouts.READERS, *LAYOUTS, "csv", "tsv", "xlsx", "json"]))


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


def _is_table(path: Path, text: str) -> bool:
    """By its name, or because its first rows have delimiters or equally many cells under a row of titles."""
    if path.suffix.lower() in (".csv", ".tsv", ".tab"):
        return True
    lines = [line for line in text[:100_000].splitlines() if line.strip() and not line.startswith("#")][:6]
    if len(lines) > 1 and all(re.search("[,;]", line) for line in lines[1:]) and re.search(r"\d", lines[-1]):
        return True
    if lines and len(lines[0].split()) == 5 and lines[0].split()[0] == "5" and len(lines[0].split()[2]) > 6:
        return False  # Taillard's header of five numbers, over five jobs
    widths = {len(line.rstrip().split("\t" if "\t" in lines[-1] else None)) for line in lines}
    return (
        len(lines) > 2
        and len(widths) == 1
        and (widths.pop() > 3 or not NUMBER.fullmatch(lines[0].split()[0]))
    )


def _read_text(path: Path, shown: str, text: str, instance: str | int | None, format: str | None) -> Shop:
    if format == "json" or (format is None and text.lstrip().startswith("{")):
        _choose(shown, [None], instance)
        document = parse_json(shown, text)
        return shop_from_document(document.get("shop", document), path.stem)
    sections = _sections(split_lines(text))
    name, lines = sections[_choose(shown, [section.name for section in sections], instance)]
    if not lines:
        raise InputError(f"{shown} holds no numbers.")
    cursor = Cursor(shown, lines)
    format = format or layouts.detect(cursor)
    if format not in layouts.READERS:
        raise InputError(f"{shown} is no table, so the format {format} does not fit it.")
    shop = layouts.READERS[format](cursor, name or path.stem)
    cursor.finish()
    note(f"{shown}: the {format} layout.")
    return shop


def _read(source: Any, instance: str | int | None, format: str | None, options: SheetOptions) -> Shop:
    if hasattr(source, "itertuples"):
        return read_sheets([from_frame(source)], instance, options)
    if not isinstance(source, str | os.PathLike):
        return with_extras(FlowShop(source), None, [], options)
    path, shown = Path(source), str(source)
    if not path.is_file() and (shop := builtin.find(shown)):
        _choose(shown, [shop.name], instance)
        return with_extras(shop, None, [], options)
    if not path.exists():
        raise InputError(f"{shown} is neither a file nor a built-in instance ({builtin.SUMMARY}).")
    try:
        if is_workbook(path):
            return read_sheets(from_workbook(path), instance, options, name=path.stem)
        text = read_text(path, options.encoding)
        may_be_table = (
            format in (None, *LAYOUTS) and not text.lstrip().startswith("{") and _is_table(path, text)
        )
        if may_be_table or format in ("csv", "tsv", "wide", "long"):
            return read_sheets([from_text(shown, text)], instance, options, name=path.stem)
        return with_extras(_read_text(path, shown, text, instance, format), None, [], options)
    except InputError as error:
        raise (error if str(error).startswith(shown) else InputError(f"{shown}: {error}")) from None


def read(
    source: Any,
    instance: str | int | None = None,
    format: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    machines: Any = None,
    setups: Any = None,
    anticipatory: bool = False,
    transfer: str | None = None,
    start: Any = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    empty: str | None = None,
    encoding: str | None = None,
) -> Shop:
    """A shop from a built-in name, a file, a pandas frame or an array of times.

    Where a file holds several instances or sheets, `instance` is a name, a number from 1 as text, or a
    0-based int. `format` overrides the detected layout. The other arguments are the command's flags
    of the same names; `columns` maps titles to roles. How a table was understood is logged as INFO.

    >>> read("ta051")
    <FlowShop ta051: 50 jobs, 20 machines>
    """
    format = format and format.lower().replace("_", "-")
    if format is None and isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".json":
        format = "json"
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    layout = format if format in LAYOUTS else None
    options = SheetOptions(
        layout,
        columns or {},
        machines,
        setups,
        anticipatory,
        start,
        time_unit,
        date_order,
        decimal,
        empty,
        encoding,
        transfer,
    )
    return _read(source, instance, format, options)
