"""Orders, machines, changeovers and holidays as people fill them in, and what draws a warning."""

from datetime import date, datetime

import pytest
import xlsxwriter

import gpushop
from gpushop.io.options import ReadOptions
from gpushop.io.plant import load_plant
from gpushop.shops.interface import breaks_of, fingerprint
from workbooks import START, TWO_PRODUCTS, joinery, noted, small, table, warned


def test_closed_and_cancelled_orders_are_left_out_and_counted_whatever_their_cells_hold(read):
    rows = "A,P,Open,\nB,Gone,Cancelled,soon\nC,P,DONE,\nD,P,On hold,\nE,P,Z3,\n"
    rows += "F,P,Partially completed,\nG,P,9 - Closed,"
    plant = read(small(Orders="Order,Product,Status,Due\n" + rows, Progress="Order,Step\nC,7"))
    assert (plant.shop.job_names, plant.closed, warned(plant)) == (tuple("ADEF"), ("C", "G"), list("DEF"))
    assert noted(plant, "2 closed orders are left out: C, G") and noted(
        plant, "1 cancelled order is left out: B"
    )
    with pytest.raises(gpushop.InputError, match="all orders are closed or cancelled"):
        read(small(Orders="Order,Product,Status\nA,P,closed"))


def test_an_order_that_waits_for_a_cancelled_one_is_named(read):
    plant = read(small(Orders="Order,Product,Status,After\nA,P,cancelled,\nB,P,,A"))
    assert warned(plant, "A is cancelled") == ["B"]


@pytest.mark.parametrize(
    "cells, weights",
    [
        ([0, 1, ""], [1, 2, 1]),
        ([0, 0], [1, 1]),
        ([2, 5], [2, 5]),
        (["Low", "normal", "High priority", "1 - Urgent", 3], [0.5, 1, 2, 4, 3]),
        (["A", "B", "C"], [4, 2, 1]),
    ],
)
def test_priorities(read, cells, weights):
    plant = read(
        small(Orders=[{"Order": n, "Product": "P", "Priority": cell} for n, cell in enumerate(cells)])
    )
    assert plant.shop.weights.tolist() == weights
    assert warned(plant) == [str(n) for n, cell in enumerate(cells) if cell == 0]


@pytest.mark.parametrize(
    "cells, minutes, is_assumed",
    [
        ({"Efficiency": 80}, 75, False),
        ({"Efficiency": "80 %"}, 75, False),
        ({"Efficiency": 0.8}, 75, False),
        ({"Efficiency (%)": 0.8}, 75, False),
        ({"Efficiency %": 120}, 50, False),
        ({"Efficiency": 1.2}, 50, True),
        ({"Efficiency": 600}, 10, True),
        ({"Speed (m/min)": 6}, 60, True),
        ({"OEE": 80}, 75, True),
        ({"Speed": 80}, 75, True),
        ({"Speed": "2000%"}, 3, False),
        ({"Speed": 2, "Efficiency": 50}, 60, False),
        ({"Pieces per cycle": 4, "Minutes per step": 5}, 23, False),
        ({"Capacity": 4}, 60, True),
    ],
)
def test_efficiency_and_speed(read, cells, minutes, is_assumed):
    plant = read(small(Machines=[{"Machine": "Saw"} | cells]))
    assert (plant.shop.jobs, warned(plant)) == ([[{0: minutes}]], ["A"] * is_assumed)


def test_like_machines_answer_to_their_common_name_and_to_their_own(read):
    plant = read(
        small(
            Orders="Order,Product,Quantity\nA,P,10\nB,P,10\nC,P,10",
            Machines="Work centre,Count\nSaw,3",
            Downtime="Machine,From\nSaw,2026-03-03\nSaw #3,2026-03-05",
            Progress="Order,Step,Machine,Done\nA,1,Saw,1\nB,1,Saw #1,1",
        )
    )
    assert plant.shop.machine_names == ("Saw #1", "Saw #2", "Saw #3")
    assert (plant.shop.pinned, list(map(len, plant.shop.breaks))) == ([[[1, 0]], [[0, 0]], []], [1, 1, 2])


@pytest.mark.parametrize(
    "shifts", ["Calendar,Days,From,To\nDay,Mon,08:00,16:00", "Days,From,To\nMon,08:00,16:00"]
)
def test_the_only_calendar_is_that_of_machines_which_name_none(read, shifts):
    assert breaks_of(read(small(Shifts=shifts)).shop).values[0].tolist() == [0, 120]


def test_a_row_of_shifts_may_be_a_break(read):
    shifts = "Days,From,To,Type\nMon,12:00,13:00,Lunch\nMon,06:00,16:00,Work"
    assert breaks_of(read(small(Shifts=shifts)).shop).values[0].tolist() == [360, 420]


