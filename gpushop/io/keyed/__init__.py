"""Shops from files of named values: other programs' JSON, and the data files of MiniZinc and OPL."""

from typing import Any

from ...errors import InputError
from ...shops.interface import arguments
from ...shops.shop import Shop
from ...shops.titles import role_of
from ..account import Page, quoted
from ..options import ReadOptions
from ..rounding import build
from ..sheets import read_sheets
from ..sheets.extras import with_extras
from ..sheets.reading import Found
from ..tables.sources import from_rows
from .arrays import read_arrays
from .entries import Entries, depth, job_data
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


def _named(document: Any, page: Page) -> dict[str, Any]:
    """Gives a key to what has none: a bare list, or an object with the times of each job."""
    if isinstance(document, list):
        return {"jobs" if are_records(document) else "data": document}
    if len(document) > 1 and all(depth(value) == 1 and not role_of(key) for key, value in document.items()):
        page.guess(
            "took each key for a job. If each is a machine, make them a matrix and pass --format machine-rows"
        )
        return {"jobs": document}
    return document


def _read_records(source: str, entries: Entries, options: ReadOptions, name: str) -> Shop | None:
    """Each list of jobs or operations is a sheet. None if there is no such list."""
    lists = [key for key, value in entries.values.items() if are_records(value)]
    if len(lists) > 1 or entries.find(("time",), (2, 3, 4)):
        lists = [key for key in lists if role_of(key) in ("job", "route", "step", "time")]
    if not lists:
        return None
    sheets = {key if len(lists) > 1 else "": record_rows(entries.take(key)) for key in lists}
    grids = [from_rows(source, rows, options.account, sheet) for sheet, rows in sheets.items()]
    shop, page = read_sheets(grids, None, options, name), options.account.page(source)
    if shop.due is None and (data := job_data(entries, len(shop.job_names), page)):
        return build(type(shop), page, **arguments(shop) | data)
    return shop


def read_keyed(source: str, document: Any, options: ReadOptions, name: str) -> Shop:
    """A list of records is read as a table, and anything else by the names and shapes of its arrays."""
    page = options.account.page(source)
    entries = Entries(_flattened(_named(document, page)), options)
    name = entries.shop_name(page) or name
    if (shop := _read_records(source, entries, options, name)) is None:
        if (shop := read_arrays(entries, page, name)) is None:
            raise InputError(
                f"{source} has the keys {quoted(entries.values)}, and no layout fits them. Tried: a shop with a "
                "'kind', a list of jobs or operations, and arrays of times with or without machines. "
                "--column KEY=time names the array of times."
            )
        shop = with_extras(Found(shop, None), options)
    entries.check_sizes(shop, page)
    entries.report_unclaimed(page)
    return shop
