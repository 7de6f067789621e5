"""A plan's workbook and page name the real cause of lateness, and set its warnings apart from its notes."""

from python_calamine import CalamineWorkbook

import browser
from gpushop.plan.planning import make_plan
from gpushop.report.plan import page, write_plan_page, write_plan_workbook
from gpushop.run.budget import Budget
from workbooks import plant_of, small, table

BOOK = small(
    Orders="Order,Product,Quantity,Due,Customer\n"
    + "\n".join(
        f"{name},,{'' if name == 'cured' else 1},2026-03-02,Ltd"
        for name in ("down", "cured", "bought", "out1", "out2")
    ),
    Routings=table(
        "Order,Step,Machine,Fixed minutes,Wait after,Not before\n"
        "down,1,Drill,60,,\ncured,1,Oven,60,3000,\nbought,1,Saw,60,,\nbought,2,Saw,60,,2026-03-04 07:00\n"
        "out1,1,Plating,600,,\nout2,1,Plating,700,,"
    ),
    Machines="Machine,Calendar,Count\nDrill,Days,\nOven,Days,\nSaw,Days,\nPlating,,unlimited",
    Shifts="Calendar,Days,From,To\nDays,Mon-Fri,06:00,14:00",
    Downtime="Machine,From,To\nDrill,2026-03-02,2026-03-03",
)


def plan_in(folder):
    return make_plan(plant_of(BOOK, folder / "plant"), budget=Budget(generations=2), seed=0)


def test_the_workbook(tmp_path):
    write_plan_workbook(plan_in(tmp_path), tmp_path / "plan.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "plan.xlsx")
    titles, *rows = book.get_sheet_by_name("Orders").to_python()
    assert [(row[titles.index("Longest wait")], row[titles.index("Warnings")]) for row in rows[:3]] == [
        ("16 h while Drill is down", ""),
        ("50 h for the wait after step 1", "1 in Summary"),
        ("48 h for material", ""),
    ]
    remarks = [row[0] for row in book.get_sheet_by_name("Summary").to_python()[5:]]
    assert remarks[0] == "1 warning can change the dates of cured."
    assert remarks[1].startswith("Warning 1: Orders!C3") and remarks[-1].startswith("Note: Orders!E1")
    assert book.sheet_names[-4:] == ["Drill", "Oven", "Saw", "Plating"]
    assert [row[0] for row in book.get_sheet_by_name("Plating").to_python()] == ["Order", "out1", "out2"]


@browser.needed
def test_the_page(tmp_path):
    write_plan_page(plan_in(tmp_path), tmp_path / "report.html")
    script = """
      const pen = byId("gantt").getContext("2d");
      const colourAt = (time) => "#" + [...pen.getImageData(Math.floor(x(time)), 3, 1, 1).data]
        .slice(0, 3).map((byte) => byte.toString(16).padStart(2, "0")).join("");
      const colours = [colourAt(100), colourAt(700)];
      const stories = [0, 1, 2].map((j) => {
        follow(j);
        return byId("why").textContent.replaceAll("\\u00a0", " ");
      });
      return { colours, stories, off: data.off, rows: data.machines, ends: gantt.plan.jobs.map((job) => job.end),
        warnings: document.querySelector(".warnings[open]").textContent,
        notes: document.querySelector(".notes:not([open])").textContent };
    """
    seen = browser.seen_by(script, tmp_path / "report.html")
    assert seen["colours"] == [page.DOWN, seen["off"]]
    assert seen["rows"] == ["Drill", "Oven", "Saw", "Plating", "Plating", "Waiting"]
    assert seen["ends"] == [2940, 3060, 3000, 600, 700]
    down, cured, bought = seen["stories"]
    assert "Downtime16 h" in down and "of Drill" in down and "Off shift32 h" in down
    assert "Waiting after steps50 h" in cured and "Warning 1" in cured and "Warning" not in down
    assert "Waiting for material48 h" in bought
    assert "quantity is empty" in seen["warnings"] and "Customer" in seen["notes"]
