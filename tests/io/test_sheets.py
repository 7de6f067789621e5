import logging
from datetime import datetime, time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import gpushop
from gpushop.io.documents import shop_to_json
from written import same, workbook

WIDE = "Job,Säge,Drill,Due,Weight\nTür,10,20.5,90,1\nB 2,75,30,60,2\nC,5,15,150,1\n"
WANT = gpushop.FlowShop(
    [[10, 20.5], [75, 30], [5, 15]],
    [90, 60, 150],
    weights=[1, 2, 1],
    job_names=["Tür", "B 2", "C"],
    machine_names=["Säge", "Drill"],
)
LONG = "job,step,machine,time\nA,2,Drill,3\nA,1,Saw,5\nB,1,Saw,2\nB,2,Drill,4\n"
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    "content",
    [
        WIDE,
        *(WIDE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        WIDE.replace("\n", "\r"),
        WIDE.replace("Weight\n", "Weight\n-,min,min,[min],\n"),
        WIDE.replace(",", "\t"),
        WIDE.replace(",", ";").replace(".", ","),
        "sep=|\n" + WIDE.replace(",", "|"),
        WIDE.replace("20.5", '"20,5"'),
        "Plan for week 12\n\n" + WIDE + ",,,,\n",
        "Week,12,,,\n" + WIDE + "Total,90,65.5,,\n",
        "".join(f", {line.replace(',', ' ,, ')}\xa0,\n\n" for line in WIDE.splitlines()),
        "WEIGHT,due_date,job id,Säge,Drill,Sum\n1,90,Tür,10,20.5,30.5\n2,60,B 2,75,30,105\n1,150,C,5,15,20\n",
        ",Job,Säge,Drill,Gesamtzeit,Notes,Due,w\n"
        "0,Tür,10,20.5,30.5,,90,1\n1,B 2,75,30,105,rush,60,2\n2,C,5,15,20,,150,\n",
        "Machine,Tür,B 2,C\nSäge,10,75,5\nDrill,20.5,30,15\nDue,90,60,150\nWeight,1,2,1\n",
    ],
)
def test_a_messy_file_is_the_clean_one(read, content):
    assert same(read(content), WANT)


def test_a_run_says_what_it_read(read, caplog):
    with caplog.at_level(logging.INFO, "gpushop"):
        read(WIDE)
    assert (
        "job names from 'Job'; due dates from 'Due'; weights from 'Weight'; 2 machines from 'Säge', 'Drill'"
        in caplog.text
    )


def test_flags_override_the_guesses(read):
    shop = read(WIDE, columns={"weight": "machine", "Drill": "release", "4": "ignore"})
    assert (shop.machine_names, shop.release.tolist(), shop.due) == (("Säge", "Weight"), [20.5, 30, 15], None)
    assert read("Zadanie,M1,M2\n7,1,2\n9,3,4\n").job_names == ("7", "9")
    assert read("1,2\n3,4\n", format="machine-rows").times.tolist() == [[1, 3], [2, 4]]
    assert read("job,a,b\nŁódź,1,2\n".encode("cp1250"), encoding="cp1250").job_names == ("Łódź",)


def test_small_numbers_that_count_up_or_add_up_are_still_times(read):
    assert read("Job,Saw,Drill,Pack\nA,1,2,3\nB,2,3,5\n").times.tolist() == [[1, 2, 3], [2, 3, 5]]
    assert read("Job,10,20\nA,1,2\nB,2,3\nC,3,4\n").machine_names == ("10", "20")
    assert read("Cut,M1,M2\n9,1,2\n4,2,3\n").times.shape == (2, 3)
    assert read("SKU,M1,M2\n9001,1,2\n4002,2,3\n").job_names == ("9001", "4002")


def test_durations_and_calendar_dates(read, tmp_path):
    text = (
        "job,Saw,release,due\nA,1:30,2026-03-01,03/04/2026 06:00\nB,0:05,2026-04-02 07:00,2026-04-02T08:30\n"
    )
    for unit, order, times, due in (
        ("min", "dmy", [90, 5], [1440, 150]),
        ("s", "mdy", [5400, 300], [-29 * 86400, 9000]),
    ):
        shop = read(text, start="2026-04-02T06:00", time_unit=unit, date_order=order)
        assert (shop.times.ravel().tolist(), shop.due.tolist(), shop.release[0]) == (times, due, 0)
    rows = [["job", "Saw", "due"], ["A", time(1, 30), datetime(2026, 4, 3, 6)]]
    shop = gpushop.read(workbook(tmp_path / "a.xlsx", Plan=rows), start="2026-04-02T06:00", time_unit="hours")
    assert (shop.times.item(), shop.due.item()) == (1.5, 24)


