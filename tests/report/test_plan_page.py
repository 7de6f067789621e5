"""The page of a plan in headless Chromium. Each test does much, since the browser is slow to start."""

import re
from collections import Counter

import pytest

import browser
import cases
import gpushop
import plant_oracle
from finished_plans import TEXTS, plan_of, replanned
from gpushop.report.plan import write_plan_page

pytestmark = browser.needed
CAUSES = {
    "Work": "work",
    "Queueing": "queue",
    "Waiting for a tool": "tool",
    "Changeovers": "setup",
    "Waiting for parts": "parts",
    "Waiting after steps": "lag",
    "Off shift": "off_shift",
}
HELPERS = """
  const cells = (table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent));
  const colourAt = (time, machine, down = 0) => "#" + [...byId("gantt").getContext("2d")
    .getImageData(Math.floor(x(time)), middleOf(machine) + down, 1, 1).data].slice(0, 3)
    .map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const send = (kind, time, machine, more = {}) => {
    const { left, top } = byId("gantt").getBoundingClientRect();
    const place = { clientX: left + x(time), clientY: top + middleOf(machine), cancelable: true, ...more };
    byId("gantt").dispatchEvent(new (kind === "wheel" ? WheelEvent : PointerEvent)(kind, place));
  };
"""
EVERY_STORY = """
  const stories = {};
  for (const point of Object.keys(data.schedules)) {
    document.querySelector(`circle[data-point="${point}"]`).dispatchEvent(new Event("click"));
    await until(() => gantt.plan !== window.shown);
    window.shown = gantt.plan;
    stories[point] = data.jobs.map((name, j) => {
      document.querySelector(`#orders [data-job="${j}"]`).click();
      const rows = cells(byId("causes")).map(([title, time], at) => [byId("causes").rows[at].className, title, time]);
      const listed = document.querySelector("#orders .chosen").cells[0].textContent;
      return { rows, listed, text: byId("why").textContent };
    });
  }
  return { stories, marked: document.querySelectorAll("img, main b b, td b, #why i:not(:empty)").length,
    moves: cells(byId("moves")), shifts: cells(byId("shifts")), text: document.querySelector("main").innerText };
"""


def seen(script, plan, folder):
    write_plan_page(plan, folder / "report.html")
    return browser.seen_by(HELPERS + script, folder / "report.html")


def minutes(text):
    return sum(
        float(amount) * {"h": 60, "min": 1}[unit] for amount, unit in re.findall(r"([\d.]+)\s(h|min)", text)
    )


@pytest.mark.slow
def test_every_order_of_every_plan_tells_where_each_minute_goes(tmp_path):
    plan = replanned(plan_of(cases.plant(1, 9, 3), without_due=[2]))
    page, shop = seen("window.shown = gantt.plan;" + EVERY_STORY, plan, tmp_path), plan.result.shop
    assert not re.search(r"(src|href)=.?(http|//)", (tmp_path / "report.html").read_text("utf-8"))
    assert len(page["stories"]) == len(plan.result.front) > 1
    told = set()
    for point, stories in page["stories"].items():
        solution = plan.result.solution(int(point))
        oracle = plant_oracle.follow(shop, solution["machines"] + solution["operations"])
        for job, story in enumerate(stories):
            expected, queues, end = Counter(), Counter(), oracle.ends(job)[-1]
            for _, step, machine, *_ in (row for row in oracle.rows if row[0] == job):
                expected += (own := plant_oracle.minutes_of(oracle, job, step))
                queues[f"at {shop.machine_names[machine]}"] += own["queue"]
            rows = {
                kind: {title: minutes(text) for own, title, text in story["rows"] if own == kind}
                for kind in ("cause", "detail", "total")
            }
            assert {CAUSES[title]: amount for title, amount in rows["cause"].items()} == expected
            assert {title: own for title, own in rows["detail"].items() if title.startswith("at ")} == +queues
            assert sum(own for title, own in rows["detail"].items() if "=tool" in title) == expected["tool"]
            assert list(rows["total"].values()) == [end - shop.release[job]]
            assert ("Why it is late" in story["text"]) == (end > shop.due[job])
            assert story["listed"] == shop.job_names[job] and story["listed"] in story["text"]
            told |= set(expected)
    assert told == set(CAUSES.values())
    assert page["marked"] == 0 and f"Dropped: {TEXTS[1]}" in page["text"]
    assert [row[:3] for row in page["moves"][1:]] == [[shop.job_names[1], "10", "=1+1, Sun 1 Mar 22:30"]]
    assert [(row[0], minutes(row[3])) for row in page["shifts"][1:]] == [(shop.job_names[1], 90)]


