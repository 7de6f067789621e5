"""The text layouts of job shops, flexible ones and parallel machines."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...shops.flexible import FlexibleJobShop
from ...shops.flow import FlowShop
from ...shops.shop import Shop
from ..routes import without_barred
from .dates import reldue, stands_out
from .flow_shops import job_matrix
from .lines import Cursor, Line


def _route(cursor: Cursor, line: Line) -> list[dict[int, float]]:
    """The number of operations, then for each its number of machines and as many pairs of machine and time."""
    numbers, at, route = cursor.numbers(line).tolist(), 0, []

    def whole(what: str, least: int) -> int:
        nonlocal at
        if at >= len(numbers):
            raise cursor.error(line, f"the line ends where {what} should follow")
        if numbers[at] % 1 or numbers[at] < least:
            raise cursor.error(line, f"expected {what}, found {line.words[at]}", at)
        at += 1
        return int(numbers[at - 1])

    for _ in range(whole("the number of operations", 1)):
        options: dict[int, float] = {}
        for _ in range(whole("an operation's number of machines", 1)):
            machine = whole("a machine", 0)
            if at == len(numbers) or machine in options:
                raise cursor.error(line, f"machine {machine} needs exactly one time in an operation", at - 1)
            options[machine], at = numbers[at], at + 1
        route.append(options)
    if at < len(numbers):
        raise cursor.error(line, f"the job's {len(route)} operations are complete before this number", at)
    return route


def flexible(cursor: Cursor) -> Shop:
    """Machines count from 1, unless some operation names machine 0."""
    has_mean = len(cursor.lines[0].words) == 3
    n, m = cursor.header(
        further="the mean number of alternatives follows from the jobs" if has_mean else None
    )
    lines = cursor.rest
    jobs = [_route(cursor, line) for line in cursor.take(n, "the operations of a job")]
    base = min(1, *(min(options) for route in jobs for options in route))
    for line, route in zip(lines, jobs, strict=False):
        if (highest := max(map(max, route))) >= m + base:
            raise cursor.error(line, f"there is no machine {highest}: they are {base} to {m - 1 + base}")
    jobs = [
        [{machine - base: time for machine, time in options.items()} for options in route] for route in jobs
    ]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, m + 1), **_setups(cursor, jobs, m))


def _setups(cursor: Cursor, jobs: list[Any], machines: int) -> dict[str, Any]:
    """If more lines follow: for each machine, a matrix of anticipatory setups over all operations or all jobs."""
    firsts = np.cumsum([0, *map(len, jobs)]).tolist()
    size = len(cursor.rest[0].words) if cursor.rest else 0
    if size not in (firsts[-1], len(jobs)) or len(cursor.rest) < size:
        return {}
    what = "an operation" if size == firsts[-1] else "a job"
    setups = cursor.table(machines * size, size, f"the setups after {what}").reshape(machines, size, size)
    families = [range(first, stop) for first, stop in pairwise(firsts)] if size == firsts[-1] else None
    cursor.page.remark("the setups are anticipatory")
    return {"families": families, "setups": setups, "anticipatory": True}


def _from_zero(
    cursor: Cursor, lines: Sequence[Line], routes: list[np.ndarray], machines: int
) -> list[np.ndarray]:
    """Each route has rows of machine and time. Machines count from 1, unless one is 0."""
    base = min(1, *(route[:, 0].min() for route in routes))
    for line, route in zip(lines, routes, strict=False):
        for machine in route[(route[:, 0] % 1 != 0) | (route[:, 0] >= machines + base), 0][:1].tolist():
            cause = f"there is no machine {machine:g}: they are {base:.0f} to {machines - 1 + base:.0f}"
            raise cursor.error(line, cause)
    return [route - [base, 0] for route in routes]


def _uses_machine_zero(lines: Sequence[Line]) -> bool:
    pairs = (pair for line in lines for pair in zip(line.words[::2], line.words[1::2], strict=False))
    return any(machine == "0" != time for machine, time in pairs)


def _pair_routes(cursor: Cursor, jobs: int, machines: int) -> list[np.ndarray]:
    """A line may end in pairs of -1, or of 0 where there is no work on a machine 0."""
    lines, routes = cursor.rest, []
    has_zero = _uses_machine_zero(lines[:jobs])
    for line in cursor.take(jobs, "the machines and times of a job"):
        words = list(line.words)
        while words[-2:] == ["-1", "-1"] or (words[-2:] == ["0", "0"] and not has_zero):
            del words[-2:]
        if not words or len(words) % 2:
            raise cursor.error(line, f"expected pairs of machine and time, found {len(words)} numbers")
        routes.append(cursor.numbers(line._replace(words=words)).reshape(-1, 2))
    return _from_zero(cursor, lines, routes, machines)


def _job_shop(cursor: Cursor, routes: Iterable[np.ndarray], machines: int, **arguments: Any) -> Shop:
    jobs = [[{int(k): time} for k, time in route.tolist()] for route in routes]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, machines + 1), **arguments)


def _full_routes(cursor: Cursor, routes: np.ndarray, times: np.ndarray, **arguments: Any) -> Shop:
    """Each row of `routes` has all machines, from 0. Equal rows make a flow shop."""
    if (routes != routes[0]).any():
        return _job_shop(cursor, np.stack([routes, times], axis=2), routes.shape[1], **arguments)
    return cursor.build(FlowShop, times=times, machine_names=(routes[0] + 1).astype(int), **arguments)


def _revisiting(routes: np.ndarray) -> list[int]:
    """The rows that do not have each machine once."""
    machines = np.arange(routes.shape[1]) + (routes.min() == 1)
    return np.flatnonzero((np.sort(routes, axis=1) != machines).any(axis=1)).tolist()


def pairs(cursor: Cursor) -> Shop:
    n, m = cursor.loose_header()
    lines, table = cursor.rest, cursor.table(n, 2 * m, "machine and time pairs of a job")
    routes, times = table[:, ::2], table[:, 1::2]
    if len(_revisiting(routes)) == n > 1 < m and not _revisiting(times):
        routes, times = times, routes
        cursor.page.guess("took the second number of each pair for the machine, as only those can be")
    base = int(routes.min() == 1)
    for row in _revisiting(routes):
        cause = f"a job must visit each of the machines {base} to {m - 1 + base} once"
        raise cursor.error(lines[row], f"{cause}. If it need not, pass --format routes")
    return _full_routes(cursor, routes - base, times, **reldue(cursor, n))


def pairs_and_due(cursor: Cursor) -> Shop:
    n, m = cursor.header()
    lines, table = cursor.rest, cursor.table(n, 2 * m + 1, "the pairs and the due date of a job")
    is_first = bool(_revisiting(table[:, :-1:2]))
    due, table = (table[:, 0], table[:, 1:]) if is_first else (table[:, -1], table[:, :-1])
    routes, times = table[:, ::2], table[:, 1::2]
    for row in _revisiting(routes):
        raise cursor.error(lines[row], "a job must visit each machine once")
    if not stands_out(due, times.max(), 0):
        cursor.doubt(lines[0], "the number beside the pairs is too small for a due date")
    cursor.guess(f"took the {'first' if is_first else 'last'} number of each row for the job's due date")
    return _full_routes(cursor, routes - routes.min(), times, due=due)


def routes(cursor: Cursor) -> Shop:
    """One or two odd routes among full ones may be a fault of the file."""
    n, m = cursor.header()
    lines, found = cursor.rest, _pair_routes(cursor, n, m)
    odd = [line for line, route in zip(lines, found, strict=False) if sorted(route[:, 0]) != list(range(m))]
    is_padded = any(len(line.words) > route.size for line, route in zip(lines, found, strict=False))
    if not is_padded:
        if len(odd) < 2 and all(len(route) == m for route in found):
            cursor.doubt(lines[0], "these routes are those of the layout pairs")
        elif len(odd) <= 2 < n - len(odd):
            cursor.guess(
                f"the job of line {odd[0].number} does not visit each machine once, as most do. Is the line whole?"
            )
    return _job_shop(cursor, found, m, **reldue(cursor, n))


def _counted(cursor: Cursor, leading: int) -> tuple[np.ndarray, list[np.ndarray], int]:
    """Each line has so many leading numbers, the number of operations, and their pairs."""
    n, m = cursor.header()
    lines, heads, found = cursor.rest, [], []
    for line in cursor.take(n, "the machines and times of a job"):
        numbers = cursor.numbers(line)
        if (
            len(numbers) < leading + 3
            or len(numbers) != leading + 1 + 2 * numbers[leading]
            or numbers[leading] % 1
        ):
            raise cursor.error(
                line, "expected a number of operations, and as many pairs of machine and time", leading
            )
        heads.append(numbers[:leading])
        found.append(numbers[leading + 1 :].reshape(-1, 2))
    return np.array(heads), _from_zero(cursor, lines, found, m), m


def counted_routes(cursor: Cursor) -> Shop:
    _, found, machines = _counted(cursor, 0)
    return _job_shop(cursor, found, machines)


def dated_routes(cursor: Cursor) -> Shop:
    heads, found, machines = _counted(cursor, 3)
    release, due, weights = heads.T
    if (release > due).any() or weights.mean() > due.mean():
        cursor.doubt(
            cursor.lines[-1], "the first three numbers of a job are no release date, due date and weight"
        )
    cursor.guess("took the first three numbers of each job for its release date, due date and weight")
    return _job_shop(cursor, found, machines, release=release, due=due, weights=weights)


def two_matrices(cursor: Cursor) -> Shop:
    """One of times and one of machines, in either order. Both have a row for each job, or a column."""
    n, m = cursor.header()
    is_turned = bool(cursor.rest) and len(cursor.rest[0].words) == n != m
    lines, shape = cursor.rest, (m, n) if is_turned else (n, m)
    both = [cursor.table(*shape, f"the {which} matrix") for which in ("first", "second")]
    turns = [np.concatenate(both)[first::2] for first in (0, 1)]
    if not is_turned and all(map(_revisiting, both)) and not all(map(_revisiting, turns)):
        both = turns
        cursor.page.remark("the rows of the two matrices take turns")
    times, machines = (matrix.T if is_turned else matrix for matrix in both)
    is_swapped = (len(_revisiting(times)), times.max()) < (len(_revisiting(machines)), machines.max())
    if is_swapped:
        times, machines = machines, times
    cursor.page.remark(f"the {'first' if is_swapped else 'second'} matrix has the machines of the steps")
    if not _revisiting(times):
        cursor.guess("took the first matrix for the times, though it looks like machines too")
    if not _revisiting(machines):
        return _full_routes(cursor, machines - machines.min(), times)
    if n == m and not _revisiting(machines.T):
        return _full_routes(cursor, machines.T - machines.min(), times.T)
    own_lines = lines[0 if is_swapped else shape[0] :]
    found = _from_zero(
        cursor, [own_lines[0]] * n if is_turned else own_lines, list(np.stack([machines, times], axis=2)), m
    )
    cursor.guess("took one matrix for machine numbers, though some jobs do not visit each machine once")
    return _job_shop(cursor, found, m)


def _choices(cursor: Cursor, lines: Sequence[Line], times: np.ndarray) -> list[dict[int, float]]:
    """For each row of a matrix by machines."""
    rows = without_barred(times, cursor.page).tolist()
    choices = [{k: time for k, time in enumerate(row) if time == time} for row in rows]
    if {} in choices:
        raise cursor.error(
            lines[min(choices.index({}), len(lines) - 1)], "no machine has a time for this operation"
        )
    return choices


def operation_matrix(cursor: Cursor) -> Shop:
    """The operations of each job are counted on one line, or on a line above the job's rows."""
    n, m = cursor.header()
    is_listed = bool(cursor.rest) and len(cursor.rest[0].words) == n
    counts, lines, lengths = list[float](), list[Line](), []
    for job in range(n):
        if job == len(counts):
            counts += cursor.table(1, n if is_listed else 1, "the numbers of operations")[0].tolist()
        if counts[job] % 1 or counts[job] < 1:
            raise cursor.error(
                cursor.lines[cursor.position - 1], f"{counts[job]:g} is no number of operations"
            )
        lengths.append(int(counts[job]))
        lines += cursor.rows(lengths[-1], m, "the times of an operation")
    cells = [
        line._replace(words=["0" if word.lower() in ("-", "x", "inf") else word for word in line.words])
        for line in lines
    ]
    choices = _choices(cursor, lines, np.array([cursor.numbers(line, signed=True) for line in cells]))
    jobs = [choices[first:stop] for first, stop in pairwise(np.cumsum([0, *lengths]).tolist())]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, m + 1))


