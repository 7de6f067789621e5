"""A result's schedules as tables for people: CSV and XLSX."""

import io
import logging
import re
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.files import PathLike
from ..io.saving import write_atomically
from ..run.result import Result, chosen_point
from ..shops.calendar import SECONDS, moment_after
from ..shops.feasibility import departures
from ..shops.interface import data_of, has_blocking, ticks_per_unit
from ..shops.shop import Shop
from ..shops.ticks import from_ticks
from ..text import defused, encodable

Rows = list[list[Any]]


def _moment(shop: Shop, time: float) -> datetime | None:
    assert shop.start is not None and shop.time_unit is not None
    return moment_after(shop.start, time * SECONDS[shop.time_unit])


def schedule_rows(result: Result, point: int) -> Rows:
    """With the shop's names, operations numbered from 1, and calendar times if the shop has a start.

    Where jobs block their machines, a row also says when its job leaves.
    """
    shop, schedule = result.shop, result.schedule(point)
    titles, columns = {"start": "starts_at", "end": "ends_at"}, [schedule["start"], schedule["end"]]
    if has_blocking(shop):
        titles["leave"] = "leaves_at"
        columns.append(departures(shop, schedule))
    rows: Rows = [["job", "operation", "machine", *titles, *(titles.values() if shop.start else [])]]
    places = schedule[["job", "operation", "machine"]].tolist()
    for (job, operation, machine), times in zip(places, np.column_stack(columns).tolist(), strict=True):
        moments = [_moment(shop, time) for time in times] if shop.start else []
        rows.append([shop.job_names[job], operation + 1, shop.machine_names[machine], *times, *moments])
    if undated := [row for row in rows if row[-1] is None]:
        logging.getLogger("gpushop").warning(
            f"Dates after the year 9999 are left empty: in {len(undated):,} of the rows, first of all for job "
            f"{undated[0][0]}. Are the times really in {shop.time_unit}?"
        )
    return rows


def job_rows(result: Result, point: int) -> Rows:
    """In the order in which the jobs start."""
    shop, spans = result.shop, dict[int, list[float]]()
    for job, _, _, start, end in sorted(result.schedule(point).tolist(), key=lambda row: row[3]):
        spans[job] = [spans.get(job, [start])[0], end]
    rows: Rows = [["job", "release", "start", "end"]]
    if shop.due is not None:
        rows[0] += ["due", "tardiness", "weight"]
    for job, (start, end) in spans.items():
        rows.append([shop.job_names[job], shop.release[job].item(), start, end])
        if shop.due is not None:
            scale = ticks_per_unit(shop)
            late = from_ticks(max(0, round(end * scale) - data_of(shop).due[job].item()), scale)
            rows[-1] += [shop.due[job].item(), late, shop.weights[job].item()]
    return rows


def _csv_cell(cell: Any) -> str:
    """Text is quoted if it holds any usual separator. The `csv` module would mind only the comma."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = defused(cell)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text


def to_csv(rows: Rows) -> str:
    return "".join(",".join(map(_csv_cell, row)) + "\n" for row in rows)


def _to_xlsx(sheets: dict[str, Rows]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if len(rows) > sheet.xls_rowmax:
                raise InputError(f"The {len(rows):,} rows of the schedule do not fit a sheet. Export to CSV.")
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(r, c, encodable(cell), None if r else bold)
                    else:
                        sheet.write(r, c, cell)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(rows[0]) - 1, 19)
    return file.getvalue()


def export(result: Result, path: PathLike, point: int | None = None) -> None:
    """Write one schedule, by default the recommended one. An .xlsx file also gets its jobs and the front."""
    point, suffix = chosen_point(result, point), Path(path).suffix.lower()
    if suffix in (".xls", ".ods", ".xlsm"):
        raise InputError(f"Cannot write {path}: the formats are .csv and .xlsx.")
    if suffix != ".xlsx":
        text = to_csv(schedule_rows(result, point))
        write_atomically(
            path, text if text.isascii() else "\ufeff" + text
        )  # the mark tells Excel that it is UTF-8
        return
    front: Rows = [["point", *result.objectives, "exported"]]
    front += [[i + 1, *values, "yes" if i == point else ""] for i, values in enumerate(result.front.tolist())]
    sheets = {"Schedule": schedule_rows(result, point), "Jobs": job_rows(result, point), "Front": front}
    write_atomically(path, _to_xlsx(sheets))
