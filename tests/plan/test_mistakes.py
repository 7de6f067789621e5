"""Every mistake in a workbook is named by its sheet and cell, and all come in one run."""

import random

import pytest

import gpushop
from workbooks import joinery, plant_of, table, warned


def refusal(book, path, **options):
    with pytest.raises(gpushop.InputError) as error:
        plant_of(book, path, **options)
    return str(error.value).splitlines()[1:]


def changed(*changes):
    """Each change is a sheet, a row as the user counts them, a title and a value."""
    book = joinery()
    for sheet, row, title, value in changes:
        book[sheet][row - 2][title] = value
    return book


MISTAKES = [
    (("Orders", 2, "Product", "Tabel top"), "Orders!B2", "Did you mean 'Table top'?"),
    (("Orders", 7, "Order", "A-104"), "Orders!A7", "in Orders!A5 already"),
    (("Orders", 5, "Quantity", "many"), "Orders!C5", "not a number"),
    (("Orders", 3, "Quantity", "-4"), "Orders!C3", "negative"),
    (("Orders", 3, "Due", "2026-02-30"), "Orders!D3", "no valid date"),
    (("Orders", 2, "Due", "03/04/2026"), "Orders!D2", "--date-order"),
    (("Orders", 2, "Release", "week 10"), "Orders!E2", "not a date"),
    (("Orders", 2, "Priority", "#REF!"), "Orders!F2", "#REF!"),
    (("Orders", 5, "After", "A-1O1"), "Orders!G5", "Did you mean 'A-101'?"),
    (("Orders", 3, "After", "A-103"), "Orders!G3", "a circle of orders: A-10"),
    (
        ("Routings", 3, "Work centre", "Sandng"),
        "Routings!C3",
        "has no machine in Machines. Did you mean 'Sanding'?",
    ),
    (("Routings", 4, "Tool", "Spray"), "Routings!H4", "Did you mean 'Sprayer'?"),
    (("Routings", 6, "Step", ""), "Routings!B6", "Step is empty"),
    (("Machines", 2, "Calendar", "Nights"), "Machines!D2", "has no working time"),
    (("Machines", 3, "Speed", "0"), "Machines!C3", "above 0"),
    (("Shifts", 4, "To", "06:00"), "Shifts!D4", "no working time"),
    (("Shifts", 2, "Days", "Mon-Fry"), "Shifts!B2", "names no days"),
    (("Downtime", 2, "To", "2026-03-02 12:00"), "Downtime!C2", "must end after"),
    (("Downtime", 2, "Machine", "CNC"), "Downtime!A2", "unknown machine"),
    (("Changeovers", 5, "To", "white"), "Changeovers!D5", "listed before, with 40"),
    (("Changeovers", 6, "Work centre", "Spray"), "Changeovers!A6", "Did you mean 'Spraying'?"),
    (("Tools", 2, "Count", "1.5"), "Tools!B2", "no whole number"),
    (("Progress", 2, "Done", "26"), "Progress!D2", "only 25 pieces"),
]


@pytest.mark.parametrize(
    "change, place, words",
    [
        *MISTAKES,
        (("Orders", 2, "Quantity", "1e11"), "Orders!C2", "hundred years"),
        (("Orders", 7, "After", "A-106"), "Orders!G7", "A-106 waits for A-106"),
        (("Downtime", 2, "To", ""), "Downtime!C2", "has no end"),
        (("Tools", 2, "Count", "0"), "Routings!H4", "its count in Tools is 0"),
        (("Progress", 2, "Order", "A-15"), "Progress!A2", "Did you mean 'A-105'?"),
        (("Progress", 2, "Step", "25"), "Progress!B2", "Its steps are 10, 20, 30"),
        (("Progress", 2, "Machine", "Lathe"), "Progress!C2", "Routings allows: Sander"),
        (("Progress", 2, "Done", "-"), "Progress!D2", "not a number"),
    ],
)
def test_a_mistake_is_named_by_its_cell(tmp_path, change, place, words):
    lines = refusal(changed(change), tmp_path / "plant")
    assert all(place in line and words in line for line in lines)


@pytest.mark.parametrize("name", ["plant", "plant.xlsx"])
def test_all_mistakes_come_in_one_run(tmp_path, name):
    lines = refusal(changed(*(change for change, _, _ in MISTAKES)), tmp_path / name)
    assert len(lines) == len(MISTAKES)
    for _, place, words in MISTAKES:
        assert any(place in line and words in line for line in lines), place


def test_a_missing_column_or_sheet_causes_no_further_errors(tmp_path):
    book = changed(("Orders", 2, "Quantity", "x"))
    for row in book["Machines"]:
        del row["Machine"]
    lines = refusal(book | {"Routings": []}, tmp_path / "plant")
    assert [line.split(":")[0].strip() for line in lines] == ["Machines", "Routings", "Orders!C2"]


@pytest.mark.parametrize(
    "rows, words",
    [
        ("A-105,20,Sander,10\nA-104,20,Sander,5", "only one can stay first"),
        ("A-105,20,Sander,10\nA-105,20,Sander,12", "Progress!B2 reports this step too"),
        ("A-103,10,,\n" + "\n".join(f"A-10{n},30,," for n in "12456"), "all orders are finished"),
    ],
)
def test_progress_that_leaves_no_plan(tmp_path, rows, words):
    (line,) = refusal(joinery() | {"Progress": table("Order,Step,Machine,Done\n" + rows)}, tmp_path / "plant")
    assert words in line


def test_a_begun_order_cannot_wait_for_one_that_needs_its_machine(tmp_path):
    (line,) = refusal(changed(("Orders", 6, "After", "A-104")), tmp_path / "plant")
    assert "Progress!B2: A-105 is begun, but waits" in line
    plant = plant_of(changed(("Orders", 6, "After", "A-106")), tmp_path / "plant")
    assert warned(plant, "still waits for A-106") == ["A-105"]


def test_a_list_without_quotation_marks_is_not_cut_short(tmp_path):
    plant_of(joinery(), tmp_path)
    orders = tmp_path / "Orders.csv"
    orders.write_text(orders.read_text().replace('"', ""))
    with pytest.raises(gpushop.InputError, match="Orders!H4: the row has more cells"):
        gpushop.read(tmp_path)


def test_any_cell_may_hold_anything(tmp_path):
    """The workbook is read or refused, and nothing else is raised."""
    rng = random.Random(0)
    odd = [
        "",
        "-",
        "0",
        "1e999",
        "nan",
        "#N/A",
        ",",
        "A-103",
        "Sander",
        "20",
        "0001-01-01",
        "9999-12-31",
        "25:00",
        "é²",
    ]
    for _ in range(40):
        book = joinery()
        for sheet in rng.sample(sorted(book), 2):
            row = rng.choice(book[sheet])
            row[rng.choice(list(row))] = rng.choice(odd)
        try:
            plant_of(book, tmp_path)
        except gpushop.InputError as error:
            assert "!" in str(error) or "Progress" in str(error)
