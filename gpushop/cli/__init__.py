"""The `gpushop` command. Commands import what they need when they run, which keeps --help quick."""

import logging
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from .. import interrupts
from ..errors import InputError
from ..io.inputs import protecting_inputs
from ..text import printable
from ..version import __version__
from . import compare, generate, plan, results, shops, show, solve, studies
from .options import BAD_INPUT, INTERRUPTED, SIGNALLED
from .streams import tolerant_streams


class _BareSwitches:
    """Keeps the help from showing a switch as `--json <bool>`, as if it took a value. Some versions of Typer do."""

    def get_params(self, context: Any) -> list[Any]:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_BareSwitches, TyperCommand):
    pass


class _Program(_BareSwitches, TyperGroup):
    pass


app = typer.Typer(cls=_Program, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    *(solve.solve, show.show, shops.evaluate, results.export, results.check, results.report, compare.compare),
    *(plan.plan, generate.generate, studies.tune, studies.study, studies.bench, shops.info),
):
    app.command(cls=_Command)(command)


class _Notices(logging.Handler):
    """What the library says, on whatever standard error is now: a progress bar may have taken it over."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage(), keeping="\n"), file=sys.stderr)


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


def _complain(message: str) -> int:
    print(printable(f"Error: {message}", keeping="\n"), file=sys.stderr)
    return BAD_INPUT


def _run(arguments: list[str] | None) -> int:
    """The exit status."""
    try:
        app(arguments, prog_name="gpushop")
    except SystemExit as ending:  # Typer always ends so, and with 130 for a KeyboardInterrupt
        return int(ending.code or 0)
    except InputError as error:
        return _complain(str(error))
    except MemoryError:
        return _complain("there is not enough memory for this shop with these parameters.")
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def main(arguments: list[str] | None = None) -> None:
    logger, notices, request = logging.getLogger("gpushop"), _Notices(), interrupts.StopRequest()
    logger.setLevel(logging.INFO)
    logger.addHandler(notices)
    try:
        with (
            interrupts.obeying(request, interrupts.SIGNALS),
            tolerant_streams() as output,
            protecting_inputs(),
        ):
            status = _run(arguments)
            with interrupts.deferred():
                output.flush()
                if isinstance(output.failure, BrokenPipeError):  # a reader such as `head` has had enough
                    status = status or 1
                elif output.failure is not None and request.signal is None:
                    status = _complain(f"Cannot write to standard output: {output.failure.strerror}.")
    finally:
        logger.removeHandler(notices)
    if request.signal is not None and status != BAD_INPUT:
        status = SIGNALLED + request.signal
    sys.exit(status)
