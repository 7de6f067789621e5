"""A workbook becomes the shop that it describes."""

from datetime import date, datetime, time, timedelta

import pytest

import gpushop
import workbooks
from gpushop.io.options import ReadOptions
from gpushop.io.plant import breaks, is_plant
from gpushop.io.plant.shifts import parse_clock, parse_days
from gpushop.io.tables.cells import CellError
from gpushop.io.tables.sources import load_grids
from gpushop.shops.interface import breaks_of, fingerprint
from workbooks import START, joinery, noted, random_book, random_schedules, small, table, warned
from written import workbook


@pytest.mark.parametrize("seed", range(24))
def test_any_schedule_has_the_times_that_the_workbook_gives_minute_by_minute(read, seed):
    book, start = random_book(seed)
    plant = read(book, "plant.xlsx" if seed % 2 else "plant", start=start)
    for schedule in random_schedules(plant.shop, 1):
        workbooks.follow(book, start, plant.shop, schedule)
    assert (
        max(each["end"].max() for each in random_schedules(plant.shop, 30))
        <= plant.latest_end
        <= plant.shifts_end
    )


def test_the_joinery(read):
    plant = read(joinery())
    shop = plant.shop
    assert shop.jobs[0] == [{0: 87, 1: 51}, {2: 144}, {4: 70, 5: 70}]
    assert shop.jobs[4] == [{2: 45}, {4: 60, 5: 60}]
    assert shop.due.tolist() == [
        1920 - 240,
        1920 - 240,
        5400,
        3960,
        2520,
        11160 - 240,
    ]  # less their last waits
    assert (shop.release[3], shop.after[2], shop.pinned[2], shop.lags[0]) == (
        240,
        [0, 1],
        [[4, 0]],
        [0, 0, 240],
    )
    assert breaks_of(shop).row(1)[:2].tolist() == [[420, 660], [960, 1440]]
    assert [(each.step, each.pieces, each.is_begun) for each in plant.orders[4].operations] == [
        ("20", 15, True),
        ("30", 25, False),
    ]
    assert plant.warnings == plant.notes == ()
    assert fingerprint(gpushop.read(workbooks.JOINERY, start=START)) == fingerprint(shop)


@pytest.mark.parametrize(
    "quantity, per_piece, speed, minutes",
    [
        (30, 0.1, 1, 3),
        (10, 1.1, 1.1, 10),
        (100, 0.07, 1, 7),
        (3, 2 / 3, 1, 2),
        (1, 3.000001, 1, 4),
        (21, 1, 0.7, 30),
    ],
)
def test_times_are_rounded_up_without_the_noise_of_floats(read, quantity, per_piece, speed, minutes):
    book = small(Machines=[{"Machine": "Saw", "Speed": speed}])
    book["Orders"][0]["Quantity"], book["Routings"][0]["Minutes per piece"] = quantity, per_piece
    assert read(book, "plant.xlsx").shop.jobs == [[{0: minutes}]]


def test_the_worst_schedule_across_calendars_that_never_meet_stays_within_the_shifts(read):
    """Each order waits for the last, and each step for the other machine's hour of the week."""
    plant = read(
        small(
            Orders=[{"Order": n, "Product": "P", "After": n - 1 or None} for n in range(1, 31)],
            Routings="Product,Step,Work centre,Fixed minutes,Wait after\nP,1,X,61,200\nP,2,Y,61,200",
            Machines="Machine,Calendar\nX,Late\nY,Early",
            Shifts="Calendar,Days,From,To\nEarly,Mon,08:00,09:00\nLate,Mon,10:00,11:00",
        )
    )
    (schedule,) = random_schedules(plant.shop, 1)
    assert 89 * breaks.WEEK < schedule["end"].max() <= plant.shifts_end < 200 * breaks.WEEK


def test_many_short_steps_do_not_each_count_a_weekend(read):
    book = joinery() | {"Progress": [], "Orders": [{"Order": n, "Product": "Shelf"} for n in range(300)]}
    assert read(book).shifts_end < 20 * breaks.WEEK


