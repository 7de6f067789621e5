"""What follows a plan's search: its risk, writing its files, and the page's frames in headless Chromium."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))

import browser
from common import best_times, show
from gpushop.io.options import ReadOptions
from gpushop.io.plant import load_plant
from gpushop.plan.planning import make_plan
from gpushop.report.plan import write_plan_page, write_plan_workbook
from gpushop.run.budget import Budget
from plan_quality import START, draw_workbook, save

FAMILIES = 8
SMOOTH, PROMPT = 1000 / 30, 100  # milliseconds: for a frame of a movement, and for the answer to a click
# Milliseconds from frame to frame, while each frame changes the view. None is shorter than 16.7.
FRAMES = """
  const opened = performance.now(), frames = {};
  const run = async (title, span, change) => {
    [gantt.left, frames[title]] = [0, []];
    zoomTo(span, 0);
    for (let count = 0, last = await frame(); count < 120; count++) {
      change(count);
      const now = await frame();
      frames[title].push(now - last);
      last = now;
    }
  };
  await run("dragging a week", 7 * 1440, () => shift(9));
  await run("dragging nearly all", 0.9 * wholeSpan(), (count) => shift(count % 40 < 20 ? 3 : -3));
  const spanAt = (count) => wholeSpan() * (1440 / wholeSpan()) ** (count / 119);
  await run("zooming from all to a day", Infinity, (count) => zoomTo(spanAt(count), 0.4));
  await run("clicking orders with all in view", Infinity, (count) => follow(13 * count));
  return { opened, frames };
"""


def planned(orders, folder):
    path = save(draw_workbook(0, orders, FAMILIES)[0], folder / "plant.xlsx")
    return make_plan(load_plant(path, ReadOptions(start=START)), budget=Budget(3), seed=0)


def risk(folder):
    plan = planned(1000, folder)
    calls = [lambda name=name: plan.result.risk(plan.point, backend=name) for name in ("cpu", "numpy")]
    on_cpu, on_numpy = best_times(*calls, seconds=5)
    show(
        "risk: 2,000 scenarios of 5,000 operations",
        f"{on_cpu:.2f} s; {on_numpy:.2f} s on numpy",
        "0.5 s",
        on_cpu < 0.5,
    )


def files(folder):
    plan = planned(2000, folder)
    for write, name in (write_plan_workbook, "plan.xlsx"), (write_plan_page, "report.html"):
        began = time.perf_counter()
        write(plan, folder / name)
        seconds, size = time.perf_counter() - began, (folder / name).stat().st_size
        print(f"{name} of 10,000 operations: {seconds:.1f} s, {size:,} bytes")
    seen = browser.seen_by(FRAMES, folder / "report.html")
    print(f"the page shows its plan after {seen['opened'] / 1000:.1f} s")
    for title, frames in seen["frames"].items():
        mean, slow, target = (
            np.mean(frames),
            np.quantile(frames, 0.95),
            PROMPT if "click" in title else SMOOTH,
        )
        show(
            f"frames, {title}",
            f"mean {mean:.0f} ms, 95% within {slow:.0f} ms",
            f"{target:.0f} ms",
            mean <= target,
        )


if __name__ == "__main__":
    if not browser.BROWSER:
        sys.exit("The page is timed in Chromium, which is not on the PATH. Install it first.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        risk(Path(name))
        files(Path(name))
