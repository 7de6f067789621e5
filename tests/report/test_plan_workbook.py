"""plan.xlsx, read back and held against the schedule."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import cases
import gpushop
import plant_oracle
from finished_plans import DELIVERY, START, TEXTS, moment, plan_of, replanned
from gpushop.report.plan import load, write_plan_workbook


def written(plan, folder):
    """By sheet, its rows as dicts."""
    write_plan_workbook(plan, folder / "plan.xlsx")
    book, sheets = CalamineWorkbook.from_path(folder / "plan.xlsx"), {}
    for name in book.sheet_names:
        titles, *rows = [list(map(as_moment, row)) for row in book.get_sheet_by_name(name).to_python()]
        sheets[name] = [dict(zip(titles, row, strict=True)) for row in rows]
    return sheets


def as_moment(cell):
    """The reader gives a midnight as a date."""
    return datetime.combine(cell, time()) if type(cell) is date else cell


def followed(plan):
    solution = plan.result.solution(plan.point)
    return plant_oracle.follow(plan.result.shop, solution["machines"] + solution["operations"])


@pytest.fixture(scope="module", params=[1, 2])
def plan(request):
    return replanned(plan_of(cases.plant(request.param, 9, 3), without_due=[2]))


def test_the_orders_have_their_ends_lateness_and_chances(plan, tmp_path):
    *rows, finished = written(plan, tmp_path)["Orders"]
    oracle, risk = followed(plan), plan.result.risk(plan.point, seed=plan.result.seed)
    for job, (row, order) in enumerate(zip(rows, plan.plant.orders, strict=True)):
        end, chance = moment(oracle.ends(job)[-1]), risk["on_time"][job]
        assert (row["Order"], row["End"], row["90% done by"]) == (
            order.name,
            end,
            moment(np.ceil(risk["p90"][job])),
        )
        assert (row["=Customer"], row["Price"], row["Delivery"]) == (order.product, 1.5, DELIVERY)
        assert row["Against old plan (h)"] == (1.5 if job == 1 else "")
        if order.due is None:
            assert (row["Due"], row["Status"], row["Lateness (h)"], row["Chance on time"]) == (
                "",
                "no due date",
                "",
                "",
            )
            continue
        assert row["Lateness (h)"] == pytest.approx(max((end - order.due) / timedelta(hours=1), 0))
        assert row["Chance on time"] == chance
        assert row["Status"] == ("late" if end > order.due else "at risk" if chance < 0.8 else "on time")
    assert (finished["Order"], finished["Status"], finished["End"]) == ("done", "finished", "")


def test_each_machine_has_its_dispatch_list(plan, tmp_path):
    sheets, oracle, shop = written(plan, tmp_path), followed(plan), plan.result.shop
    for k, name in enumerate(shop.machine_names):
        rows = [row for row in oracle.rows if row[2] == k]
        for listed, row in zip(sheets[name], rows, strict=True):
            (job, step, _, start, end), setup = row, plant_oracle.setup_minutes(oracle, row)
            expected = {
                "Order": shop.job_names[job],
                "Step": f"{10 * step + 10}",
                "Start": moment(start),
                "End": moment(end),
                "Work (min)": shop.jobs[job][step][k],
                "Changeover (min)": len(setup) or "",
                "Changeover from": moment(min(setup)) if setup else "",
                "Goes to": "".join(shop.machine_names[r[2]] for r in oracle.rows if r[:2] == (job, step + 1)),
            }
            assert {title: listed.get(title, "") for title in expected} == expected
            assert ("moved" in listed.get("Note", "")) == ((job, step) == (1, 0))
    assert [row["Change"] for row in sheets["Changes"]] == ["added", "finished", "dropped", "other machine"]


def test_the_load_counts_each_working_minute_on_its_day(plan, tmp_path):
    sheets, oracle = written(plan, tmp_path), followed(plan)
    days = {datetime(2026, 3, 1): set(range(30)), datetime(2026, 3, 2): set(range(30, 1470))}
    for k, (hours, shares) in enumerate(zip(sheets["Load"], sheets["Load in percent"], strict=True)):
        rows, off = [row for row in oracle.rows if row[2] == k], oracle.plant.off[k]
        work = {minute for row in rows for minute in range(*row[3:])} - off
        setup = {minute for row in rows for minute in plant_oracle.setup_minutes(oracle, row)}
        assert [60 * hours["Work (h)"], 60 * hours["Changeovers (h)"]] == pytest.approx(
            [len(work), len(setup)]
        )
        for day, minutes in days.items():
            busy = len((work | setup) & minutes)
            assert [60 * hours[day], shares[day]] == pytest.approx([busy, busy / len(minutes - off)])


def test_no_text_is_a_formula_or_a_link_and_all_titles_are_frozen(plan, tmp_path):
    sheets = written(plan, tmp_path)
    assert {row["Product"] for row in sheets["Orders"]} == set(TEXTS)
    assert {f"Note: {TEXTS[0]}", TEXTS[1]} <= {row["Plan"] for row in sheets["Summary"]}
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as file:
        parts = [file.read(name).decode() for name in file.namelist() if "worksheets/sheet" in name]
    assert len(parts) == len(sheets)
    for part in parts:
        assert not re.search("<f[ >]|<hyperlink", part) and re.search('ySplit="1".*?state="frozen"', part)


def test_any_machine_gets_a_sheet_of_its_own(tmp_path):
    names = [
        "orders",
        "History",
        "a/b",
        "A:B",
        "'",
        "'x'",
        "x" * 40,
        "x" * 41,
        "\U0001f600" * 20,
        "a\x01",
        "R&G",
        "A1",
    ]
    shop = gpushop.FlexibleJobShop([[{k: 1}] for k in range(len(names) - 1)], machine_names=names)
    sheets = written(plan_of(shop, ["makespan"], machines=names), tmp_path)
    assert list(sheets)[:8] == [
        *("Orders", "Summary", "Load", "Load in percent"),
        *("orders (2)", "History (2)", "a-b", "A-B (2)"),
    ]
    listed = [[row["Machine"] for row in rows] for rows in list(sheets.values())[4:]]
    assert listed == [*([name] for name in names[:-1]), []]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as file:
        for name in file.namelist():
            ElementTree.fromstring(file.read(name))


def test_a_due_day_stays_that_day_and_the_last_days_are_summed(tmp_path, monkeypatch):
    monkeypatch.setattr(load, "LOAD", load.LoadParams(most_days=3))
    shop = gpushop.FlexibleJobShop([[{0: 6000.5}]], due=[1470], breaks=[[(30, 1470)]])
    sheets = written(plan_of(shop, ["makespan"]), tmp_path)
    assert sheets["Orders"][0]["Due"] == datetime(2026, 3, 2, 23, 59, 59)
    assert sheets["Orders"][0]["End"] == START + timedelta(minutes=7440.5)
    assert list(sheets["Load"][0].values())[-4:] == [0.5, "", 24, pytest.approx(4530.5 / 60)]
