"""Shops from files of named values: other programs' JSON, and the data files of MiniZinc and OPL."""

from typing import Any

from ...errors import InputError
from ...shops.interface import arguments
from ...shops.shop import Shop
from ...shops.titles import role_of
from ..account import quoted
from ..options import ReadOptions
from ..rounding import build
from ..sheets import read_sheets
from ..sheets.extras import with_extras
from ..sheets.reading import Found
from ..sheets.sources import from_rows
from .arrays import Entries, depth, job_data, read_arrays
from .records import are_records, record_rows


def _flattened(document: dict[str, Any]) -> dict[str, Any]:
    """Objects that only group other values are opened."""
    entries: dict[str, Any] = {}
    for key, value in document.items():
        if isinstance(value, dict) and value and not (role_of(key) and are_records(value)):
            inner = _flattened(value)
            entries |= {
                f"{key}.{name}" if name in document or name in entries else name: part
                for name, part in inner.items()
            }
        else:
            entries[key] = value
    return entries


def read_keyed(source: str, document: Any, options: ReadOptions, name: str) -> Shop:
    """A list of records is read as a table, and anything else by the names and shapes of its arrays."""
    if isinstance(document, list):
        document = {"jobs" if are_records(document) else "data": document}
    page = options.account.page(source)
    if (
        len(document) > 1
        and are_records(document)
        and all(depth(value) == 1 and not role_of(key) for key, value in document.items())
    ):
        page.guess(
            "took each key for a job. If each is a machine, make them a matrix and pass --format machine-rows"
        )
        document = {"jobs": document}
    entries = Entries(_flattened(document), options)
    tables = [key for key, value in entries.values.items() if are_records(value)]
    if (
        works := [key for key in tables if role_of(key) in ("job", "route", "step", "time")]
        or tables[: len(tables) == 1]
    ):
        grids = [
            from_rows(source, record_rows(entries.take(key)), options.account, key if len(works) > 1 else "")
            for key in works
        ]
        shop = read_sheets(grids, None, options, entries.shop_name(page) or name)
        entries.check_sizes(shop, page)
        if shop.due is None and (data := job_data(entries, len(shop.job_names), page)):
            shop = build(type(shop), page, **arguments(shop) | data)
    elif found := read_arrays(entries, page, entries.shop_name(page) or name):
        entries.check_sizes(found, page)
        shop = with_extras(Found(found, None), options)
    else:
        raise InputError(
            f"{source} has the keys {quoted(entries.values)}, and no layout fits them. Tried: a shop with a 'kind', "
            "a list of jobs or operations, and arrays of times with or without machines. "
            "--column KEY=time names the array of times."
        )
    entries.report_unclaimed(page)
    return shop
