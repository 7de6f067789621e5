"""`gpushop plan --template`: a small workbook that plans as it is, with a note on each column."""

import io
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.saving import write_atomically
from ..shops.calendar import require_plannable

# For each sheet and column, what a planner reads on pointing at its title.
NOTES = {
    "Orders": {
        "Order": "A name or number of its own. Tomorrow's plan finds the order again by it.",
        "Product": "What is made. Routings must have it.",
        "Quantity": "How many pieces. Empty means 1.",
        "Due": "When it should be finished. A date without a time is the end of that day. Empty: it is never late.",
        "Release": "It cannot start before this, as when its material arrives. Empty: at once.",
        "Priority": "How much an hour of lateness counts: 3 counts three times as much as 1. Empty means 1.",
        "After": "The orders that must be finished before this one starts, with commas between them.",
        "Customer": "Any further column, such as this one, is carried through to the plan.",
    },
    "Routings": {
        "Product": "A row for each step of each product.",
        "Step": "Steps run in the order of their numbers. Rows with the same step are alternatives.",
        "Work centre": "Any machine of this centre can do the step. A machine's name works too.",
        "Minutes per piece": "At speed 1.",
        "Fixed minutes": "Once for the order, whatever the quantity and the speed.",
        "Family": "What the machine must be set up for, such as a colour. See Changeovers. Empty: the product.",
        "Wait after": "Minutes for drying or transport. They run through nights, and the machine is free meanwhile.",
        "Tool": "A tool or a kind of operator that the step holds. See Tools. Several need commas.",
    },
    "Machines": {
        "Machine": "A name of its own. The plan lists the machines in this order.",
        "Work centre": "The group of machines that do the same work. Empty: it stands alone.",
        "Speed": "2 halves the minutes per piece. Empty means 1.",
        "Calendar": "When it works. See Shifts. Empty: always.",
        "Mounted": "The family that it is set up for as the plan starts. Empty: its first step needs no changeover.",
    },
    "Shifts": {
        "Calendar": "Rows with the same name add up. They repeat every week.",
        "Days": "Such as Mon-Fri, Sat or Mon, Wed.",
        "From": "When the shift begins.",
        "To": "When it ends. A shift may cross midnight, and belongs to the day on which it starts.",
    },
    "Downtime": {
        "Machine": "A machine or a work centre. Empty: the whole plant, as on a holiday.",
        "From": "When it stops. A date alone is the beginning of that day.",
        "To": "When it runs again. A date alone includes that whole day.",
    },
    "Changeovers": {
        "Work centre": "Where this changeover applies: a work centre or a machine. Empty: everywhere.",
        "From": "The family before.",
        "To": "The family after.",
        "Minutes": "What is not listed takes no time.",
    },
    "Tools": {"Tool": "A tool, or a kind of operator.", "Count": "How many steps can use it at once."},
    "Progress": {
        "Order": "A row for each order that is under way or finished.",
        "Step": "The step that it has reached. Its earlier steps are finished.",
        "Machine": "Where that step is running. It stays first there, with no fixed minutes or changeover.",
        "Done": "Pieces done at that step. Empty means all.",
    },
}
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}


def _rows(today: date) -> dict[str, list[tuple[Any, ...]]]:
    """A small metal shop. Its dates are the working days that follow today."""
    days = [day for day in (today + timedelta(days=ahead) for ahead in range(1, 15)) if day.weekday() < 5]
    noon = [datetime.combine(day, time(12)) for day in days]
    return {
        "Orders": [
            ("W-201", "Bracket", 120, days[0], None, 1, None, "Norden"),
            ("W-202", "Frame", 10, days[1], None, 2, None, "Halle"),
            ("W-203", "Door", 20, days[1], None, 2, None, "Halle"),
            ("W-204", "Cabinet", 10, noon[3], None, 3, "W-202, W-203", "Halle"),
            ("W-205", "Bracket", 200, days[2], noon[0], 1, None, "Okafor"),
            ("W-206", "Door", 40, noon[2], None, 1, None, "Norden"),
            ("W-207", "Frame", 16, days[3], None, 1, None, "Sato"),
            ("W-208", "Bracket", 80, days[4], None, 1, None, "Sato"),
        ],
        "Routings": [
            ("Bracket", 10, "Cutting", 0.5, 10),
            ("Bracket", 20, "Bending", 1.5, 20),
            ("Bracket", 30, "Painting", 0.5, 10, "black"),
            ("Frame", 10, "Cutting", 8, 10),
            ("Frame", 20, "Welding", 18, 15, None, 30, "Jig"),
            ("Frame", 30, "Painting", 6, 10, "grey", 240),
            ("Door", 10, "Laser", 4, 10),
            ("Door", 20, "Bending", 5, 20),
            ("Door", 20, "Welding", 9, 15),
            ("Door", 30, "Painting", 3, 10, "white", 240),
            ("Cabinet", 10, "Assembly", 30),
        ],
        "Machines": [
            ("Laser", "Cutting", 2, "Two shifts"),
            ("Saw", "Cutting", 1, "Days"),
            ("Press brake", "Bending", 1, "Days"),
            ("Welder 1", "Welding", 1, "Days"),
            ("Welder 2", "Welding", 1, "Two shifts"),
            ("Paint booth", "Painting", 1, "Days", "grey"),
            ("Bench", "Assembly", 1, "Days"),
        ],
        "Shifts": [
            ("Days", "Mon-Fri", time(7), time(12)),
            ("Days", "Mon-Fri", time(12, 30), time(15, 30)),
            ("Two shifts", "Mon-Fri", time(6), time(22)),
        ],
        "Downtime": [("Laser", noon[1], noon[1] + timedelta(hours=4)), (None, days[7], days[7])],
        "Changeovers": [
            ("Painting", "white", "grey", 15),
            ("Painting", "white", "black", 15),
            ("Painting", "grey", "white", 40),
            ("Painting", "grey", "black", 15),
            ("Painting", "black", "white", 60),
            ("Painting", "black", "grey", 40),
        ],
        "Tools": [("Jig", 1)],
        "Progress": [("W-201", 20, "Press brake", 40)],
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
