"""`gpushop plan --template`: a small workbook that plans as it is, with a note on each column."""

import io
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.plant.meanings import MEANINGS
from ..io.saving import write_atomically
from ..shops.calendar import require_plannable

# The columns that only other systems' exports need, and that the template therefore lacks.
_LEFT_OUT = {
    "Orders": ("Routing",),
    "Routings": ("Machine", "Routing", "Base quantity", "Time unit", "Time is fixed"),
    "Machines": ("Minutes per step", "Pieces per cycle"),
    "Shifts": ("Period",),
    "Downtime": ("Work centre",),
    "Changeovers": ("Machine",),
    "Progress": ("Remaining pieces", "Status"),
}
# For each sheet and column, what a planner reads on pointing at its title.
NOTES = {
    sheet: {title: note for title, note in notes.items() if title not in _LEFT_OUT.get(sheet, ())}
    for sheet, notes in MEANINGS.items()
}
NOTES["Orders"]["Customer"] = "Any further column, such as this one, is carried through to the plan."
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}


def _rows(today: date) -> dict[str, list[tuple[Any, ...]]]:
    """A small metal shop. Its dates are the working days that follow today."""
    days = [day for day in (today + timedelta(days=ahead) for ahead in range(1, 15)) if day.weekday() < 5]
    noon = [datetime.combine(day, time(12)) for day in days]
    return {
        "Orders": [
            ("W-200", "Door", 30, today, None, "normal", None, "closed", "Sato"),
            ("W-201", "Bracket", 120, days[0], None, "normal", None, "open", "Norden"),
            ("W-202", "Frame", 10, days[1], None, "high", None, "open", "Halle"),
            ("W-203", "Door", 20, days[1], None, "high", None, "open", "Halle"),
            ("W-204", "Cabinet", 10, noon[3], None, "urgent", "W-202, W-203", "open", "Halle"),
            ("W-205", "Bracket", 200, days[2], noon[0], "normal", None, "open", "Okafor"),
            ("W-206", "Door", 40, noon[2], None, "normal", None, "open", "Norden"),
            ("W-207", "Frame", 16, days[3], None, "normal", None, "open", "Sato"),
            ("W-208", "Railing", 6, days[5], None, "low", None, "open", "Sato"),
        ],
        "Routings": [
            ("Bracket", None, 10, "Cut", "Cutting", None, 120, 10),
            ("Bracket", None, 20, "Bend", "Bending", 1.5, None, 20),
            ("Bracket", None, 30, "Paint", "Painting", 0.5, None, 10, "black"),
            ("Frame", None, 10, "Cut", "Cutting", 8, None, 10),
            ("Frame", None, 20, "Weld", "Welding", 18, None, 15, None, 30, "Jig"),
            ("Frame", None, 30, "Paint", "Painting", 6, None, 10, "grey", 240),
            ("Door", None, 10, "Cut", "Laser", 4, None, 10),
            ("Door", None, 20, "Form the edges", "Bending", 5, None, 20),
            ("Door", None, 20, "Form the edges", "Welding", 9, None, 15),
            ("Door", None, 30, "Paint", "Painting", 3, None, 10, "white", 240),
            ("Cabinet", None, 10, "Assemble", "Assembly", 30),
            ("Railing", "W-208", 10, "Cut", "Saw", 12, None, 10),
            ("Railing", "W-208", 20, "Weld on the posts", "Welding", 25, None, 15, None, None, None, days[1]),
            ("Railing", "W-208", 30, "Galvanise", "Galvaniser", None, None, "48 h"),
        ],
        "Machines": [
            ("Laser", "Cutting", None, 2, None, "Two shifts"),
            ("Saw", "Cutting", None, 1, None, "Days"),
            ("Press brake", "Bending", None, 1, 90, "Days"),
            ("Welder", "Welding", 2, 1, None, "Days"),
            ("Paint booth", "Painting", None, 1, None, "Days", "grey"),
            ("Bench", "Assembly", None, 1, None, "Days"),
            ("Galvaniser", None, "unlimited"),
        ],
        "Shifts": [
            ("Days", "Mon-Fri", time(7), time(12)),
            ("Days", "Mon-Fri", time(12, 30), time(15, 30)),
            ("Two shifts", "Mon-Fri", time(6), time(22)),
        ],
        "Downtime": [("Laser", noon[1], noon[1] + timedelta(hours=4)), (None, days[7], days[7])],
        "Changeovers": [
            ("Painting", "*", "*", 15),
            ("Painting", "*", "white", 60),
            ("Painting", "grey", "white", 40),
            ("Painting", "black", "grey", 40),
        ],
        "Tools": [("Jig", 1)],
        "Progress": [("W-201", 20, "Press brake", 40, 130)],
    }


def write_template(path: Path, today: date) -> None:
    import xlsxwriter

    require_plannable(today)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The template is a workbook, so its name must end in .xlsx, unlike {path}.")
    if path.exists():
        raise InputError(f"{path} exists, and the template would replace it. Choose another name.")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#e9ecf0", "bottom": 1})
        formats = {
            kind: book.add_format({"num_format": code, "align": "left"}) for kind, code in _FORMATS.items()
        }
        for name, rows in _rows(today).items():
            sheet = book.add_worksheet(name)
            for column, (title, note) in enumerate(NOTES[name].items()):
                sheet.write_string(0, column, title, heading)
                sheet.write_comment(0, column, note, {"x_scale": 2, "y_scale": 1.2})
            for row, cells in enumerate(rows, 1):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, formats.get(type(cell)))
            sheet.set_column(0, len(NOTES[name]) - 1, 18)
            sheet.freeze_panes(1, 0)
    write_atomically(path, file.getvalue())