def parallel(cursor: Cursor) -> Shop:
    """A matrix of unrelated parallel machines, or pairs. Only the user can tell it from a flow shop."""
    probe = Cursor(cursor.path, cursor.lines, is_stated=True)
    n, m = probe.header()
    widths = [len(line.words) for line in probe.rest]
    if widths[:2] == [1, 2 * m] or (widths[:1] == [2 * m] and len(widths) == n):
        return parallel_setups(cursor)
    if widths[:1] == [n] != [m]:
        cursor.header()
        times = cursor.table(m, n, "the times of a machine").T
    else:
        times = job_matrix(cursor)
    if n == m > 1:
        cursor.page.guess("took each row for a job, and each column for a machine")
    jobs = [[options] for options in _choices(cursor, probe.rest, times)]
    return cursor.build(FlexibleJobShop, jobs=jobs, machine_names=range(1, m + 1))


def parallel_setups(cursor: Cursor) -> Shop:
    """Unrelated parallel machines: a row of machine and time pairs for each job, then each machine's setups."""
    n, m = cursor.header(further="a parallel shop has one stage")
    if not cursor.is_stated or (cursor.rest and len(cursor.rest[0].words) == 1):
        cursor.skip("the repeated number of machines")
    lines, found = cursor.rest, _pair_routes(cursor, n, m)
    jobs = [[{int(k): time for k, time in route.tolist()}] for route in found]
    for line, route, (options,) in zip(lines, found, jobs, strict=False):
        if len(options) < len(route):
            raise cursor.error(line, "a job needs exactly one time on a machine")
    setups = []
    for title in ("SSD", *(f"M{k}" for k in range(m))) if cursor.rest or not cursor.is_stated else ():
        for line in cursor.take(1, "the titles of the setups"):
            if [word.upper() for word in line.words] != [title]:
                raise cursor.error(line, f"expected the title {title}")
        if title != "SSD":
            setups.append(cursor.table(n, n, "the setups after a job"))
    return cursor.build(FlexibleJobShop, jobs=jobs, setups=setups or None, machine_names=range(1, m + 1))