def test_the_chart_shades_breaks_draws_changeovers_and_lights_an_order(tmp_path):
    shop = gpushop.FlexibleJobShop(
        [[{0: 600}, {1: 300}], [{0: 400.5}], [{1: 100}]],
        due=[100, 9000, 1450],
        setups=[[[0, 200, 0]] * 3, [[0] * 3] * 3],
        breaks=[[(200, 500)], []],
        pinned=[[(0, 0), (1, 0)], [(0, 1), (2, 0)]],
    )
    script = """
      const places = [[20, 0, -6], [920, 1, -6], [1120, 0, -6], [300, 0, -6], [1000, 0]];
      const colours = () => places.map((at) => colourAt(...at));
      const before = colours();
      send("click", 1000, 1);
      const lit = colours(), verdict = document.querySelector(".verdict").textContent;
      send("pointermove", 1300, 0);
      const tip = byId("tip").textContent;
      dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
      const after = colours(), pointed = x(700);
      send("wheel", 700, 0, { ctrlKey: true, deltaY: -500 });
      await frame();
      const zoom = [wholeSpan() / gantt.span, x(700) - pointed], left = gantt.left;
      send("pointerdown", 700, 0), send("pointermove", 650, 0, { buttons: 1 }), send("click", 650, 0);
      await frame();
      const names = () => column(cells(byId("orders")), 0).slice(1).map((name) => +name.at(-1)), lists = [names()];
      [...byId("orders").rows[0].cells].find((cell) => cell.textContent === "Ends").click();
      [...byId("orders").rows[0].cells].find((cell) => cell.textContent === "Ends").click();
      lists.push(names());
      byId("search").value = "@sum";
      byId("search").dispatchEvent(new Event("input"));
      const seconds = (tiers) => tiers.map(([, { start, labels }]) => [start, labels[0]]);
      const axes = [1, 14, 100, 800].map((days) => seconds(axisPeriods(0, days * 1440, 1000)));
      return { before, lit, after, verdict, tip, zoom, dragged: [gantt.left - left, gantt.followed], axes,
        lists: [...lists, names()], palette: [data.colours[0], data.colours[0], data.colours[1], data.off, SETUP] };
    """
    page = seen(script, plan_of(shop, ["total_tardiness"]), tmp_path)
    assert page["before"] == page["after"] == page["palette"]
    assert [a == b for a, b in zip(page["lit"], page["before"], strict=True)] == [
        True,
        True,
        False,
        True,
        False,
    ]
    assert page["verdict"].endswith("it cannot end before Mon 2 Mar 19:30.")
    assert "after a changeover of 3 h 20 min to <i>family" in page["tip"].replace("\xa0", " ")
    assert page["zoom"] == [pytest.approx(4), pytest.approx(0, abs=4)]
    assert page["dragged"] == pytest.approx([50, -1], abs=0.9)
    assert page["lists"] == [[0, 2, 1], [1, 2, 0], [2]]
    assert page["axes"] == [
        [[30, "Mon 2 Mar"], [30, "00:00"]],
        [[30, "Week 10, 2 Mar"], [30, "Mon 2"]],
        [[30 + 30 * 1440, "Apr 2026"], [30, "Week 10"]],
        [[30 + 305 * 1440, "2027"], [30 + 30 * 1440, "Apr"]],
    ]


@pytest.mark.slow
def test_a_plant_without_due_dates_or_rules_but_with_200_machines(tmp_path):
    """The rows far below are drawn once they come into view."""
    script = """
      send("click", 1, 0);
      scrollTo(0, 199 * ROW);
      await until(() => colourAt(7, 199, -4) === data.colours[0]);
      return { titles: cells(byId("orders"))[0], why: byId("why").innerText, cards: byId("cards").innerText };
    """
    page = seen(
        script, plan_of(gpushop.FlexibleJobShop([[{0: 5}, {1: 0}, {199: 5}]]), ["makespan"]), tmp_path
    )
    assert page["titles"] == [
        "Order",
        "Product",
        "Quantity",
        "Ends",
        "Warnings",
        "=Customer",
        "Price",
        "Delivery",
    ]
    assert "Where its time goes" in page["why"] and "Sun 1 Mar 23:40" in page["cards"]
    assert not re.search("NaN|undefined|late", page["why"] + page["cards"])
