"""`read`: a shop from a built-in name or a file, by the reader that its content calls for."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..shops.flow import FlowShop
from ..shops.shop import Shop
from . import builtin, sheets
from .account import Account, listing
from .documents import is_shop_document, load_json, require_known_version, shop_arguments
from .files import is_workbook, read_text
from .keyed import read_keyed
from .keyed.collections import shops_in
from .keyed.statements import has_statements, read_statements
from .options import ReadOptions
from .plant import is_plant, read_plant
from .rounding import build
from .sheets.extras import with_extras
from .sheets.grid import Grid
from .sheets.reading import Found
from .sheets.sources import TABLE_SUFFIXES, from_rows, from_text, load_grids
from .text import layouts
from .text.lines import NUMBER, Line, split_lines
from .text.sections import sections

FORMATS = tuple(dict.fromkeys([*layouts.NAMED, *sheets.FORMATS, "csv", "tsv", "xlsx", "json"]))
_Instance = str | int | None
_FENCE = re.compile(r"(?m)^```\w*[ \t\r]*$")  # around text that is copied from a chat or a README


def _choose(path: str, names: Sequence[str | None], instance: _Instance, account: Account) -> int:
    labels = [name or str(number) for number, name in enumerate(names, 1)]
    if instance is None and len(names) > 1:
        raise InputError(
            f"{path} holds {len(names)} instances. Choose one with --instance: {', '.join(labels)}."
        )
    for index, name in enumerate(names):
        own = str(index + 1), (name or Path(path).stem).lower()
        if instance.lower() in own if isinstance(instance, str) else instance in (None, index):
            if others := labels[:index] + labels[index + 1 :]:
                account.page(path).leave(
                    f"the instances {listing(others)}", "--instance chose another", is_harmless=True
                )
            return index
    raise InputError(f"{path} has no instance {instance!r}. It holds: {', '.join(labels)}.")


def _is_table(path: Path, text: str) -> bool:
    """By its name, or because its first rows have delimiters or equally many cells under a row of titles."""
    if path.suffix.lower() in TABLE_SUFFIXES:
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


def _may_be_table(lines: Sequence[Line], format: str | None) -> bool:
    """Of text that no layout fits: a bare matrix, or rows with names. Two numbers on a line may be a header."""
    widths = Counter(len(line.words) for line in lines)
    is_matrix = len(widths) == 1 and min(widths) > (0 if format else 2)
    return is_matrix or (
        2 * sum(not line.is_numeric and len(line.words) > 1 for line in lines) > len(lines) > 1
    )


def _read_lines(shown: str, lines: list[Line], instance: _Instance, options: ReadOptions) -> Shop:
    page = options.account.page(shown)
    found = sections(lines, page)
    name, own = found[_choose(shown, [section.name for section in found], instance, options.account)]
    if not own:
        raise InputError(f"{shown} holds no numbers.")
    if options.format not in (None, *layouts.NAMED):
        raise layouts.NoLayoutError(f"{shown} is no table, so the format {options.format} does not fit it.")
    shop = layouts.read_lines(shown, own, options.format, name or Path(shown).stem, page)
    return with_extras(Found(shop, None), options)


def _read_grids(shown: str, grids: list[Grid], instance: _Instance, options: ReadOptions) -> Shop:
    """A sheet that begins with a short row of numbers, or has the name of a text layout, holds one of those."""
    if instance is None and options.format is None and is_plant(grids):
        return read_plant(grids, options)
    grid, name = grids[0], Path(shown).stem
    first, second = ([cell for cell in row if cell] for row in (grid.rows * 2)[:2])
    has_size = (
        all(map(str.isdigit, first))
        and len(first) <= 2
        and max(map(len, grid.rows)) > len(first)
        and NUMBER.fullmatch(second[0])
    )
    is_text_format = options.format in layouts.NAMED and options.format not in sheets.FORMATS
    if len(grids) == 1 and (is_text_format or (has_size and not options.empty)):
        lines = [
            Line(number, " ".join(row).split())
            for number, row in zip(grid.row_numbers, grid.rows, strict=True)
        ]
        shop = _read_lines(shown, [line for line in lines if line.words], instance, options)
        grid.claim(range(len(grid.rows)))
        return shop
    if is_text_format:
        raise InputError(f"{shown} has several sheets, so the format {options.format} does not fit it.")
    return sheets.read_sheets(grids, instance, options, name)


def _read_json(shown: str, text: str, instance: _Instance, options: ReadOptions) -> Shop:
    document, name = load_json(shown, text, checks_keys=True), Path(shown).stem
    if shops := shops_in(document):
        document = list(shops.values())[_choose(shown, list(shops), instance, options.account)]
    else:
        _choose(shown, [None], instance, options.account)
    if not isinstance(document, dict | list) or not document:
        raise InputError(f"{shown} holds no shop: its JSON is empty, or a single value.")
    if isinstance(document, dict):
        require_known_version(shown, document)
        document = (
            document["shop"]
            if isinstance(document.get("shop"), dict) and "solutions" in document
            else document
        )
    if not is_shop_document(document):
        return read_keyed(shown, document, options, name)
    kind, arguments = shop_arguments(document, name)
    page = options.account.page(shown)
    page.layout = "a shop in JSON"
    return with_extras(Found(build(kind, page, **arguments), None), options)


def _read_text(path: Path, shown: str, instance: _Instance, options: ReadOptions, kind: str | None) -> Shop:
    text, format = _FENCE.sub("", read_text(shown, options.encoding, options.account)), options.format
    if kind == "json" or (kind is None and re.match(r"\s*(\{|\[\s*[\[{])", text)):
        return _read_json(shown, text, instance, options)
    if kind is None and has_statements(text):
        _choose(shown, [None], instance, options.account)
        return read_keyed(shown, read_statements(shown, text), options, path.stem)
    is_text_format = format in layouts.NAMED and format not in sheets.FORMATS
    if (
        kind in ("csv", "tsv")
        or format in ("wide", "long")
        or (_is_table(path, text) and not (is_text_format and not re.search("[,;]", text[:1000])))
    ):
        return _read_grids(shown, [from_text(shown, text, options.account)], instance, options)
    lines = split_lines(text)
    try:
        return _read_lines(shown, lines, instance, options)
    except layouts.NoLayoutError:
        if not is_text_format and _may_be_table(lines, format):
            with suppress(InputError):
                return sheets.read_sheets(
                    [from_text(shown, text, options.account)], instance, options, path.stem
                )
        raise


def _read(source: Any, instance: _Instance, options: ReadOptions, kind: str | None) -> Shop:
    if hasattr(source, "itertuples"):
        return sheets.read_sheets(load_grids(source, options), instance, options)
    if not isinstance(source, str | os.PathLike):
        flow_shop = FlowShop(source)  # which checks the array
        if options.format in ("parallel", "machine-rows"):
            return sheets.read_sheets([from_rows("The array", source, options.account)], instance, options)
        return with_extras(Found(flow_shop, None), options)
    path, shown = Path(source), str(source)
    if not path.is_file() and (shop := builtin.find(shown)):
        _choose(shown, [shop.name], instance, options.account)
        return with_extras(Found(shop, None), options)
    if not path.exists():
        raise InputError(f"{shown} is neither a file nor a built-in instance ({builtin.SUMMARY}).")
    try:
        if path.is_dir() or is_workbook(path):
            return _read_grids(shown, load_grids(source, options), instance, options)
        return _read_text(path, shown, instance, options, kind)
    except RecursionError:
        raise InputError(f"{shown} nests its lists or objects too deeply to be a shop.") from None
    except InputError as error:
        raise (error if str(error).startswith(shown) else InputError(f"{shown}: {error}")) from None


def read_with_account(
    source: Any, instance: _Instance = None, format: str | None = None, **flags: Any
) -> tuple[Shop, Account]:
    """As `read`, but it leaves the telling to the caller."""
    format = format and format.lower().replace("_", "-")
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    # These name the kind of file, and leave its layout open.
    kind = format if format in ("csv", "tsv", "xlsx", "json") else None
    options = ReadOptions(None if kind else format, flags.pop("columns", None) or {}, **flags)
    if kind is None and isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".json":
        kind = None if format in layouts.NAMED and format not in sheets.FORMATS else "json"
    shop = _read(source, instance, options, kind)
    options.account.close()
    return shop, options.account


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
    """A shop from a built-in name, a file, a folder of CSV files, a pandas frame or an array of times.

    Where a file holds several instances or sheets, `instance` is a name, a number from 1 as text, or a
    0-based int. `format` overrides the detected layout. The other arguments are the command's flags
    of the same names; `columns` maps titles to roles. How a file was understood is logged as INFO,
    and each guess and each value that went unused as WARNING.

    >>> read("ta051")
    <FlowShop ta051: 50 jobs, 20 machines>
    """
    shop, account = read_with_account(
        source,
        instance,
        format,
        columns=columns,
        machines=machines,
        setups=setups,
        anticipatory=anticipatory,
        transfer=transfer,
        start=start,
        time_unit=time_unit,
        date_order=date_order,
        decimal=decimal,
        empty=empty,
        encoding=encoding,
    )
    account.tell()
    return shop
