"""Tables as sheets that read well on a screen and on paper. Text stays text, and dates are dates."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from ...errors import InputError
from ...text import encodable

# Formats of numbers. A column's dates lose their year if they are all in that of the plan.
MOMENT, DAY = "ddd dd mmm yyyy hh:mm", "ddd dd mmm yyyy"
HOURS, SIGNED_HOURS, PERCENT = "#,##0.0", "+#,##0.0;-#,##0.0;0.0", "0%"
YEAR = " yyyy"

# Tones of cells. They differ in weight or shade too, for printers without colour.
TONES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "bg_color": "#dde3ea", "bottom": 1, "text_wrap": True},
    "prose": {"text_wrap": True},
    "bad": {"bold": True, "font_color": "#b01c1c", "bg_color": "#fbe3e3"},
    "warning": {"bg_color": "#fdf1d3"},
    "alert": {"bold": True, "bg_color": "#fdf1d3", "text_wrap": True},
    "faint": {"font_color": "#7a8794"},
    "off": {"bg_color": "#e9ecf0"},
    "light": {"bg_color": "#e6effa"},
    "busy": {"bg_color": "#bcd4f0"},
    "full": {"bold": True, "bg_color": "#86b0dc"},
}
NAME_LENGTH = 31  # of a sheet, in UTF-16 units: Excel's limit
FIRST_YEAR = 1901  # Excel has no earlier dates, but for a 1900 with a day too many
WIDEST = 40  # characters of a column of text; more wrap
PAGE_WIDTH = 220  # characters that are still legible when shrunk to a page across
LINE_HEIGHT = 15  # points
PADDING = 2.5  # characters beside a column's content, for wide letters and bold ones


class Cell(NamedTuple):
    """A value that does not look as the rest of its column."""

    value: Any
    tone: str = ""
    numbers: str | None = None


class Column(NamedTuple):
    title: Any  # text, or a Cell
    cells: Sequence[Any]  # values or Cells; None and "" are empty
    numbers: str = "General"
    width: float = 0  # by default, what its content needs


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "replace")) // 2


def _value(cell: Any) -> Any:
    return cell.value if isinstance(cell, Cell) else cell


def _numbers(cell: Any, column: Column) -> str:
    return (isinstance(cell, Cell) and cell.numbers) or column.numbers


def _characters(value: Any, numbers: str) -> int:
    if isinstance(value, datetime):
        return len(numbers)
    if isinstance(value, float):
        return len(f"{value:.10g}" if numbers == "General" else f"{value:+,.1f}")
    return len(str(value or ""))


def _width(column: Column) -> float:
    """A title may wrap between its words, onto a second line."""
    content = max((_characters(_value(cell), _numbers(cell, column)) for cell in column.cells), default=0)
    if isinstance(title := _value(column.title), str):
        content = max([content, len(title) // 2 + 1, *map(len, title.split())])
    return column.width or min(content + PADDING, WIDEST)


def _without_year(column: Column, year: int) -> Column:
    if column.numbers != MOMENT or any(value and value.year != year for value in map(_value, column.cells)):
        return column
    day = DAY.replace(YEAR, "")
    cells = [cell._replace(numbers=day) if _numbers(cell, column) == DAY else cell for cell in column.cells]
    return column._replace(cells=cells, numbers=MOMENT.replace(YEAR, ""))


class Book:
    def __init__(self, start: datetime) -> None:
        import xlsxwriter

        self._file, self._start = io.BytesIO(), start
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._formats: dict[tuple[str, str, bool, bool], Any] = {}
        self._taken = {"history"}  # Excel keeps that name for itself

    def _free_name(self, wanted: str) -> str:
        plain = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", "-", wanted).strip("' ")[:NAME_LENGTH] or "Sheet"
        name, copy = "history", 1
        while name.casefold() in self._taken:
            stem, suffix = plain, f" ({copy})" * (copy > 1)
            while _units(stem + suffix) > NAME_LENGTH:
                stem = stem[:-1]
            name, copy = stem.rstrip("' ") + suffix, copy + 1
        self._taken.add(name.casefold())
        return name

    def _format(self, numbers: str, tone: str, is_text: bool, is_ruled: bool) -> Any:
        key = numbers, tone, is_text, is_ruled
        if key not in self._formats:
            side = {"align": "left"} if is_text or "ddd" in numbers else {"align": "right", "indent": 1}
            look = {"num_format": numbers, "valign": "top"} | side
            self._formats[key] = self._book.add_format(look | TONES[tone] | ({"top": 2} if is_ruled else {}))
        return self._formats[key]

    def _write(
        self, sheet: Any, row: int, place: int, cell: Any, numbers: str, is_ruled: bool = False
    ) -> None:
        value, tone = cell, ""
        if isinstance(cell, Cell):
            value, tone, numbers = cell.value, cell.tone, cell.numbers or numbers
        if isinstance(value, datetime) and value.year < FIRST_YEAR:
            value = value.isoformat(" ", "minutes")
        if value is None or value == "":
            if tone or is_ruled:
                sheet.write_blank(row, place, None, self._format(numbers, tone, False, is_ruled))
        elif isinstance(value, str):  # as "@", it stays text even when somebody edits it
            tone = tone or "prose" * (len(value) > WIDEST)
            sheet.write_string(
                row,
                place,
                encodable(value),
                self._format("@" if value[0] in "=+-@" else "General", tone, True, is_ruled),
            )
        elif isinstance(value, datetime):
            sheet.write_datetime(
                row, place, value.replace(tzinfo=None), self._format(numbers, tone, False, is_ruled)
            )
        else:
            sheet.write_number(row, place, value, self._format(numbers, tone, False, is_ruled))

    def add_table(
        self,
        name: str,
        columns: Sequence[Column],
        *,
        frozen_columns: int = 1,
        has_filter: bool = True,
        ruled_rows: frozenset[int] = frozenset(),
        remarks: Sequence[str | Cell] = (),
    ) -> None:
        """The titles are the first row. `ruled_rows` have a line above them, and `remarks` stand below the table."""
        sheet, rows = self._book.add_worksheet(self._free_name(name)), len(columns[0].cells)
        if rows + len(remarks) + 2 > sheet.xls_rowmax or len(columns) > sheet.xls_colmax:
            raise InputError(f"The {rows:,} rows and {len(columns):,} columns of {name} do not fit a sheet.")
        columns = [_without_year(column, self._start.year) for column in columns]
        widths = list(map(_width, columns))
        for place, (column, width) in enumerate(zip(columns, widths, strict=True)):
            sheet.set_column(place, place, width)
            title = column.title if isinstance(column.title, Cell) else Cell(column.title)
            self._write(sheet, 0, place, title._replace(tone="title"), "General")
            for row, cell in enumerate(column.cells):
                self._write(sheet, row + 1, place, cell, column.numbers, row in ruled_rows)
        for row, cell in enumerate(remarks, rows + 2):
            remark, tone = (cell.value, cell.tone) if isinstance(cell, Cell) else (cell, "prose")
            look = self._format("General", tone, True, False)
            sheet.merge_range(row, 0, row, len(columns) - 1, "", look)
            sheet.write_string(row, 0, encodable(remark), look)
            sheet.set_row(
                row, LINE_HEIGHT * (1 + len(remark) // sum(widths))
            )  # merged cells do not grow by themselves
        sheet.set_row(0, 2 * LINE_HEIGHT + 2)
        sheet.hide_gridlines(2 if remarks else 0)  # 0 shows them, on paper too
        sheet.freeze_panes(1, frozen_columns)
        if has_filter and rows:
            sheet.autofilter(0, 0, rows, len(columns) - 1)
        self._set_up_printing(sheet, sum(widths), frozen_columns)

    def _set_up_printing(self, sheet: Any, width: float, repeated_columns: int) -> None:
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.8, 0.7)
        sheet.fit_to_pages(1 + int(width // PAGE_WIDTH), 0)
        sheet.repeat_rows(0)
        if repeated_columns:
            sheet.repeat_columns(0, repeated_columns - 1)
        sheet.set_header('&L&"-,Bold"&16&A')
        sheet.set_footer(f"&LPlanned from {self._start:%Y-%m-%d %H:%M}&R&P / &N")

    def finished(self) -> bytes:
        self._book.close()
        return self._file.getvalue()
