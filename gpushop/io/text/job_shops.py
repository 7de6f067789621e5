"""The text layouts of job shops, in which each operation has one machine."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...shops.flexible import FlexibleJobShop
from ...shops.flow import FlowShop
from ...shops.shop import Shop
from .dates import reldue, stands_out
from .lines import Cursor, Line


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


def pair_routes(cursor: Cursor, jobs: int, machines: int) -> list[np.ndarray]:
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
    lines, found = cursor.rest, pair_routes(cursor, n, m)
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
