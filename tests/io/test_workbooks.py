import re
from datetime import datetime

import pytest

import gpushop
from written import DUE, JOBS, MACHINES, TIMES, WEIGHTS, csv, job_shop, named, rewritten, routes, workbook

WIDE = [["Job", "Saw", "Drill", "Paint"], *named(TIMES)]
STEPS = ["Job", "S1", "S2", "S3"]
DATES = [["Order", "Priority", "Due date"], *named(zip(WEIGHTS, DUE, strict=True))]


@pytest.fixture
def book(tmp_path):
    def write_and_read(finish=None, flags=(), **sheets):
        return gpushop.read(workbook(tmp_path / "shop.xlsx", finish, **sheets), **dict(flags))

    return write_and_read


def formula(cell, value):
    return lambda book: book.worksheets()[0].write_formula(cell, "=B2*2", None, value)


@pytest.mark.parametrize("cell", ["A3", "C3", "E3", "F5", "C1"])
@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
def test_an_error_cell_is_named_and_never_a_blank(book, cell, error):
    rows = [[*row, *more] for row, more in zip(WIDE, [["Release", "Weight"], *[[1, 2]] * 4], strict=True)]
    with pytest.raises(gpushop.InputError, match=f"sheet Plan, .*cell {cell}: .*error {error}"):
        book(formula(cell, error), {"empty": "zero"}, Plan=rows)


def test_errors_in_an_export_and_in_unused_columns(read, warned):
    with pytest.raises(gpushop.InputError, match=r"row 2, column 3 \(Honen\).*#BEZUG!"):
        read("Job,Saw,Honen\nA,1,#BEZUG!\nB,2,#BEZUG!\n")
    assert read("Job,Saw,Customer\nA,1,#N/A\n#1,2,Acme\n").job_names == ("A", "#1")
    assert "'Customer': its cell C2 is broken" in warned()


def test_formulas_count_only_with_a_saved_value(book, tmp_path, warned):
    for unsaved in 0, "":
        with pytest.raises(gpushop.InputError, match="cell C3: this formula has no saved value"):
            book(formula("C3", unsaved), Plan=WIDE)
    assert book(formula("C3", 28), Plan=WIDE).times[1, 1] == 28
    assert book(lambda book: (formula("C3", 0)(book), formula("D3", 28)(book)), Plan=WIDE).times[1, 1] == 0
    assert "the 0 in C3 may be no result" in warned()
    path = workbook(tmp_path / "computed.xlsx", formula("C3", 0), Plan=WIDE)
    assert (
        gpushop.read(rewritten(path, lambda part: part.replace(b' fullCalcOnLoad="1"', b""))).times[1, 1] == 0
    )
    assert not warned()


def test_a_merged_cell_holds_its_value_in_all_its_rows(book, warned):
    def merge(book):
        for cells, value in ("A1:E1", "Week 12"), ("A3:A4", "A"), ("E3:E5", 7), ("D4:D5", 9):
            book.worksheets()[0].merge_range(cells, value)

    rows = [
        [],
        ["Job", "Step", "Machine", "Time", "Release"],
        ["", 1, "Saw", 3],
        ["", 2, "Mill"],
        ["B", 1, "Mill"],
    ]
    shop = book(merge, Plan=rows)
    assert (routes(shop), shop.release.tolist()) == ([[{"Saw": 3}, {"Mill": 9}], [{"Mill": 9}]], [7, 7])
    assert not warned()
    assert book(lambda book: book.worksheets()[0].merge_range("B2:C2", 5), Plan=WIDE).times[0].tolist() == [
        5,
        5,
        23,
    ]
    assert "merged across columns" in warned()


def test_a_hidden_sheet_is_read_only_by_name(book, warned):
    def hide(book):
        book.worksheets()[1].hide()
        book.worksheets()[0].set_row(2, options={"hidden": True})

    assert book(hide, Plan=WIDE, Old=WIDE[:3]).times.tolist() == TIMES
    text = warned()
    assert "the sheet 'Old': it is hidden" in text and "hidden cells are read like the others: row 3" in text
    assert book(hide, {"instance": "old"}, Plan=WIDE, Old=WIDE[:3]).times.tolist() == TIMES[:2]


