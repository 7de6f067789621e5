"""What the tests of the readers share."""

import zipfile
from datetime import datetime, time, timedelta

import xlsxwriter

from gpushop.io.documents import shop_to_document
from gpushop.shops.interface import first_routes

# One small job shop, which the tests write in many ways.
JOBS = ["Hinge", "Latch", "Knob", "Rail"]
TIMES = [[14, 6, 23], [9, 17, 12], [21, 8, 15], [7, 19, 11]]
MACHINES = [[2, 1, 3], [1, 3, 2], [3, 2, 1], [1, 2, 3]]
DUE, WEIGHTS = [70, 55, 90, 60], [2, 1, 4, 3]


def same(shop, other):
    return {**shop_to_document(shop), "name": ""} == {**shop_to_document(other), "name": ""}


def routes(shop):
    return first_routes(shop, len(shop.job_names))


def job_shop(prefix=""):
    """The routes of the small job shop, with this before each machine's number."""
    return [
        [{f"{prefix}{machine}": time} for machine, time in zip(*own, strict=True)]
        for own in zip(MACHINES, TIMES, strict=True)
    ]


def lines(rows, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def csv(rows):
    return lines(rows, ",")


def named(rows):
    return [[job, *row] for job, row in zip(JOBS, rows, strict=True)]


def workbook(path, finish=None, **sheets):
    """`finish` gets the workbook, to merge or hide."""
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})  # the same bytes on each run
        formats = {
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            time: book.add_format({"num_format": "h:mm"}),
            timedelta: book.add_format({"num_format": "[h]:mm"}),
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, formats.get(type(cell)))
        if finish:
            finish(book)
    return path


def rewritten(path, change):
    """The workbook with other bytes in its parts."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, change(part))
    return path
