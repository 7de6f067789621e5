"""What every page holds of a result, in the form in which its scripts read it."""

import base64
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader

from ..run.result import Result
from ..shops.calendar import SECONDS, moment_after
from ..shops.interface import data_of, parts_of, stages_of, ticks_per_unit
from ..shops.shop import Shop
from ..version import __version__
from .timeline import BLOCKED_OPACITY, BREAK, COLOURS, LATE, Timeline, breaks_until

SHARED_SCRIPTS = [
    "charts.js",
    "schedules.js",
    "time_axis.js",
    "gantt.js",
    "gantt_rows.js",
    "gantt_controls.js",
    "front.js",
]
CHART_SPAN = 1.02  # of the latest end, which leaves a margin


def render(template: str, **values: Any) -> str:
    """Everything that a template shows is escaped."""
    environment = Environment(loader=PackageLoader("gpushop.report"), autoescape=True, trim_blocks=True)
    return environment.get_template(template).render(
        version=__version__, shared_scripts=SHARED_SCRIPTS, **values
    )


def packed(*columns: np.ndarray) -> dict[str, Any]:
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


def packed_schedule(shop: Shop, line: Timeline) -> dict[str, Any]:
    """Idle gaps are mostly zero, and the page looks the durations up, so little is left to store."""
    free = np.where(np.diff(line.machine, prepend=-1) == 0, np.roll(line.end + line.blocked, 1), 0)
    own = np.zeros_like(line.job) if stages_of(shop) else line.end - line.start
    gaps = line.start - line.setup - free
    return packed(line.job, line.operation, line.machine, gaps, line.setup, own, line.blocked)


def points_by_interest(result: Result, first: Iterable[int]) -> Iterator[int]:
    """These and each objective's best, and then the others, spread ever more finely over the front."""
    spread = sorted(range(len(result.front)), key=lambda point: f"{point:016b}"[::-1])
    return iter(dict.fromkeys([*first, *result.front.argmin(axis=0).tolist(), *spread]))


def shop_for_charts(shop: Shop, latest: float) -> dict[str, Any]:
    """For schedules that end by then, in the user's units."""
    parts, unit_seconds = parts_of(shop), SECONDS.get(shop.time_unit or "", 0)
    # Schedules that pass the year 9999 are shown in the shop's own units.
    start = shop.start if shop.start and moment_after(shop.start, latest * unit_seconds) else None
    return {
        "jobs": shop.job_names,
        "machines": shop.machine_names,
        "scale": ticks_per_unit(shop),
        "due": None if shop.due is None else shop.due.tolist(),
        "release": shop.release.tolist(),
        "weights": shop.weights.tolist(),
        "parts": parts.tolist() if len(parts.values) else None,
        "unit": shop.time_unit,
        "start": start and start.replace(tzinfo=None).isoformat(),
        "unitSeconds": unit_seconds or None,
        "times": packed(data_of(shop).times.ravel()) if stages_of(shop) else None,
        "breaks": breaks_until(shop, latest * CHART_SPAN).tolist(),
        "chartSpan": CHART_SPAN,
        "colours": COLOURS,
        "late": LATE,
        "off": BREAK,
        "blockedOpacity": BLOCKED_OPACITY,
    }
