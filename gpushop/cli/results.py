"""The commands that take a saved result."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ..errors import InputError
from ..text import printable
from . import options

if TYPE_CHECKING:
    from ..run.result import Result

SHOWN_FAULTS = 20


def _row(result: "Result", point: int | None) -> int:
    if point is not None and not 1 <= point <= len(result.front):
        raise InputError(
            f"--point must be from 1 to {len(result.front)}, the points of the front, not {point}."
        )
    return result.compromise() if point is None else point - 1


def require_drawable(path: Path) -> None:
    from ..io.saving import require_writable

    if path.suffix.lower() not in (".html", ".htm", ".png", ".svg", ".pdf"):
        raise InputError(f"Cannot write {path}: a report ends in .html, and a plot in .png, .svg or .pdf.")
    require_writable(path)


def draw(result: "Result", path: Path, gantt: int | None = None) -> None:
    if path.suffix.lower().startswith(".htm"):
        from ..report.page import write_report

        write_report(result, path)
    else:
        from ..report import plots

        plots.plot_front(result, path) if gantt is None else plots.plot_gantt(result, path, gantt)
    print(printable(f"Saved {path}"), file=sys.stderr)


def report(
    saved: options.Saved,
    output: Annotated[
        Path | None,
        Option(metavar="FILE", help="An HTML page, or a PNG or SVG plot.", show_default="RESULT.html"),
    ] = None,
    gantt: Annotated[
        bool, Option("--gantt", help="Plot a schedule, not the front. --point implies it.")
    ] = False,
    point: options.Point = None,
) -> None:
    """Write a page or a plot of a saved result."""
    from ..run.result import load

    result, output = load(saved), output or saved.with_suffix(".html")
    require_drawable(output)
    draw(result, output, _row(result, point) if gantt or point is not None else None)


def export(
    saved: options.Saved,
    point: options.Point = None,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="CSV or XLSX.", show_default="standard output")
    ] = None,
) -> None:
    """Write one schedule of a result as a table."""
    from ..report import export as tables
    from ..run.result import load

    result = load(saved)
    if output is None:
        text = tables.to_csv(tables.schedule_rows(result, _row(result, point)))
        sys.stdout.write(printable(text, keeping="\n" if sys.stdout.isatty() else "\t\n\r"))
    else:
        tables.export(result, output, _row(result, point))


def check(saved: options.Saved) -> None:
    """Verify a saved result, independently of the kernels. Exit status 1 if it is wrong."""
    from ..run.audit import audit
    from ..run.result import load

    result = load(saved)
    if faults := audit(result):
        lines = *faults[:SHOWN_FAULTS], f"{saved} is wrong. Faults: {len(faults)}."
        print(*map(printable, lines), sep="\n")
        raise Exit(1)
    verdict = (
        f"{saved} is right: its schedules ({len(result.front)}) are feasible, as stated and non-dominated."
    )
    print(printable(verdict))