NIGHTS = {"Machines": "Machine,Calendar\nSaw,N", "Shifts": "Calendar,Days,From,To\nN,Sun-Thu,22:00,07:00"}


@pytest.mark.parametrize(
    "downtime, lost",
    [
        ({"From": date(2026, 3, 3)}, [(2400, 2940)]),
        ({"From": date(2026, 3, 1)}, [(0, 60)]),
        ({"From": datetime(2026, 3, 3)}, [(2400, 2940)]),
        ({"From": datetime(2026, 3, 3), "To": datetime(2026, 3, 3)}, [(2400, 2940)]),
        ({"From": datetime(2026, 3, 3), "To": datetime(2026, 3, 4)}, [(1080, 1500), (2400, 2520)]),
    ],
)
def test_a_holiday_takes_the_shifts_that_start_on_it_and_a_time_counts_as_it_shows(read, downtime, lost):
    assert read(small(**NIGHTS, Holidays=[downtime]), "plant.xlsx").downtime == {0: lost}


def test_holidays_and_downtime_add_up_and_a_machines_night_before_is_named(read):
    plant = read(small(**NIGHTS, Holidays="Date\n2026-03-05", Downtime="Machine,From\nSaw,2026-03-03"))
    assert (len(plant.downtime[0]), warned(plant, "night shift of the day before")) == (2, ["A"])


@pytest.mark.parametrize(
    "cell, minutes",
    [
        (datetime(2026, 3, 4), 2520),
        (date(2026, 3, 4), 3960),
        (46085, 3960),
        (46085.5, 3240),
        (20260304, 3960),
    ],
)
def test_a_due_date_at_midnight_or_without_its_format(read, cell, minutes):
    plant = read(small(Orders=[{"Order": "A", "Product": "P", "Due": cell}]), "plant.xlsx")
    assert (plant.shop.due.tolist(), warned(plant)) == ([minutes], ["A"] * isinstance(cell, datetime))


@pytest.mark.parametrize(
    "sheet, at, row",
    [
        ("Orders", 9, {"Order": "Total", "Product": "6 orders", "Quantity": 237}),
        ("Orders", 9, {"Product": "Sum:", "Quantity": 237}),
        ("Orders", 9, {"Quantity": 237}),
        ("Orders", 0, {"Quantity": "pcs", "Due": "yyyy-mm-dd"}),
        ("Routings", 3, {"Product": "Table top total", "Minutes per piece": 23}),
        ("Routings", 19, {"Work centre": "Total", "Minutes per piece": 61.5}),
        ("Routings", 0, {"Minutes per piece": "min/pc", "Fixed minutes": "[min]", "Wait after": "min"}),
        ("Machines", 9, {"Machine": "Total", "Speed": 8}),
        ("Shifts", 0, {"From": "hh:mm", "To": "hh:mm"}),
        ("Changeovers", 9, {"From": "Total", "Minutes": 190}),
        ("Tools", 9, {"Tool": "Total", "Count": 1}),
        ("Progress", 9, {"Order": "Total", "Done": 10}),
    ],
)
def test_totals_and_units_are_no_entries(read, sheet, at, row):
    book = joinery()
    book[sheet].insert(at, dict.fromkeys(book[sheet][0]) | row)
    plant = read(book)
    assert (fingerprint(plant.shop), plant.warnings) == (fingerprint(read(joinery()).shop), ())


def test_a_row_of_units_sets_the_unit_and_an_order_may_be_called_total(read):
    book = small(Orders="Order,Product\nTotal,P", Routings="Product,Step,Machine,Run time\n,,,h\nP,1,Saw,2")
    assert read(book).shop.jobs == [[{0: 120}]]


@pytest.mark.parametrize(
    "sheet, cells, can_matter",
    [
        ("Orders", {"Customer": "Ltd"}, False),
        ("Orders", {"Price": 9.5}, False),
        ("Orders", {"Ordered on": "2026-01-05"}, False),
        ("Orders", {"Deadline": "2026-03-03"}, True),
        ("Orders", {"Prioity": 3}, True),
        ("Orders", {"Material ETA": "2026-03-04"}, True),
        ("Orders", {"Unit": "Dozens"}, True),
        ("Orders", {"Unit": "pcs"}, False),
        ("Routings", {"No.": 7}, False),
        ("Routings", {"Note": "slowly"}, False),
        ("Routings", {"Cost": 12}, False),
        ("Routings", {"Scrap": 5}, True),
        ("Routings", {"Skill": "welder"}, True),
        ("Routings", {"Queue time": 60}, True),
    ],
)
def test_an_unused_column_is_a_warning_if_it_can_change_the_plan(read, sheet, cells, can_matter):
    book = small(Orders="Order,Product,Quantity,Due\nA,P,10,2026-03-05")
    book[sheet][0] |= cells
    plant, title = read(book), repr(*cells)
    assert (warned(plant, title), noted(plant, title)) == (["A"] * can_matter, not can_matter)


