"""The page in headless Chromium, the plots and the exports. Names stay text in all of them."""

import csv
import dataclasses
import html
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
@pytest.mark.parametrize("shop, count", [*zip(SHOPS, (2, 4, 3, 2), strict=True), (SHOPS[0], 1)], ids=repr)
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


def test_200_points_of_500x20_all_fit_in_10_mb(tmp_path):
    result = gpushop.solve(cases.flow_shop(0, 500, 20), evaluations=1)
    front, orders = np.c_[np.arange(200), 200 - np.arange(200)], cases.orders(0, 200, 500)
    gpushop.write_report(dataclasses.replace(result, front=front, _solutions=orders), tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text()
    assert len(page) < 10_000_000
    assert len(json.loads(re.search(r'application/json">(.*?)</script>', page)[1])["schedules"]) == 200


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


def test_the_terminal_shows_names_as_they_are(command, tmp_path):
    (tmp_path / "a.csv").write_text("job,[red]m\n[bold]x[/],1\n:smile:,2\n")
    _, out, err = command("solve", tmp_path / "a.csv")
    assert "[bold]x[/] :smile:" in out and "[red]m" in err
