"""The page in headless Chromium, the plots and the exports. Names stay text in all of them."""

import csv
import dataclasses
import html
import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import browser
import cases
import gpushop
from gpushop.shops.interface import rebuilt

NAMES = ["</script><img src=x onerror=alert(1)>", "=1+1", "[bold]x[/]", "$\\frac$", "Tür"]
SHOPS = [
    rebuilt(
        cases.flow_shop(4, 5, 3, setups="anticipatory", release=True), job_names=NAMES, name="<b>plant</b>"
    ),
    rebuilt(cases.hybrid_shop(4, 5, 3, setups="waiting"), job_names=NAMES, release=[0.25] * 5),
    rebuilt(cases.flexible_shop(4, 5, 3), job_names=NAMES),
    rebuilt(cases.plant(4, 5, 3), job_names=NAMES),
]
# Clicks the last point, and returns what the page then shows.
PROBE = """
  const last = data.front.length - 1;
  document.querySelector(`circle[data-point="${last}"]`)?.dispatchEvent(new Event("click"));
  await until(() => byId("plan").textContent.startsWith(`Plan ${last + 1}`));
  const pixels = byId("gantt").getContext("2d").getImageData(200, 0, 900, 60).data;
  return {
    images: document.images.length, drawn: pixels.some((value) => value < 128),
    panels: byId("front")?.children.length ?? 0,
    jobs: [...byId("jobs").tBodies[0].rows].map((row) => [row.cells[0].textContent, row.className]),
    operations: gantt.plan.operations.map((o) => [o.job.j, o.machine, o.start, o.end]),
    blocked: gantt.plan.operations.filter((o) => o.leaves > o.end).map((o) => [o.job.j, o.machine, o.leaves]),
  };"""


