"""The text layouts of flow shops and hybrid ones. Each reader takes the lines of one instance."""

import numpy as np

from ...shops.flow import FlowShop
from ...shops.hybrid import HybridFlowShop
from ...shops.shop import Shop
from .dates import stands_out
from .lines import Cursor

# A stage rarely has more machines than this, so a line with larger numbers may well hold times.
_USUAL_PARALLEL = 10


def taillard(cursor: Cursor) -> Shop:
    if len(cursor.lines[0].words) != 5 and not cursor.is_stated:
        raise cursor.error(
            cursor.lines[0], "expected the numbers of jobs and machines, a seed and two bounds"
        )
    n, m = cursor.header(further="a seed and bounds are no part of a shop")
    if cursor.rest and not cursor.rest[0].is_numeric:
        (_,) = cursor.take(1, "a title")  # "processing times :"
    return cursor.build(FlowShop, times=cursor.table(m, n, "the times of a machine").T)


def _rows(cursor: Cursor, count: int, width: int, what: str) -> np.ndarray:
    """Each row may begin with its number."""
    firsts = [line.words[0] for line in cursor.rest[:count] if len(line.words) == width + 1]
    if (
        count > 1
        and any(firsts == [str(start + row) for row in range(len(firsts))] for start in (0, 1))
        and len(firsts) == count
    ):
        cursor.page.leave("the first number of each row", "it counts the rows", is_harmless=True)
        return cursor.table(count, width + 1, what)[:, 1:]
    return cursor.table(count, width, what)


def machine_rows(cursor: Cursor) -> Shop:
    n, m = cursor.loose_header()
    return cursor.build(FlowShop, times=_rows(cursor, m, n, "the times of a machine").T)


def job_matrix(cursor: Cursor) -> np.ndarray:
    n, m = cursor.loose_header()
    return _rows(cursor, n, m, "the times of a job")


def job_rows(cursor: Cursor) -> Shop:
    return cursor.build(FlowShop, times=job_matrix(cursor))


def liefooghe(cursor: Cursor) -> Shop:
    n, m = cursor.header()
    cursor.skip("the seed")
    due, times = [], []
    for _ in range(n):
        cursor.skip("the index of a job")
        due.append(cursor.table(1, 1, "the due date of a job", signed=True).item())
        times.append(cursor.table(1, m, "the times of a job")[0])
    return cursor.build(FlowShop, times=times, due=due)


def due_row(cursor: Cursor) -> Shop:
    n, m = cursor.header()
    is_as_published, first = cursor.position == 2, cursor.rest[:1]
    due = cursor.table(1, n, "the due dates", signed=True)[0]
    times = cursor.table(n, m, "the times of a job")
    if not stands_out(due, times.max(), times.mean(axis=1).max() if n == m else 0):
        if n == m or not is_as_published:
            cursor.doubt(first[0], "these numbers are too small for due dates")
        cursor.guess(f"took line {first[0].number} for due dates, though none exceeds the longest time")
    if n == m > 1:
        cursor.guess("took each row for a job. If each is a machine, pass --format machine-rows")
    return cursor.build(FlowShop, times=times, due=due)


def due_column(cursor: Cursor) -> Shop:
    n, m = cursor.header()
    table = cursor.table(n, m + 1, "the times and the due date of a job")
    times, due = table[:, :-1], table[:, -1]
    if 2 * (due > times.sum(axis=1)).sum() <= n:
        cursor.doubt(
            cursor.lines[-1],
            f"the rows have a number more than the {m} times, and it is too small for a due date",
        )
    cursor.guess("took the last number of each row for the job's due date")
    return cursor.build(FlowShop, times=times, due=due)


def flow_setups(cursor: Cursor) -> Shop:
    n, m = cursor.header()
    times = cursor.table(n, m, "the times of a job")
    setups = cursor.table(m * n, n, "the setups after a job").reshape(m, n, n)
    cursor.page.remark("the setups are anticipatory")
    return cursor.build(FlowShop, times=times, setups=setups, anticipatory=True)


def hybrid(cursor: Cursor, *, has_stage_rows: bool = False) -> Shop:
    n, stages = cursor.header("stages")
    first, counts = cursor.rest[:1], cursor.table(1, stages, "the machines of each stage")[0]
    if has_stage_rows:
        times = cursor.table(stages, n, "the times of a stage").T
    else:
        times = cursor.table(n, stages, "the times of a job")
    if counts.max() > max(_USUAL_PARALLEL, n):
        cursor.doubt(
            first[0], "these numbers are too large for counts of machines, so the header is short of a row"
        )
    if counts.max() > _USUAL_PARALLEL or 2 * counts.mean() > times.mean():
        cursor.guess(
            f"took line {first[0].number} for the machines of each stage. If it holds times, mend the header"
        )
    return cursor.build(HybridFlowShop, times=times, machines=counts)


def stage_rows(cursor: Cursor) -> Shop:
    return hybrid(cursor, has_stage_rows=True)
