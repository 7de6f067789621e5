"""`read`: a shop from a built-in name or a file, by the reader that its content calls for."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..shops.flow import FlowShop
from ..shops.shop import Shop
from . import builtin
from .account import Account, listing
from .documents import is_remark, is_shop_document, load_json, require_known_version, shop_arguments
from .files import is_workbook, read_text
from .keyed import read_keyed
from .keyed.collections import shops_in
from .keyed.statements import read_statements
from .options import ReadOptions
from .plant import grids_of, is_plant, read_plant
from .recognition import FORMATS, KINDS, begins_with_size, is_text_layout, may_be_table, reader_of
from .rounding import build
from .sheets import read_sheets
from .sheets.extras import with_extras
from .sheets.reading import Found
from .tables.grid import Grid
from .tables.sources import from_rows, from_text, load_grids
from .text import layouts
from .text.lines import Line, split_lines
from .text.sections import sections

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
    """A planner's workbook, a text layout in cells, or tables."""
    if instance is None and options.format is None and is_plant(grids):
        return read_plant(grids, options)
    grid, is_text = grids[0], is_text_layout(options.format)
    if len(grids) == 1 and (is_text or (begins_with_size(grid) and not options.empty)):
        grid.claim(range(len(grid.rows)))  # the lines keep their own account
        rows = zip(grid.row_numbers, grid.rows, strict=True)
        lines = (Line(number, " ".join(row).split()) for number, row in rows)
        return _read_lines(shown, [line for line in lines if line.words], instance, options)
    if is_text:
        raise InputError(f"{shown} has several sheets, so the format {options.format} does not fit it.")
    return read_sheets(grids, instance, options, Path(shown).stem)


def _read_json(shown: str, text: str, instance: _Instance, options: ReadOptions) -> Shop:
    document, name = load_json(shown, text, checks_keys=True), Path(shown).stem
    shops = shops_in(document) or {"": document}
    document = list(shops.values())[_choose(shown, list(shops), instance, options.account)]
    if not isinstance(document, dict | list) or not document:
        raise InputError(f"{shown} holds no shop: its JSON is empty, or a single value.")
    if isinstance(document, dict):
        require_known_version(shown, document)
        if isinstance(document.get("shop"), dict):  # a result
            document = document["shop"]
    if not is_shop_document(document):
        return read_keyed(shown, document, options, name)
    page = options.account.page(shown)
    page.layout = "a shop in JSON"
    for key in [key for key, value in document.items() if is_remark(key, value)]:
        page.leave(repr(key), "it is a remark", is_harmless=True)
        del document[key]
    kind, arguments = shop_arguments(document, name)
    return with_extras(Found(build(kind, page, **arguments), None), options)


def _read_text(path: Path, shown: str, instance: _Instance, options: ReadOptions, kind: str | None) -> Shop:
    text = _FENCE.sub("", read_text(shown, options.encoding, options.account))
    if not text.strip():
        raise InputError(f"{shown} is empty: it holds no numbers.")
    reader = reader_of(path, text, options.format, kind)
    if reader == "json":
        return _read_json(shown, text, instance, options)
    if reader == "statements":
        _choose(shown, [None], instance, options.account)
        return read_keyed(shown, read_statements(shown, text), options, path.stem)
    if reader == "table":
        return _read_grids(shown, [from_text(shown, text, options.account)], instance, options)
    lines = split_lines(text)
    try:
        return _read_lines(shown, lines, instance, options)
    except layouts.NoLayoutError:
        if may_be_table(lines, options.format):
            with suppress(InputError):  # the layouts' refusal tells more
                return read_sheets([from_text(shown, text, options.account)], instance, options, path.stem)
        raise


def _read(source: Any, instance: _Instance, options: ReadOptions, kind: str | None) -> Shop:
    if options.mapping and not isinstance(source, str | os.PathLike):
        raise InputError("A mapping applies to a workbook or to CSV files, and not to a frame or an array.")
    if options.mapping:
        return read_plant(grids_of(source, options), options)
    if hasattr(source, "itertuples"):
        return read_sheets(load_grids(source, options), instance, options)
    if not isinstance(source, str | os.PathLike):
        flow_shop = FlowShop(source)  # which checks the array
        if options.format in ("parallel", "machine-rows"):
            return read_sheets([from_rows("The array", source, options.account)], instance, options)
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
    kind, layout = (format, None) if format in KINDS else (None, format)
    options = ReadOptions(layout, flags.pop("columns", None) or {}, **flags)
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
    mapping: str | os.PathLike | None = None,
) -> Shop:
    """A shop from a built-in name, a file, a folder of CSV files, a pandas frame or an array of times.

    Where a file holds several instances or sheets, `instance` is a name, a number from 1 as text, or a
    0-based int. `format` overrides the detected layout. The other arguments are the command's flags
    of the same names; `columns` maps titles to roles, and `mapping` is the file that describes another system's
    export of orders and routings. How a file was understood is logged as INFO,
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
        mapping=mapping,
    )
    account.tell()
    return shop