@browser.needed
@pytest.mark.parametrize(
    "shop, count",
    [
        pytest.param(shop, count, marks=[pytest.mark.slow] * (shop is not SHOPS[-1]))
        for shop, count in [*zip(SHOPS, (2, 4, 3, 2), strict=True), (SHOPS[0], 1)]
    ],
    ids=repr,
)
def test_a_click_on_a_point_shows_its_schedule(shop, count, tmp_path):
    names = ["makespan", "total_tardiness", "total_flow_time", "max_earliness_tardiness"][:count]
    result = gpushop.solve(shop, names, generations=20, seed=0)
    gpushop.write_report(result, tmp_path / "a.html")
    assert not re.search(r"(src|href)=.?(http|//)", (tmp_path / "a.html").read_text())
    seen, schedule = browser.seen_by(PROBE, tmp_path / "a.html"), result.schedule(-1)
    assert (seen["images"], seen["drawn"], seen["panels"]) == (0, True, count * (count - 1) // 2)
    assert sorted(map(tuple, seen["operations"])) == sorted(
        schedule[["job", "machine", "start", "end"]].tolist()
    )
    ends = [schedule["end"][schedule["job"] == job].max(initial=shop.release[job]) for job in range(5)]
    assert dict(seen["jobs"]) == {
        name: "late" * bool(end > due) for name, end, due in zip(NAMES, ends, shop.due, strict=True)
    }


@pytest.mark.slow
@browser.needed
def test_charts_show_blocked_time(tmp_path):
    shop = gpushop.FlowShop([[1, 5], [2, 4], [3, 1]], release=[0, 1, 2], name="line", transfer="blocking")
    result = gpushop.solve(shop, ["makespan"], backend="numpy")
    gpushop.write_report(result, tmp_path / "a.html")
    seen, schedule = browser.seen_by(PROBE, tmp_path / "a.html"), result.schedule(0)
    assert seen["blocked"] == [[1, 0, 6], [2, 0, 10]]
    assert sorted(map(tuple, seen["operations"])) == sorted(
        schedule[["job", "machine", "start", "end"]].tolist()
    )
    axes = gpushop.plot_gantt(result).axes[0]
    assert axes.get_title().startswith("line blocking")
    assert [bar.get_extents().intervalx.tolist() for bar in axes.collections[2].get_paths()] == [
        [3, 6],
        [9, 10],
    ]


@pytest.mark.slow
def test_200_points_of_500x20_all_fit_in_10_mb(tmp_path):
    result = gpushop.solve(cases.flow_shop(0, 500, 20), evaluations=1)
    front, orders = np.c_[np.arange(200), 200 - np.arange(200)], cases.orders(0, 200, 500)
    gpushop.write_report(dataclasses.replace(result, front=front, _solutions=orders), tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text()
    assert len(page) < 10_000_000
    assert len(json.loads(re.search(r'application/json">(.*?)</script>', page)[1])["schedules"]) == 200


@pytest.mark.slow
@pytest.mark.parametrize("shop", SHOPS, ids=repr)
def test_plots_from_the_command_line(command, shop, tmp_path):
    gpushop.solve(shop, generations=5, seed=0).save(tmp_path / "a.json")
    for arguments in [], ["--output", tmp_path / "a.png"], ["--output", tmp_path / "a.svg", "--point", 1]:
        assert command("report", tmp_path / "a.json", *arguments)[0] == 0
    assert html.escape(shop.name) in (tmp_path / "a.html").read_text()
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


def test_exports_keep_names_as_text_and_add_calendar_times(tmp_path):
    result = gpushop.solve(rebuilt(SHOPS[0], start="2026-03-02T06:00", time_unit="hours"))
    for name in "a.csv", "a.xlsx":
        gpushop.export(result, tmp_path / name)
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert {row[0] for row in rows[1:]} == {name.replace("=1", "'=1") for name in NAMES}
    assert np.datetime64(rows[-1][-1]) == np.datetime64("2026-03-02T06:00") + np.timedelta64(
        int(rows[-1][4]), "h"
    )
    book = CalamineWorkbook.from_path(tmp_path / "a.xlsx")
    assert {row[0] for row in book.get_sheet_by_name("Jobs").to_python()[1:]} == set(NAMES)
    ends = [row[4] for row in book.get_sheet_by_name("Schedule").to_python()[1:]]
    assert max(ends) == result.front[result.compromise(), 0]


@pytest.mark.parametrize("name", ["x;=1+1;", 'x;"=1+1";', "x; @A1", "x\t-1+1", "x\n+1", "\r=1", " =1", "a;b"])
def test_no_list_separator_makes_a_formula_of_a_name(name, tmp_path):
    """LibreOffice cuts such a line at a semicolon even within quotation marks."""
    shop = gpushop.FlowShop([[1], [2]], job_names=["B", name], machine_names=[name])
    gpushop.export(gpushop.solve(shop, ["total_flow_time"]), tmp_path / "a.csv")
    text = (tmp_path / "a.csv").read_bytes().decode()
    assert not [piece for piece in re.split("[,;\t\r\n]", text) if re.match('[ "]*[=+@-]', piece)]
    rows = list(csv.reader(io.StringIO(text, newline="")))
    assert [rows[2][column].replace("'", "") for column in (0, 2)] == [shop.job_names[1]] * 2


def test_an_export_with_defused_names_serves_as_a_start(tmp_path):
    shop = gpushop.FlowShop([[3], [2], [1]], job_names=["x;=1+1;", "=2", "it's"])
    result = gpushop.solve(shop, ["total_flow_time"])
    gpushop.export(result, tmp_path / "a.csv")
    assert '"x;\'=1+1;"' in (tmp_path / "a.csv").read_text()
    again = gpushop.solve(shop, ["total_flow_time"], start_from=tmp_path / "a.csv")
    assert again.start_front.tolist() == result.front.tolist()


def test_a_name_that_looks_like_markup_stays_text_in_a_workbook(tmp_path):
    names = ["<r>a&b</r>", "<r><t>x</t></r>", "_x0041_"]
    gpushop.export(gpushop.solve(gpushop.FlowShop([[1]] * 3, job_names=names)), tmp_path / "a.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("Jobs").to_python()
    assert {row[0] for row in rows[1:]} == set(names)


FAR = {"due": [5, 10**9], "job_names": "AB", "time_unit": "days", "start": "2026-03-02"}


def test_dates_after_the_year_9999_are_left_empty_with_a_notice(tmp_path, caplog):
    result = gpushop.solve(gpushop.FlowShop([[1], [3_000_000]], **FAR), ["total_flow_time"], backend="numpy")
    for name in "a.csv", "a.xlsx":
        gpushop.export(result, tmp_path / name)
    assert (tmp_path / "a.csv").read_text().splitlines()[-1] == "B,1,1,1,3000001,2026-03-03 00:00:00,"
    sheet = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("Schedule")
    assert sheet.to_python()[-1][4::2] == [3_000_001, ""]
    assert (
        caplog.text.count("after the year 9999 are left empty: in 1 of the rows, first of all for job B") == 2
    )


@pytest.mark.slow
@browser.needed
@pytest.mark.parametrize("days", [2, 10**9], ids=["a due date", "an end"])
def test_the_page_shows_times_after_the_year_9999_as_numbers(days, tmp_path):
    gpushop.write_report(gpushop.solve(gpushop.FlowShop([[1], [days]], **FAR)), tmp_path / "a.html")
    assert (
        "1,000,000,000"
        in browser.seen_by('return { text: byId("jobs").textContent };', tmp_path / "a.html")["text"]
    )


def test_the_terminal_shows_names_as_they_are(command, tmp_path):
    (tmp_path / "a.csv").write_text("job,[red]m\n[bold]x[/],1\n:smile:,2\n")
    _, out, err = command("solve", tmp_path / "a.csv")
    assert "[bold]x[/] :smile:" in out and "[red]m" in err