@pytest.mark.parametrize("title, cell", [("Lot", 100), ("How many", "100 pcs"), ("Ship week", "2026-03-05")])
def test_a_missing_quantity_or_due_date_beside_a_likely_column_is_a_warning(read, title, cell):
    assert warned(read(small(Orders=[{"Order": "A", "Product": "P", title: cell}])), "There is no") == ["A"]


def test_an_unused_sheet_is_a_warning_if_it_can_change_the_plan(read):
    others = {"Rush": "Order,Product\nB,P", "Overtime": "When\nSat", "Customers": "Town\nHalle"}
    plant = read(small(**others))
    assert [each.places for each in plant.warnings] == [("Overtime", "Rush")]
    assert noted(plant, "Customers") and warned(plant) == ["A", "B"]


def test_a_quantity_may_name_its_pieces(read):
    assert read(small(Orders=table("Order,Product,Qty to make\nA,P,10 pcs"))).shop.jobs == [[{0: 60}]]


def test_downtime_without_its_format_is_no_total(read):
    plant = read(small(Downtime="Machine,From,To\nSaw,46083.5,46083.75\n,46087,46087"))
    assert plant.downtime == {0: [(360, 720), (5400, 6840)]}


def test_a_calendar_misspelt_on_one_row_is_a_warning_and_a_spare_one_is_a_note(read):
    book = joinery()
    book["Shifts"] += [book["Shifts"][0] | {"Calendar": name} for name in ("Dyas", "Nights")]
    plant = read(book)
    assert warned(plant, "'Dyas'", "Did you mean 'Days'?") and noted(plant, "'Nights'")


@pytest.mark.parametrize("hour, minutes", [(0, [3960, 3960, 3960]), (9, [2520, 2520, 3060])])
def test_a_column_of_nothing_but_midnights_holds_whole_days(read, hour, minutes):
    dues = datetime(2026, 3, 4), datetime(2026, 3, 4), datetime(2026, 3, 4, hour)
    plant = read(
        small(Orders=[{"Order": n, "Product": "P", "Due": due} for n, due in enumerate(dues)]), "plant.xlsx"
    )
    assert (plant.shop.due.tolist(), warned(plant, "00:00")[:2]) == (minutes, ["0", "1"])


def test_the_titles_of_quantity_and_priority_say_what_their_numbers_mean(read):
    plant = read(small(Orders="Order,Product,Qty (000s),Priority (1 = highest)\nA,P,2,1\nB,P,0.5,3"))
    assert (plant.shop.jobs, plant.shop.weights.tolist()) == ([[{0: 12_000}], [{0: 3000}]], [3, 1])


@pytest.mark.parametrize(
    "sheets, words",
    [
        ({"Shifts": "Days,From,To\nMon-Fri,8:00,4:00"}, "through the night"),
        ({"Downtime": "Machine,From,To\nSaw,2026-02-27,"}, "has no end"),
    ],
)
def test_hours_that_the_machine_may_not_have_are_a_warning(read, sheets, words):
    assert warned(read(small(**sheets)), words) == ["A"]


def test_a_unit_or_a_percent_sign_that_only_the_format_shows_counts(tmp_path):
    sheets = {
        "Orders": (["Order", "Product", "Quantity"], ["A", "P", 10], "0"),
        "Routings": (
            ["Product", "Step", "Machine", "Minutes per piece", "Wait after"],
            ["P", 1, "M", 6, 4],
            '0" h"',
        ),
        "Machines": (["Machine", "Efficiency"], ["M", 1.5], "0%"),
        "Progress": (["Order", "Step", "Done"], ["A", 1, 0.5], "0.0%"),
    }
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        for name, (titles, cells, last_format) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, titles)
            sheet.write_row(1, 0, cells)
            sheet.write(1, len(cells) - 1, cells[-1], book.add_format({"num_format": last_format}))
    plant = load_plant(tmp_path / "plant.xlsx", ReadOptions(start=START))
    assert (plant.shop.jobs, plant.shop.lags, plant.warnings) == ([[{0: 20}]], [[240]], ())


def test_downtime_of_a_machine_a_centre_and_the_plant(read):
    downtime = "Machine,Work centre,From,To\nY,Saw,2026-03-03,\n,Saw,2026-03-05,2026-03-06\n"
    downtime += ",,2026-03-01,2026-03-02 07:00"
    book = small(
        **TWO_PRODUCTS | {"Machines": "Machine,Work centre,Speed\nX,Saw,\nY,Saw,50%\nZ,,"}, Downtime=downtime
    )
    morning, tuesday, two_days = [0, 60], [1080, 2520], [3960, 6840]
    assert breaks_of(read(book).shop).tolist() == [
        [morning, two_days],
        [morning, tuesday, two_days],
        [morning],
    ]
