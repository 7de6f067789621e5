"""The workbooks in the folder `floor` of the shared data, each of which once gave a confident, wrong answer."""

import json
from datetime import datetime

import pytest
from python_calamine import CalamineWorkbook

import gpushop

QUICK = "--generations", 5, "--seed", 0
# The line is set up for red, so J1 needs its changeover of 20 minutes, which expected.json leaves out.
CORRECTED = {"priority-zero": {"ends": {"J1": "2026-03-02T09:20"}}}


def orders_in(folder):
    titles, *rows = CalamineWorkbook.from_path(folder / "plan.xlsx").get_sheet_by_name("Orders").to_python()
    return {row[0]: dict(zip(titles, row, strict=True)) for row in rows}


def test_each_case_gives_its_right_value(data, command, tmp_path):
    cases = json.loads((data / "floor" / "expected.json").read_text())
    for name, given in cases.items():
        case, output = given | CORRECTED.get(name, {}), tmp_path / name
        flags = [*QUICK, "--output", output]
        if "before" in case:
            command("plan", data / "floor" / f"{name}-before", "--start", case["before"], *flags)
            flags += ["--start-from", output, *case.get("flags", [])]
        status, _, err = command(
            "plan", data / "floor" / name, "--start", case.get("start", "2026-03-02T08:00"), *flags
        )
        assert status == 0, name
        orders = orders_in(output)
        for key, holds in (
            ("ends", datetime.__eq__),
            ("ends_after", datetime.__gt__),
            ("ends_before", datetime.__le__),
        ):
            for order, end in case.get(key, {}).items():
                assert holds(orders[order]["End"], datetime.fromisoformat(end)), name
        assert "says" not in case or any(
            case["says"] in line for line in err.splitlines() if "Warning" in line
        ), name
        assert case.get("book_says", "") in str(orders), name
        assert case.get("operations") in (
            None,
            sum(map(len, gpushop.load(output / "result.json").shop.jobs)),
        ), name


@pytest.mark.parametrize(
    "name, times, weights",
    [("odoo", [[180], [120], [60], [150, 300, 900]], [1, 4, 1, 1]), ("erpnext", [[300, 600, 90]], [1])],
)
def test_the_exports_of_known_systems_read_as_they_are(data, name, times, weights):
    shop = gpushop.read(data / "floor" / f"{name}-shape.xlsx", start="2026-03-02T08:00")
    assert [[min(step.values()) for step in job] for job in shop.jobs] == times
    assert shop.weights.tolist() == weights


def test_a_workbook_that_was_read_rightly_keeps_its_shop_and_its_old_plan(data, command):
    folder = data / "floor" / "sheet-metal"
    old, new = (
        gpushop.load(folder / "day1.json").shop,
        gpushop.read(folder / "day1.xlsx", start="2026-03-02T06:00"),
    )
    assert (new.jobs, new.lags, new.after, new.release.tolist()) == (
        old.jobs,
        old.lags,
        old.after,
        old.release.tolist(),
    )
    has_due = old.due < old.due.max()
    assert (old.due - new.due == [lags[-1] for lags in old.lags])[has_due].all()
    again = "--start", "2026-03-03T06:00", "--start-from", folder / "day1.json", "--generations", 0
    assert command("plan", folder / "day2-rush.xlsx", *again)[0] == 0