def test_dates_and_weights_are_joined_by_name(book, warned):
    shuffled = [DATES[0], ["Bolt", 1, 5], *([row[0].upper(), *row[1:]] for row in DATES[:0:-1])]
    shop = book(Dates=shuffled, Times=[STEPS, *named(TIMES)], Machines=[STEPS, *named(MACHINES)[::-1]])
    assert (routes(shop), shop.due.tolist(), shop.weights.tolist()) == (job_shop(), DUE, WEIGHTS)
    assert "did not use row 2 ('Bolt'): no such job has times" in warned()
    assert book(Plan=WIDE, Deadlines=[["Name", "Hour"], *named([due] for due in DUE)]).due.tolist() == DUE
    with pytest.raises(
        gpushop.InputError, match="sheet Dates has no row for the job 'Rail', so it has no due date"
    ):
        book(Plan=WIDE, Dates=DATES[:-1])
    with pytest.raises(gpushop.InputError, match="'Knob' is a duplicate"):
        book(Plan=WIDE, Dates=[*DATES, DATES[3]])


def test_an_export_of_orders_and_their_steps(book, warned):
    rows = [
        [j + 1, 10 * s, k, TIMES[j][s], datetime(2026, 4, 6)]
        for j in range(4)
        for s, k in enumerate(MACHINES[j])
    ]
    steps = [
        ["RowKey", "OrderKey", "Seq", "CentreKey", "RunTime", "EarliestStart"],
        *([i, *row] for i, row in enumerate(rows)),
    ]
    orders = [["OrderKey", "Priority", "NeededBy"], *zip(range(1, 5), WEIGHTS, DUE, strict=True)]
    shop = book(Orders=orders, Steps=steps, Stock=[["Material", "On hand"], ["oak", 5]])
    assert (routes(shop), shop.due.tolist(), shop.weights.tolist()) == (job_shop(), DUE, WEIGHTS)
    text = warned()
    assert "did not use the sheet 'Stock'" in text and "did not use 'EarliestStart'" in text


def test_a_sheet_of_machines_gives_counts_only_if_it_has_them(book, warned):
    assert book(Plan=WIDE, Machines=[["Machine", "Cost", "Count"], ["Drill", 80, 2]]).machines.tolist() == [
        1,
        2,
        1,
    ]
    assert "did not use 'Cost'" in warned()
    assert book(Plan=WIDE, Machines=[["Machine", "Speed"], ["Drill", 2]]).kind == "flow shop"
    assert "did not use the sheet 'Machines'" in warned()


def test_a_folder_of_csv_files_is_a_workbook(tmp_path, warned):
    for name, rows in {"Times.csv": WIDE, "Dates.csv": DATES, "old.txt": WIDE}.items():
        (tmp_path / name).write_text(csv(rows))
    shop = gpushop.read(tmp_path)
    assert (shop.job_names, shop.due.tolist()) == (tuple(JOBS), DUE)
    assert "old.txt" in warned()


def test_a_damaged_workbook_is_called_so(tmp_path):
    good = workbook(tmp_path / "good.xlsx", Plan=WIDE).read_bytes()
    inside = good.index(b"xl/worksheets/sheet1.xml") + 60
    cut = rewritten(tmp_path / "good.xlsx", lambda part: re.sub(b'(?s)<row r="4".*', b"", part)).read_bytes()
    for content in good[:2000], good[:inside] + bytes(20) + good[inside + 20 :], bytes(9) + good[9:], cut:
        (tmp_path / "bad.xlsx").write_bytes(content)
        with pytest.raises(gpushop.InputError, match=r"bad\.xlsx .* it is damaged"):
            gpushop.read(tmp_path / "bad.xlsx")
