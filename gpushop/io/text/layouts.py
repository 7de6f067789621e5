"""Recognises a text layout by trying them all. A second that fits is named, and so is the nearest if none does."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ...shops.interface import fingerprint
from ...shops.shop import Shop
from ..account import Page
from . import alternatives, flow_shops, job_shops
from .captions import Bare, without_captions
from .dates import due_lines
from .lines import NUMBER, Cursor, Line, span


class Layout(NamedTuple):
    read: Callable[[Cursor], Shop]
    summary: str
    # Whether its header or its words set it apart, so that no other needs a try.
    is_marked: bool = False


# Where two fit a file, the first is taken.
LAYOUTS = {
    "taillard": Layout(
        flow_shops.taillard, "n m seed upper lower, then a row of times for each machine", True
    ),
    "parallel-setups": Layout(
        alternatives.parallel_setups, "n m 1, m, pairs for each job, then SSD and setups", True
    ),
    "due-row": Layout(flow_shops.due_row, "n m, a line of due dates, then a row of times for each job"),
    "fjsp": Layout(alternatives.flexible, "n m, then each job's operations with their alternatives"),
    "liefooghe": Layout(flow_shops.liefooghe, "n, m, a seed, then each job's index, due date and times"),
    "pairs": Layout(job_shops.pairs, "n m, then a pair of machine and time for each job and machine"),
    "hybrid": Layout(flow_shops.hybrid, "n m, the machines of each stage, then a row of times for each job"),
    "flow-setups": Layout(
        flow_shops.flow_setups, "n m, a row of times for each job, then m matrices of setups"
    ),
    "job-rows": Layout(flow_shops.job_rows, "n m, then a row of times for each job"),
    "machine-rows": Layout(flow_shops.machine_rows, "n m, then a row of times for each machine"),
    "routes": Layout(job_shops.routes, "n m, then any number of pairs of machine and time for each job"),
    "stage-rows": Layout(
        flow_shops.stage_rows, "n m, the machines of each stage, then a row of times for each stage"
    ),
    "two-matrices": Layout(job_shops.two_matrices, "n m, then a matrix of times and one of machines"),
    "operation-matrix": Layout(
        alternatives.operation_matrix, "n m, each job's number of operations, then a row for each"
    ),
    "counted-routes": Layout(
        job_shops.counted_routes, "n m, then each job's number of operations and their pairs"
    ),
    "dated-routes": Layout(
        job_shops.dated_routes, "as counted-routes, after each job's release, due date and weight"
    ),
    "due-pairs": Layout(job_shops.pairs_and_due, "as pairs, with each job's due date before or after them"),
    "due-column": Layout(flow_shops.due_column, "n m, then each job's times and due date"),
}
# These are read only when the user names them.
NAMED = LAYOUTS | {
    "reldue": LAYOUTS["pairs"],
    "parallel": Layout(alternatives.parallel, "n m, then a row for each job with its time on each machine"),
}


# The counts of operations and alternatives may add up by chance among so many numbers, but not among more.
_CHANCE_NUMBERS = 200


# Of layouts that get equally far, the commonest is called the nearest.
_COMMONNESS = {"pairs": 4, "job-rows": 3, "machine-rows": 2, "fjsp": 1}


class _Fit(NamedTuple):
    layout: str
    shop: Shop
    cursor: Cursor


class _Misfit(NamedTuple):
    layout: str
    error: InputError
    # The last line that it took, and whether all up to there was likely.
    nearness: tuple[int, bool]


def _views(path: str, lines: Sequence[Line]) -> Iterator[Bare]:
    """The lines as they are; then without their captions; then also without a line of due dates."""
    bare = Bare(list(lines), {}, Page())
    yield bare
    if not all(NUMBER.fullmatch(word) for line in lines for word in line.words):
        bare = without_captions(path, lines)
        if not bare.lines:
            return
        yield bare
    size, jobs = 2 if len(bare.lines[0].words) == 1 else 1, bare.lines[0].words[0]
    if re.fullmatch("[1-9][0-9]{0,8}", jobs) and "due" not in bare.arguments:
        for others, own, due in due_lines(bare.lines, size, int(jobs)):
            page, where = Page(), span(own[0].number, own[-1].number)
            page.absorb(bare.page)
            page.use(where, "due dates")
            page.guess(f"took {where} for due dates, by the size of the numbers")
            yield bare._replace(lines=others, arguments=bare.arguments | {"due": due}, page=page)


def _try(path: str, bare: Bare, format: str | None, misfits: list[_Misfit], **named: Any) -> list[_Fit]:
    fits = []
    for name in [format] if format else LAYOUTS:
        cursor = Cursor(path, bare.lines, is_stated=bool(format), **named, **bare.arguments)
        try:
            shop = NAMED[name].read(cursor)
            if bare.setups and getattr(shop, "setups", None) is None:
                raise cursor.error(
                    bare.setups,
                    "the layout has no setups of this shape. Add them to the times, or see --setups",
                )
        except InputError as error:
            reached = bare.lines[cursor.position - 1].number if cursor.position else 0
            misfits.append(_Misfit(name, error, (reached, cursor.first_doubt in (None, error))))
        else:
            fits.append(_Fit(name, shop, cursor))
            if NAMED[name].is_marked:
                break
    return fits


def _chosen(fits: list[_Fit]) -> _Fit:
    best, numbers = fits[0], fingerprint(fits[0].shop) if len(fits) > 1 else ""
    rivals = [fit.layout for fit in fits[1:] if fingerprint(fit.shop) != numbers]
    if best.layout == "fjsp" and sum(len(line.words) for line in best.cursor.lines) > _CHANCE_NUMBERS:
        rivals = [rival for rival in rivals if rival != "routes"]
    if best.layout == "job-rows" and "machine-rows" in rivals:
        size = len(best.shop.job_names)
        raise best.cursor.error(
            best.cursor.lines[0],
            f"a square table of {size} by {size} does not tell whether a row is a job or a machine. "
            "Pass --format job-rows or --format machine-rows",
        )
    for rival in rivals:
        best.cursor.page.guess(
            f"read it in the layout {best.layout}, but {rival} fits too ({LAYOUTS[rival].summary}). --format chooses"
        )
    return best


class NoLayoutError(InputError):
    """No layout fits the file."""


def _refusal(misfits: list[_Misfit], format: str | None) -> InputError:
    layout, error, _ = max(misfits, key=lambda misfit: (misfit.nearness, _COMMONNESS.get(misfit.layout, 0)))
    if format:
        return NoLayoutError(f"{error} The layout {layout} is: {NAMED[layout].summary}.")
    return NoLayoutError(
        f"{error} That is for the nearest layout, {layout} ({NAMED[layout].summary}). "
        f"No layout fits the file. Tried: {', '.join(LAYOUTS)}."
    )


def read_lines(path: str, lines: Sequence[Line], format: str | None, name: str, page: Page) -> Shop:
    misfits: list[_Misfit] = []
    for bare in _views(path, lines):
        if fits := _try(path, bare, format, misfits, name=name):
            layout, shop, cursor = _chosen(fits)
            page.layout = f"the {layout} layout"
            page.absorb(cursor.page)
            page.absorb(bare.page)
            return shop
    raise _refusal(misfits, format)