@pytest.mark.parametrize(
    "text, options, message",
    [
        (WIDE.replace("75", "-75"), {}, r"row 3, column 2 \(Säge\): -75 is negative"),
        (WIDE.replace("75", "soon"), {}, "row 3, column 2.*'soon' is not a number"),
        (WIDE.replace("10,20.5", "x,y"), {}, "row 2, column 2.*'x' is not a number"),
        (WIDE.replace("75", ""), {}, "row 3, column 2.*--empty skip"),
        (WIDE.replace("75", "1e30"), {}, "row 3, column 2.*too large"),
        (WIDE.replace("75", "1:15"), {}, "row 2, column 2.*--time-unit"),
        (WIDE.replace("60", ""), {}, "row 3, column 4.*no due date"),
        (WIDE.replace("C,", "Tür,"), {}, "row 4, column 1.*duplicate of the one in row 2"),
        (WIDE.replace("Drill", "Säge"), {}, "column 3: the machine 'Säge' is a duplicate"),
        (WIDE.replace("Weight", "Deadline"), {}, "both 'Due' and 'Deadline'"),
        (WIDE.replace("60,2", "60,2,7"), {}, "row 3, column 6: the row has 6 cells"),
        (WIDE.replace("60,2", "60"), {}, "row 3, column 5: the row has 4 cells"),
        ("1,2\n3,4\n", {}, "square.*--format job-rows"),
        ("job;a;b\nA;1.250;3\n", {}, "row 2, column 2.*--decimal"),
        ("job,a,due\nA,1,2026-03-04\n", {}, "row 2, column 3.*--start"),
        ("job,a,due\nA,1,03/04/2026\n", {"start": "2026-01-01", "time_unit": "h"}, "--date-order"),
        ("job,a,due\nA,1,31/02/2026\n", {"start": "2026-01-01", "time_unit": "h"}, "no valid date"),
        (LONG + "A,1,Saw,6\n", {}, "row 6, column 3.*duplicate"),
        ("job,a,due\nA,1,46095\n", {"start": "2026-03-01", "time_unit": "h"}, "Excel's day counts"),
        ("job,a\nTür Säge Öl Maß Süd,1\n".encode() + b"\xe9,2", {}, "line 3: this is not utf-8"),
        ("job,a\n", {}, "no rows"),
        ("PK\x03\x04 broken", {}, "no readable workbook"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, text, options, message):
    with pytest.raises(gpushop.InputError, match=f"shop.csv.*{message}"):
        read(text, **options)


def test_empty_cells_as_skips_or_zeros(read):
    skip, zero = (read(WIDE.replace("75", ""), empty=meaning) for meaning in ("skip", "zero"))
    assert (skip.kind, zero.kind, skip.times[1, 0], zero.times[1, 0]) == (
        "hybrid flow shop",
        "flow shop",
        0,
        0,
    )


def test_long_tables_give_each_kind_of_shop(read):
    flow = read(LONG)
    assert (flow.kind, flow.machine_names, flow.times.tolist()) == (
        "flow shop",
        ("Saw", "Drill"),
        [[5, 3], [2, 4]],
    )
    assert same(read(LONG.replace("1,Saw,2", "1,SAW.,2") + "Total,,,14\n"), flow)
    assert read(LONG, format="job-shop").kind == "flexible job shop"
    assert read(LONG + "B,2,Saw,9\n").jobs == [[{1: 5}, {0: 3}], [{1: 2}, {0: 4, 1: 9}]]
    hybrid = read("Order,Stage,Minutes,Count,Due\nA,Mix,5,2,9\nA,Fill,3,1,\nB,Fill,4,,7\n")
    assert (hybrid.machine_names, hybrid.times.tolist(), hybrid.due.tolist()) == (
        ("Mix #1", "Mix #2", "Fill"),
        [[5, 3], [0, 4]],
        [9, 7],
    )


def test_parallel_machines_and_setups(read, tmp_path):
    (tmp_path / "setups.csv").write_text("machine,from,to,setup\nDrill,C,B 2,4\n,start,C,2\n")
    shop = read(WIDE + "Machines,2,1,,\n", setups=tmp_path / "setups.csv", anticipatory=True)
    assert (shop.machines.tolist(), shop.anticipatory, shop.setups.sum()) == ([2, 1], True, 8)
    assert (shop.setups[1, 2, 1], shop.setups[:, 2, 2].tolist()) == (4, [2, 2])
    assert read(WIDE, machines="1,3").machine_names == ("Säge", "Drill #1", "Drill #2", "Drill #3")
    sheets = {
        "Jobs": [["job", "Saw"], ["A", 1], ["B", 2]],
        "Machines": [["machine", "count"], ["Saw", 3]],
        "Setups": [["", "A", "B"], ["A", 0, 5], ["B", 6, 0]],
    }
    shop = gpushop.read(workbook(tmp_path / "a.xlsx", **sheets))
    assert (shop.machines.tolist(), shop.setups.tolist()) == ([3], [[[0, 5], [6, 0]]])


def test_workbooks_with_routes_or_several_sheets(tmp_path):
    times, route = [["", "O1", "O2"], ["A", 5, 3], ["B", 2, 4]], [["", "O1", "O2"], ["A", 1, 2], ["B", 2, 1]]
    assert gpushop.read(workbook(tmp_path / "a.xlsx", Machines=route, Times=times)).jobs == [
        [{0: 5}, {1: 3}],
        [{1: 2}, {0: 4}],
    ]
    path = workbook(
        tmp_path / "b.xlsx", **{"Read me": [["2026"]]}, Cover=[["Our plans"]], May=times, June=route
    )
    assert gpushop.read(path, "june").times.tolist() == [[1, 2], [2, 1]]
    with pytest.raises(gpushop.InputError, match="--instance: May, June"):
        gpushop.read(path)


def test_limits_are_checked_before_allocating(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write(1_000_000, 16_000, 1)
    with (tmp_path / "b.csv").open("wb") as file:
        file.truncate(300 << 20)
    for name in "a.xlsx", "b.csv":
        with pytest.raises(gpushop.InputError, match="which is the limit"):
            gpushop.read(tmp_path / name)


def test_frames_and_arrays(tmp_path):
    (tmp_path / "a.csv").write_text(WIDE, encoding="utf-8")
    frame = pd.read_csv(tmp_path / "a.csv")
    assert same(gpushop.read(frame), WANT) and same(gpushop.read(frame.set_index("Job")), WANT)
    assert gpushop.FlowShop(frame.set_index("Job")[["Säge", "Drill"]]).job_names == WANT.job_names
    assert (
        gpushop.read(pd.DataFrame([[1, 2], [2, 3], [3, 4]])).times.shape
        == gpushop.read(np.ones((3, 2))).times.shape
    )
    with pytest.raises(gpushop.InputError, match="'Due' of times is no machine"):
        gpushop.FlowShop(frame.set_index("Job"))


@pytest.mark.parametrize(
    "name, kind",
    [
        ("flow_shop.csv", "flow shop"),
        ("hybrid_shop.xlsx", "hybrid flow shop"),
        ("job_shop.csv", "flexible job shop"),
    ],
)
def test_json_holds_all_of_each_example(read, name, kind):
    shop = gpushop.read(EXAMPLES / name, start="2026-03-02T06:00", time_unit="minutes")
    assert shop.kind == kind
    assert same(read(shop_to_json(shop), "a.json"), shop)


def test_the_wild_files(data):
    sizes = {
        "20x5_flowshop.xlsx": (20, 5),
        "50_20_01.csv": (50, 20),
        "JSP_dataset.xlsx": (100, 10),
        "dane2.csv": (200, 20),
        "instance_1.csv": (20, 5),
        "jobs_small.csv": (13, 5),
    }
    assert {name: gpushop.read(data / "wild" / name).times.shape for name in sizes} == sizes
    with pytest.raises(gpushop.InputError, match="line numbers"):
        gpushop.read(data / "wild/exemple.txt")
