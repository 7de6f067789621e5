"""The text layouts of the public flow shop benchmarks. Each reader takes the lines of one instance."""

from collections.abc import Callable

import numpy as np

from ..shops.flow import FlowShop
from ..shops.hybrid import HybridFlowShop
from ..shops.shop import MAX_MACHINES, Shop
from .job_shops import is_flexible, job_shop, pair_routes, read_flexible, read_parallel
from .lines import Cursor


def _machine_rows(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    if cursor.rest and not cursor.rest[0].is_numeric:
        cursor.take(1, "text")  # Taillard's "processing times :"
    return FlowShop(cursor.table(m, n, "the times of a machine").T, name=name)


def _job_rows(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    return FlowShop(cursor.table(n, m, "the times of a job"), name=name)


def _reldue(cursor: Cursor, jobs: int) -> dict[str, np.ndarray | None]:
    """The block of release date, due date, an unused number and weight, where -1 means none."""
    if not cursor.rest or cursor.rest[0].words[0].lower() != "reldue":
        return {}
    cursor.take(1, "text")
    lines = cursor.rest
    release, due, _, weights = cursor.table(jobs, 4, "release, due date, -1, weight", signed=True).T
    for column, values in ((0, release), (3, weights)):
        for row in np.flatnonzero((values < 0) & (values != -1)).tolist():
            raise cursor.error(lines[row], f"{lines[row].words[column]} is negative", column)
    if (due == -1).any() and not (due == -1).all():
        raise cursor.error(lines[int(np.argmax(due == -1))], "this job has no due date, but others do", 1)
    return {
        "due": None if (due == -1).all() else due,
        "release": np.maximum(release, 0),
        "weights": np.where(weights == -1, 1, weights),
    }


def _pairs(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    lines, table = cursor.rest, cursor.table(n, 2 * m, "machine and time pairs of a job")
    routes, times = table[:, ::2], table[:, 1::2]
    machines = np.arange(m) + (routes.min() == 1)
    for row in np.flatnonzero((np.sort(routes, axis=1) != machines).any(axis=1)).tolist():
        raise cursor.error(
            lines[row], f"a job must visit each of the machines {machines[0]} to {machines[-1]} once"
        )
    if (routes != routes[0]).any():
        return job_shop(np.stack([routes - machines[0], times], axis=2), m, name=name, **_reldue(cursor, n))
    names = (routes[0] - machines[0] + 1).astype(int)
    return FlowShop(times, name=name, machine_names=names, **_reldue(cursor, n))  # type: ignore[arg-type]


def _routes(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    if m > MAX_MACHINES:
        raise cursor.error(cursor.lines[0], f"the limit is {MAX_MACHINES:,} machines")
    return job_shop(pair_routes(cursor, n, m), m, name=name, **_reldue(cursor, n))


def _are_routes(probe: Cursor, jobs: int, machines: int) -> bool:
    """Whether the lines are routes of several lengths. One or two odd ones among full routes are a fault."""
    widths = [len(line.words) for line in probe.rest[:jobs]]
    is_marked = probe.rest[0].words[-2:] == ["-1", "-1"]
    if not is_marked and (
        len(set(widths)) == 1 or (len(widths) > 4 and len(widths) - widths.count(2 * machines) <= 2)
    ):
        return False
    try:
        return bool(pair_routes(Cursor(probe.path, probe.rest), jobs, machines))
    except ValueError:
        return is_marked


def _liefooghe(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    cursor.table(1, 1, "the seed")
    due, times = [], []
    for _ in range(n):
        cursor.table(1, 1, "the index of a job")
        due.append(cursor.table(1, 1, "the due date of a job", signed=True).item())
        times.append(cursor.table(1, m, "the times of a job")[0])
    return FlowShop(times, due=due, name=name)


def _due_row(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    due = cursor.table(1, n, "the due dates", signed=True)[0]
    return FlowShop(cursor.table(n, m, "the times of a job"), due=due, name=name)


def _has_due_row(probe: Cursor, jobs: int, machines: int) -> bool:
    """With as many jobs as machines, the row could count a hybrid shop's machines, unless it is far too large."""
    lines = probe.rest
    if probe.position != 2 or len(lines) != jobs + 1 or len(lines[0].words) != jobs:
        return False
    if jobs != machines:
        return len(lines[1].words) == machines
    first, *times = (probe.numbers(line, signed=True).max() for line in lines)
    return first > max(jobs, *times)


def _flow_setups(cursor: Cursor, name: str) -> Shop:
    n, m = cursor.counts("jobs", "machines")
    times = cursor.table(n, m, "the times of a job")
    setups = cursor.table(m * n, n, "the setups after a job").reshape(m, n, n)
    return FlowShop(times, setups=setups, anticipatory=True, name=name)


def _hybrid(cursor: Cursor, name: str) -> Shop:
    n, stages = cursor.counts("jobs", "stages")
    machines = cursor.table(1, stages, "the machines of each stage")[0]
    return HybridFlowShop(cursor.table(n, stages, "the times of a job"), machines, name=name)


READERS: dict[str, Callable[[Cursor, str], Shop]] = {
    "taillard": _machine_rows,
    "pairs": _pairs,
    "reldue": _pairs,
    "liefooghe": _liefooghe,
    "due-row": _due_row,
    "flow-setups": _flow_setups,
    "hybrid": _hybrid,
    "fjsp": read_flexible,
    "routes": _routes,
    "parallel-setups": read_parallel,
    "job-rows": _job_rows,
    "machine-rows": _machine_rows,
}


def detect(cursor: Cursor) -> str:
    """The layout, from the header and the first rows. The reader then finds any fault further on."""
    probe, header = Cursor(cursor.path, cursor.lines), cursor.lines[0]
    n, m = probe.counts("jobs", "machines")
    if len(header.words) == 5:
        return "taillard"
    if any(line.words[0].upper() == "SSD" for line in probe.rest[n + 1 : n + 2]):
        return "parallel-setups"
    if len(header.words) == 3 and probe.rest:
        return "fjsp"
    if len(header.words) > 2 or not probe.rest:
        raise cursor.error(header, "expected the numbers of jobs and machines, and then the times")
    if _has_due_row(probe, n, m):
        return "due-row"
    widths = [len(line.words) for line in probe.rest]
    is_table = len(set(widths[:n])) == 1 and widths[0] in (m, n, 2 * m)
    if not all(is_flexible(probe, line) for line in probe.rest[:n]) and _are_routes(probe, n, m):
        return "routes"
    if sum(is_flexible(probe, line) for line in probe.rest[:3]) >= min(n, 3 if is_table else 1):
        return "fjsp"
    if probe.position == 2 and widths[:3] == [1, 1, 1] and (m > 1 or len(widths) == 3 * n + 1):
        return "liefooghe"
    if widths[0] == 2 * m and (n != 2 * m or len(widths) != m):
        return "pairs"
    if widths[0] == m and len(widths) == n + 1 and probe.position == 2:
        return "hybrid"
    if widths[0] == m and len(widths) >= 2 * n:
        return "flow-setups"
    if widths[0] == m == n > 1:
        raise cursor.error(
            header,
            f"a square table of {n} by {n} does not tell whether a row is a job or a machine. "
            "Pass --format job-rows or --format machine-rows",
        )
    if widths[0] in (m, n):
        return "job-rows" if widths[0] == m else "machine-rows"
    raise cursor.error(
        probe.rest[0],
        f"{n} jobs on {m} machines need rows of {m}, {n} or {2 * m} numbers, but this one has {widths[0]}",
    )
