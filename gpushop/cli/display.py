"""What the terminal shows. Names from files are never read as markup, nor as control codes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from rich import box
from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table
from rich.text import Text

from ..run.monitor import Progress
from ..run.result import Result
from ..shops.interface import encoding_of
from ..text import printable

ORDER_JOBS = 20  # longer orders are left to `export`
LISTED_POINTS = 20  # that fit a line
_ENDINGS = {
    "time_limit": "Reached the time limit",
    "generations": "Ran all generations",
    "evaluations": "Spent the evaluations",
    "proved": "The front is proved optimal",
    "exhausted": "Tried every job order",
    "interrupt": "Interrupted",
}


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(text: str = "", *, stderr: bool = False) -> None:
    """One line, which may hold users' text."""
    console(stderr=stderr).print(printable(text))


def number(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def print_table(table: Table) -> None:
    """As wide as it needs to be when the output is a file, so that no row is folded."""
    out = console()
    if not out.is_terminal:
        out.width = 10_000
    out.print(table, soft_wrap=False)


def new_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def print_rows(titles: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    table = new_table()
    for column, title in enumerate(titles):
        table.add_column(Text(printable(str(title))), justify="right" if column else "left", overflow="fold")
    for row in rows:
        table.add_row(
            *(Text(f"{cell:.4f}" if isinstance(cell, float) else printable(str(cell))) for cell in row)
        )
    print_table(table)


def _bar() -> Bar:
    """On standard error, if that is a terminal."""
    errors = console(stderr=True)
    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    return Bar(*columns, console=errors, transient=True, disable=not errors.is_terminal, refresh_per_second=4)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    with _bar() as bar:
        task = bar.add_task("starting", total=1)

        def show(progress: Progress) -> None:
            best = " / ".join(map(number, progress.front.min(axis=0).tolist()))
            bar.update(
                task, completed=progress.fraction, description=f"{len(progress.front)} points, best {best}"
            )

        yield show


@contextmanager
def counter(what: str) -> Iterator[Callable[[int, int], None]]:
    with _bar() as bar:
        task = bar.add_task("starting", total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=f"{done} of {total} {what}"
        )


def _print_gain(result: Result, start: np.ndarray) -> None:
    """Each objective's best against the start's, and a point that is no worse than a single start in any."""
    rows = zip(result.objectives, start.min(axis=0).tolist(), result.front.min(axis=0).tolist(), strict=True)
    for name, before, after in rows:
        share = 1 - after / before if before else 0
        say(f"Gain over the start in {name}: {number(before)} to {number(after)} ({share:.1%}).")
    better = np.flatnonzero((result.front <= start[0]).all(axis=1) & (result.front < start[0]).any(axis=1))
    if len(start) == 1 < len(result.objectives) and len(better):
        listed = ", ".join(map(str, better[:LISTED_POINTS] + 1))
        more = " ..." if len(better) > LISTED_POINTS else ""
        say(f"Points that beat the start outright: {listed}{more}")


def print_result(result: Result) -> None:
    names, table = result.shop.job_names, new_table()
    for title in "point", *result.objectives:
        table.add_column(title, justify="right", no_wrap=True)
    with_orders = len(names) <= ORDER_JOBS and encoding_of(result.shop).is_job_order
    if with_orders:
        table.add_column("job order", overflow="fold")
    chosen, gap = result.compromise(), ", " if any(" " in name for name in names) else " "
    for point, values in enumerate(result.front.tolist()):
        order = (
            [Text(printable(gap.join(names[job] for job in result.sequence(point))))] if with_orders else []
        )
        table.add_row(str(point + 1), *map(number, values), *order, style="bold" if point == chosen else None)
    print_table(table)
    settings = result.settings
    say()
    if len(result.front) > 1:
        values = ", ".join(
            f"{name} {number(value)}"
            for name, value in zip(result.objectives, result.front[chosen].tolist(), strict=True)
        )
        say(f"Recommended: point {chosen + 1} ({values}), the nearest to the ideal.")
    if result.start_front is not None:
        _print_gain(result, result.start_front)
    if "makespan" in result.objectives and not result.proved:
        best, bound = result.front[:, result.objectives.index("makespan")].min().item(), result.lower_bound
        gap = "optimal" if best == bound else f"at most {best / max(bound, 1e-9) - 1:.1%} above the optimum"
        say(f"Best makespan {number(best)}, lower bound {number(bound)}: {gap}.")
    say(
        f"{_ENDINGS[result.stopped]}: {result.generations:,} generations, {result.evaluations:,} evaluations, "
        f"{result.seconds:.2f} s ({settings['algorithm']} on {settings['backend']}, seed {result.seed})."
    )
