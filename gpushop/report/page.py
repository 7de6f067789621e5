"""The report: one HTML page that needs no other file and no network."""

import base64
import zlib
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader

from ..io.files import PathLike, write_atomically
from ..run.result import Result
from ..shops.calendar import SECONDS
from ..shops.interface import data_of, describe, has_blocking, stages_of, ticks_per_unit
from ..version import __version__
from .timeline import BLOCKED_OPACITY, BREAK, COLOURS, LATE, Timeline, breaks_until, timeline, title

SCHEDULE_BYTES = 8_500_000  # beyond this, only some points get their schedule


def render(template: str, **values: Any) -> str:
    """Everything that a template shows is escaped."""
    environment = Environment(loader=PackageLoader("gpushop.report"), autoescape=True, trim_blocks=True)
    return environment.get_template(template).render(version=__version__, **values)


def _packed(*columns: np.ndarray) -> dict[str, Any]:
    """Columns of natural numbers, a byte at a time from the lowest, deflated. `unpack` in the script undoes it."""
    widths = [(int(column.max()).bit_length() + 7) // 8 for column in columns]
    planes = (
        column.astype("<u8").view(np.uint8).reshape(-1, 8).T[:w].tobytes()
        for column, w in zip(columns, widths, strict=True)
    )
    return {
        "rows": len(columns[0]),
        "widths": widths,
        "bytes": base64.b64encode(zlib.compress(b"".join(planes))).decode(),
    }


def _schedule(result: Result, line: Timeline) -> dict[str, Any]:
    """Idle gaps are mostly zero, and the page looks the durations up, so little is left to store."""
    free = np.where(np.diff(line.machine, prepend=-1) == 0, np.roll(line.end + line.blocked, 1), 0)
    own = np.zeros_like(line.job) if stages_of(result.shop) else line.end - line.start
    gaps = line.start - line.setup - free
    return _packed(line.job, line.operation, line.machine, gaps, line.setup, own, line.blocked)


def _schedules(result: Result) -> tuple[dict[int, dict[str, Any]], float]:
    """Those that fit the page, and their latest end.

    The recommended point and each objective's best come first, and then points spread over the front.
    """
    count, found, size, latest = len(result.front), dict[int, dict[str, Any]](), 0, 0
    spread = sorted(range(count), key=lambda point: f"{point:016b}"[::-1])
    for point in dict.fromkeys([result.compromise(), *result.front.argmin(axis=0).tolist(), *spread]):
        if found and size * (len(found) + 1) > SCHEDULE_BYTES * len(found):
            break
        line = timeline(result, point)
        found[point], latest = _schedule(result, line), max(latest, line.end.max())
        size += len(found[point]["bytes"]) + 80
    return found, latest / ticks_per_unit(result.shop)


def write_report(result: Result, path: PathLike) -> None:
    """Write the front, each point's Gantt chart and jobs, the convergence and the settings as one page."""
    shop, (schedules, latest) = result.shop, _schedules(result)
    data = {
        "objectives": [title(result, name) for name in result.objectives],
        "front": result.front.tolist(),
        "startFront": [] if result.start_front is None else result.start_front.tolist(),
        "recommended": result.compromise(),
        "history": result.history,
        "jobs": shop.job_names,
        "machines": shop.machine_names,
        "scale": ticks_per_unit(shop),
        "due": None if shop.due is None else shop.due.tolist(),
        "release": shop.release.tolist(),
        "weights": shop.weights.tolist(),
        "unit": shop.time_unit,
        "start": shop.start and shop.start.replace(tzinfo=None).isoformat(),
        "unitSeconds": SECONDS.get(shop.time_unit or ""),
        "times": _packed(data_of(shop).times.ravel()) if stages_of(shop) else None,
        "schedules": schedules,
        "breaks": breaks_until(shop, latest * 1.02).tolist(),
        "colours": COLOURS,
        "late": LATE,
        "off": BREAK,
        "blockedOpacity": BLOCKED_OPACITY,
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