def test_a_machine_that_is_down_for_good_does_not_lay_out_millennia(read, monkeypatch):
    monkeypatch.setattr(breaks, "LAYOUT", breaks.LayoutParams(most_breaks=5000))
    book = joinery()
    book["Downtime"][0]["To"] = "9999-12-31"
    plant = read(book)
    assert len(breaks_of(plant.shop).values) < 5100
    assert noted(plant, "The shifts are laid out for")


@pytest.mark.parametrize(
    "text, days",
    [
        ("Mon-Fri", "01234"),
        ("sat", "5"),
        ("Fri - Mon", "0456"),
        ("Monday to Wednesday and Sundays", "0126"),
        ("Mo\u2013Do; Sa", "01235"),
        ("Tues/Thurs", "13"),
        ("Mon. - Wed.", "012"),
        ("Mon Wed", "02"),
        ("daily", "0123456"),
        ("Weekends", "56"),
    ],
)
def test_days(text, days):
    assert parse_days(text) == list(map(int, days))


@pytest.mark.parametrize("text", ["T", "1-5", "Mon-", "Mon-Wed-Fri", "Mnday", ","])
def test_what_names_no_days(text):
    with pytest.raises(CellError):
        parse_days(text)


def test_times_of_day():
    cells = "7", "07:30:00", "0730", "7h30", "12 am", "2:15 PM", "24:00", "0 days 6:00:00", "6:59:59.999"
    assert list(map(parse_clock, cells)) == [420, 450, 450, 450, 0, 855, 1440, 360, 420]
    for cell in "7.30", "0.25", "13 pm", "7:60", "noon":
        with pytest.raises(CellError):
            parse_clock(cell)


@pytest.mark.parametrize("end", ["24:00", "00:00", time(0), timedelta(hours=24)])
def test_a_shift_may_end_at_midnight(read, end):
    shifts = [{"Calendar": "C", "Days": "Mon", "From": time(16), "To": end}]
    shop = read(small(Machines="Machine,Calendar\nSaw,C", Shifts=shifts), "plant.xlsx").shop
    assert breaks_of(shop).values[:2].tolist() == [[0, 600], [1080, 10_680]]


def test_sundays_night_shift_reaches_into_the_plan(read):
    book = small(Machines="Machine,Calendar\nSaw,C", Shifts="Calendar,Days,From,To\nC,Sun,22:00,06:45")
    assert breaks_of(read(book).shop).values[0].tolist() == [45, 6 * 1440 + 960]


@pytest.mark.parametrize(
    "due, minutes",
    [
        (date(2026, 3, 2), 1080),
        ("2026-03-02", 1080),
        ("2026-03-02 00:00", -360),
        (datetime(2026, 3, 2, 14), 480),
        ("2026-03-02T14:00+01:00", 480),
        ("2026-03-02 13:59:59.999", 480),
        ("2.3.2026", 1080),
        ("2 Mar 2026 2pm", 480),
    ],
)
def test_due_dates(read, due, minutes):
    book = small(Orders=[{"Order": "A", "Product": "P", "Due": due}])
    assert read(book, "plant.xlsx").shop.due.tolist() == [minutes]


def test_one_sheets_date_tells_the_order_of_day_and_month_for_another(read):
    plant = read(small(Orders="Order,Product,Due\nA,P,03/04/2026", Downtime="From\n13/03/2026"))
    assert plant.orders[0].due == datetime(2026, 4, 4)
    assert plant.shop.breaks == [[[11 * 1440 - 360, 12 * 1440 - 360]]]


def test_an_order_without_a_due_date_is_never_late(read):
    plant = read(small(Orders="Order,Product,Due\nA,P,\nB,P,2026-03-03"))
    assert plant.orders[0].due is None
    assert plant.shop.due[0] >= plant.latest_end
    assert warned(plant, "Orders!C2", "never late")


def test_without_a_start_the_plan_starts_now_and_says_so(read):
    plant = read(small(), start=None)
    assert abs(plant.shop.start - datetime.now()) < timedelta(minutes=2)
    assert noted(plant, "starts now")


