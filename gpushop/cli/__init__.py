"""The `gpushop` command. Commands import what they need when they run, which keeps --help quick."""

import io
import logging
import sys
from typing import Annotated

import typer

from ..errors import InputError
from ..version import __version__
from . import compare, generate, plan, results, shops, show, solve, studies

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    *(solve.solve, show.show, shops.evaluate, results.export, results.check, results.report, compare.compare),
    *(plan.plan, generate.generate, studies.tune, studies.study, studies.bench, shops.info),
):
    app.command()(command)


class _Notices(logging.Handler):
    """What the library says, on whatever standard error is now: a progress bar may have taken it over."""

    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"gpushop {__version__}")
        raise typer.Exit


@app.callback()
def _gpushop(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Find the trade-offs (Pareto fronts) in shop schedules."""


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash an ASCII terminal
    logger, notices = logging.getLogger("gpushop"), _Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(notices)
    try:
        app(arguments, prog_name="gpushop")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("Error: there is not enough memory for this shop with these parameters.", file=sys.stderr)
        sys.exit(2)
    finally:
        logger.removeHandler(notices)
