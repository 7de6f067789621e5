"""The report: one HTML page that needs no other file and no network."""

from typing import Any

from ..io.files import PathLike
from ..io.saving import write_atomically
from ..run.result import Result
from ..shops.interface import describe, has_blocking, ticks_per_unit
from .embedding import packed_schedule, points_by_interest, render, shop_for_charts
from .timeline import timeline, title

SCHEDULE_BYTES = 8_500_000  # beyond this, only some points get their schedule


def _schedules(result: Result) -> tuple[dict[int, dict[str, Any]], float]:
    """Those that fit the page, and their latest end."""
    found, size, latest = dict[int, dict[str, Any]](), 0, 0
    for point in points_by_interest(result, [result.compromise()]):
        if found and size * (len(found) + 1) > SCHEDULE_BYTES * len(found):
            break
        line = timeline(result, point)
        found[point], latest = packed_schedule(result.shop, line), max(latest, line.end.max())
        size += len(found[point]["bytes"]) + 80
    return found, latest / ticks_per_unit(result.shop)


def write_report(result: Result, path: PathLike) -> None:
    """Write the front, each point's Gantt chart and jobs, the convergence and the settings as one page."""
    shop, (schedules, latest) = result.shop, _schedules(result)
    data = shop_for_charts(shop, latest) | {
        "objectives": [title(result, name) for name in result.objectives],
        "front": result.front.tolist(),
        "startFront": [] if result.start_front is None else result.start_front.tolist(),
        "startName": "starting plan",
        "recommended": result.compromise(),
        "history": result.history,
        "schedules": schedules,
    }
    settings = {name.replace("_", " "): value for name, value in result.settings.items() if name != "params"}
    settings |= {"seed": result.seed, **result.settings.get("params", {})}
    outcome = {
        "ended by": result.stopped.replace("_", " "),
        "seconds": f"{result.seconds:.2f}",
        "generations run": f"{result.generations:,}",
        "schedules evaluated": f"{result.evaluations:,}",
        "lower bound of the makespan": result.lower_bound,
    }
    listed = {name: value for name, value in (settings | outcome).items() if value is not None}
    about = {"described": describe(shop), "has_blocking": has_blocking(shop)}
    write_atomically(path, render("report.html", result=result, data=data, settings=listed, **about))
