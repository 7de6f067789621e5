"""Shops from spreadsheets: CSV, TSV, XLSX and data frames."""

from ...shops.shop import Shop
from ..options import ReadOptions
from ..tables.grid import Grid
from ..tables.table import Table
from .choice import choose
from .extras import with_extras
from .hints import looks_long, unknown_titles
from .long import is_long, read_long
from .matrices import read_ordered, read_two_tables
from .operations import has_rows_per_job, is_operation_matrix, read_operation_matrix
from .pairs import find_pairs, read_alternatives_in_pairs, read_pairs, titled_pairs
from .reading import Found, Reading
from .route_cells import read_alternatives_in_cells, read_route_cells
from .values import Clock
from .wide import read_wide, with_job_rows

_WIDE, _PAIRS = ("wide", "job-rows", "machine-rows"), ("steps-across", "steps-down")
FORMATS = (*_WIDE, "long", "job-shop", "parallel", "operation-matrix", *_PAIRS)


def _read_job_rows(table: Table, reading: Reading) -> Found | None:
    """The layouts in which a job's row or columns hold a route of its own."""
    if found := read_route_cells(table, reading) or read_ordered(table, reading):
        return found
    if is_long(table) and len(table.having("time")) < 2:
        return None
    pairs = find_pairs(table)
    return read_pairs(table, reading, pairs) if pairs else None


def _read_alternatives(table: Table, reading: Reading) -> Found | None:
    """The layouts in which an operation's row pairs several machines with their times."""
    pairs = titled_pairs(table)
    if pairs and len(pairs.times) > 1:
        return read_alternatives_in_pairs(table, reading, pairs)
    return None if is_long(table) else read_alternatives_in_cells(table, reading)


def _read_routes(table: Table, reading: Reading) -> Found | None:
    """None for a wide table, in which each job passes the machines in the order of the columns."""
    layout = table.options.format
    if layout in _PAIRS and (pairs := find_pairs(table)):
        return read_pairs(table, reading, pairs)
    is_like_long = layout is None and looks_long(table)
    if layout is None and has_rows_per_job(table) and (found := _read_alternatives(table, reading)):
        return found
    if layout == "operation-matrix" or (layout != "long" and is_operation_matrix(table)):
        return read_operation_matrix(table, reading)
    if layout is None and not is_like_long and (found := _read_job_rows(table, reading)):
        return found
    if layout == "parallel" and not is_long(table):
        return read_route_cells(table, reading)
    if layout or is_long(table):
        table.require_rows()
        return read_long(table, reading)
    if is_like_long:
        raise unknown_titles(table)
    return None


def _read_table(table: Table, reading: Reading) -> tuple[Found, Table]:
    """Also returns the table as it was read, which may be the transpose."""
    if table.options.format not in _WIDE and (found := _read_routes(table, reading)):
        return found, table
    table.require_rows()
    table = with_job_rows(table)
    table.require_rows()
    return read_wide(table, reading), table


def read_sheets(grids: list[Grid], instance: str | int | None, options: ReadOptions, name: str = "") -> Shop:
    choice = choose(grids, instance, options)
    table, reading = choice.times, Reading(name, choice.sides, Clock(options))
    table.require_rows(may_be_short=True)
    if choice.routes:
        found = read_two_tables(table, choice.routes, reading)
    else:
        found, table = _read_table(table, reading)
    shop = with_extras(found, options, reading.clock, choice.counts, choice.setups)
    for each in filter(None, [table, choice.routes, *choice.sides]):
        each.close()
    return shop
