"""Times with units, many decimals or a quantity; and dates."""

from datetime import time, timedelta

import pytest

import gpushop
from written import routes, workbook

START = {"start": "2026-03-02T06:00", "time_unit": "minutes"}


@pytest.mark.parametrize(
    "cell, minutes",
    [
        *[("1.5 h", 90), ("1,5 Std.", 90), ("45min", 45), ("1h30", 90), ("1 h 30 min", 90), ("2 days", 2880)],
        *[
            ("26:00", 1560),
            ("0:01:30", 1.5),
            ("1 day, 2:00:00", 1560),
            ("0 days 01:30:00", 90),
            ("PT1H30M", 90),
        ],
        ("1900-01-01 02:00:00", 1560),
    ],
)
def test_durations_become_minutes(read, warned, cell, minutes):
    shop = read(f"Job;Saw\nA;{cell}\n")
    assert (shop.times.item(), shop.time_unit) == (minutes, "minutes")
    assert not warned()


def test_durations_in_a_workbook(tmp_path):
    def days_as_a_clock(book):
        book.worksheets()[0].write("D2", 2.25, book.add_format({"num_format": "h:mm"}))

    rows = [["Job", "Saw", "Oven", "Kiln"], ["A", time(0, 0, 12, 400_000), timedelta(hours=26)]]
    shop = gpushop.read(workbook(tmp_path / "a.xlsx", days_as_a_clock, Plan=rows))
    assert (shop.times.tolist(), shop.time_unit) == ([[12.4, 26 * 3600, 54 * 3600]], "seconds")


def test_units_in_titles_are_brought_to_one(read, warned):
    assert read("Job,Saw (min),Oven [h],Due (days)\nA,20,1.5,2\n").times.tolist() == [[20, 90]]
    assert read("Job,Saw,Oven,Due\n-,min,h,h\nA,20,1.5,2\n").due.item() == 120
    assert read("Job,Saw (h)\nA,2\n", time_unit="minutes").times.item() == 120
    assert read("Job,Saw (mm:ss)\nA,2:30\n", time_unit="s").times.item() == 150
    assert read("Job,Step,Machine,Time,Unit\nA,1,Saw,20,min\nA,2,Oven,2,h\n").times.tolist() == [[20, 120]]
    same_unit = read("Job,Saw (h),Oven (h)\nA,2,3\n")
    assert (same_unit.times.tolist(), same_unit.time_unit) == ([[2, 3]], None)
    assert not warned()
    assert read("Job,Saw,Oven\nA,20,1.5 h\n").times.tolist() == [[20, 90]]
    assert "'Saw' names no unit, and is taken in minutes" in warned()


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.csv", "Job,Saw,Drill\nA,33.333333333333336,2.0000000000001\n"),
        ("a.txt", "1 2\n33.333333333333336 2.0000000000001\n"),
        ("a.json", '{"kind": "flow shop", "times": [[33.333333333333336, 2.0000000000001]]}'),
        ("a.json", '{"jobs": [[{"0": 33.333333333333336}, {"1": 2.0000000000001}]]}'),
    ],
)
def test_thirds_and_noise_are_rounded_and_told(read, warned, name, text):
    assert [time for step in routes(read(text, name))[0] for time in step.values()] == [33.3333, 2]
    assert "rounded the times to 4 decimals, as 33.333333333333336 to 33.3333" in warned()


def test_only_what_cannot_be_exact_is_rounded(read, warned):
    assert read("Job,Saw\nA,1.123456789\n").times.item() == 1.123456789
    assert read("Job,Saw,Release\nA,1,-1e-17\n").release.item() == 0
    assert not warned()
    assert read("Job,Saw\nA,0:20\n", time_unit="hours").times.item() == 0.333333
    shop = read("Job,Saw,Weight\nA,2,0.6666666666666666\n")
    assert (shop.times.item(), shop.weights.item()) == (2, 0.6667)
    assert warned().count("rounded") == 2


def test_a_quantity_multiplies_times_per_piece(read, warned, tmp_path):
    text = "Job,Step,Machine,Time per piece,Qty\nA,1,Saw,2,40\nA,2,Mill,3,\nB,1,Mill,0.5,10\n"
    whole = [[{"Saw": 80}, {"Mill": 120}], [{"Mill": 5}]]
    assert routes(read(text)) == routes(read(text.replace("Time per piece", "min/pc"))) == whole
    assert routes(read(text.replace("Time per piece", "Time"), columns={"Qty": "quantity"})) == whole
    assert read("Job,Pieces,Saw (min/pc),Oven (min)\nA,10,2,30\n").times.tolist() == [[20, 30]]
    sheets = {
        "Steps": [row.split(",")[:4] for row in text.splitlines()],
        "Lots": [["Job", "Qty"], ["B", 10], ["A", 40]],
    }
    assert routes(gpushop.read(workbook(tmp_path / "a.xlsx", **sheets))) == whole
    assert not warned()
    assert routes(read(text.replace("Time per piece", "Time")))[1] == [{"Mill": 0.5}]
    assert "If they are per piece, pass --column Qty=quantity" in warned()
    assert routes(read(text.replace("Time per piece", "Cycle time"))) == whole
    assert "took 'Cycle time' for a time per piece" in warned()
    with pytest.raises(gpushop.InputError, match="the job 'B' has no quantity"):
        read(text.replace(",10", ","))


def test_a_fixed_setup_is_added_once(read, warned):
    assert read("Job,Step,Machine,Setup,Time each,Qty\nA,1,Saw,15,2,40\n").times.item() == 95
    assert "added 'Setup' to the time" in warned()
    assert read("Job,Saw setup,Saw time,Oven\nA,15,2,40\n").times.tolist() == [[17, 40]]
    assert "added 'Saw setup' to the time" in warned()


@pytest.mark.parametrize(
    "cells, flags",
    [("08:00 09:00", START), ("08:00 09:00", {}), ("2026-03-03 14:00", START), ("2pm 3pm", START)],
)
def test_a_time_of_day_alone_is_no_date(read, cells, flags):
    with pytest.raises(gpushop.InputError, match=r"column 3 \(Due\): .* is a time of day without a date"):
        read("Job,Saw,Due\nA,5,{}\nB,6,{}\n".format(*cells.split()), **flags)


def test_hours_from_the_start_are_dates(read, warned):
    assert read("Job,Saw,Due\nA,5,8:00\nB,6,30:00\n", **START).due.tolist() == [480, 1800]
    assert read("Job,Saw,Due\nA,5,8 h\n", **START).due.item() == 480
    assert not warned()
    assert read("Job,Saw,Due\nA,1:00,8:00\n").due.item() == 480
    assert "If it is a time of day" in warned()