def test_loose_names_of_sheets_and_titles(read):
    book = joinery()
    sheets = {
        "Orders": "1 work_orders",
        "Routings": "ROUTING",
        "Downtime": "Machine downtime",
        "Progress": "WIP",
    }
    titles = {"Order": "Order No.", "Product": "item", "Quantity": "Qty", "Due": "Due date", "Step": "Op #"}
    titles |= {"Work centre": "WorkCenter", "Minutes per piece": "min/pc", "Fixed minutes": "Fixed (min)"}
    loose = {
        sheets.get(name, name): [
            {titles.get(title, title): cell for title, cell in row.items()} for row in rows
        ]
        for name, rows in book.items()
    }
    loose["1 work_orders"][0]["item"] = " table  TOP"
    plant = read(loose, "plant.xlsx")
    assert fingerprint(plant.shop) == fingerprint(read(book).shop)
    assert plant.warnings == plant.notes == ()


@pytest.mark.parametrize(
    "title, cell, minutes",
    [
        ("Hours per piece", 0.1, 60),
        ("Cycle time (s)", 90, 15),
        ("s/pc", 30, 5),
        ("Minutes per piece", "0:01:30", 15),
    ],
)
def test_a_title_or_a_cell_may_name_another_unit(read, title, cell, minutes):
    book = small(Routings=[{"Product": "P", "Step": 1, "Machine": "Saw", title: cell}])
    assert read(book).shop.jobs == [[{0: minutes}]]


def test_semicolons_decimal_commas_and_a_heading(tmp_path):
    (tmp_path / "Orders.csv").write_text("Week 10;;\nOrder;Product;Quantity\nA;P;10\nTotal;;10\n")
    (tmp_path / "Routings.csv").write_text(
        "Product;Step;Work centre;Minutes per piece\nP;1;Saw;1,5\n;2;Saw;2\n"
    )
    assert gpushop.read(tmp_path, start=START).jobs == [[{0: 15}, {0: 20}]]


def test_extra_columns_are_carried_and_all_else_is_reported(read):
    orders = [{"Order": 7, "Product": "P", "Customer": "=Ltd", "Zip": "01067", "Value": 2.5, "Quantiy": 3}]
    book = small(Orders=orders, Machines="Machine,Colour\nSaw,red", Downtme="From\n2026-03-02")
    plant = read(book, "plant.xlsx")
    assert (plant.shop.job_names, plant.orders[0].extras) == (("7",), ("=Ltd", "01067", 2.5, 3))
    assert warned(plant, "Orders!F1", "Did you mean 'Quantity'?")
    assert noted(plant, "Machines!B1", "not used")
    assert warned(plant, "Downtme", "Did you mean 'Downtime'?")


def test_orders_and_steps_keyed_by_order_are_no_plant(tmp_path):
    def recognised(book):
        return is_plant(load_grids(workbooks.save(book, tmp_path / "a.xlsx"), ReadOptions()))

    steps = table("Order,Product,Step,Machine,Time\nA,P,1,Saw,5")
    assert recognised(small())
    assert not recognised({"Orders": table("Order,Due\nA,9"), "Steps": steps})
    assert not recognised({"Orders": table("Order,Product\nA,P"), "Routings": steps})
    assert not recognised(
        {"Jobs": table("Product,Due\nP,9"), "Steps": table("Product,Step,Machine,Time\nP,1,Saw,5")}
    )


def test_a_hidden_sheet_counts_under_its_usual_name_and_is_told(tmp_path, caplog):
    def hide(book):
        for sheet in book.worksheets()[2:]:
            sheet.hide()

    path = workbook(
        tmp_path / "plant.xlsx",
        hide,
        Orders=[["Order", "Product"], ["A", "P"]],
        Routings=[["Product", "Step", "Work centre", "Fixed minutes"], ["P", 1, "Saw", 6]],
        Machines=[["Machine", "Work centre"], ["Big saw", "Saw"]],
        Old=[["Order", "Product"], ["B", "P"]],
    )
    shop = gpushop.read(path, start=START)
    assert (shop.job_names, shop.machine_names) == (("A",), ("Big saw",))
    assert (
        "Machines: the sheet is hidden, and is read" in caplog.text
        and "Old: the sheet is not used" in caplog.text
    )
