"""The arguments that several commands take."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError

BAD_INPUT, SIGNALLED, INTERRUPTED = 2, 128, 130  # exit statuses; a signal adds its number to the second

Source = Annotated[
    str,
    Argument(
        metavar="INSTANCE", help="A file, or a built-in name such as yang10x5 or ta051.", show_default=False
    ),
]
Saved = Annotated[Path, Argument(metavar="RESULT", help="A file from solve --output.", show_default=False)]
Point = Annotated[
    int | None, Option(metavar="N", help="The row of the front, from 1.", show_default="the recommended")
]
Objectives = Annotated[
    str | None, Option(metavar="A,B", help="One to four, such as makespan,total_tardiness. See gpushop info.")
]
Algorithm = Annotated[str, Option(metavar="NAME", help="See gpushop info.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Without any budget, 10 s at most.")]
Generations = Annotated[int | None, Option(metavar="N", help="Stop after so many generations.")]
Evaluations = Annotated[int | None, Option(metavar="N", help="Evaluate at most so many schedules.")]
Backend = Annotated[str, Option(metavar="NAME", help="auto, cuda, cupy, cpu or numpy. cuda:1 names a GPU.")]
Params = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="A parameter of the algorithm. May be repeated."),
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
Json = Annotated[bool, Option("--json", help="Print JSON alone on standard output.")]
Checkpoint = Annotated[Path | None, Option(metavar="FILE", help="Save the run here as it goes.")]
Resume = Annotated[bool, Option("--resume", help="Go on from the checkpoint.")]
MAPPING_HELP = "Says what the sheets and columns of another system's export are."
TRANSFER_HELP = "Between the machines of a flow shop: buffered, no-wait or blocking."

# The arguments of `gpushop.read`: type, flag, what it takes, and help.
_READING = {
    "instance": (str, "--instance", "NAME", "Which instance or sheet of a file: a name, or a number from 1."),
    "format": (
        str,
        "--format",
        "NAME",
        "The layout of the file, where it is not detected. See gpushop info.",
    ),
    "columns": (
        list[str],
        "--column",
        "TITLE=ROLE",
        "A column is job, due, release, weight, machine, step, time, piece-time, quantity, family or ignore.",
    ),
    "machines": (str, "--machines", "A,B,...", "Parallel machines at each stage, or a table of them."),
    "setups": (Path, "--setups", "FILE", "A table of setup times."),
    "anticipatory": (bool, "--anticipatory", None, "A setup may run before its job arrives."),
    "transfer": (str, "--transfer", "NAME", TRANSFER_HELP),
    "start": (str, "--start", "DATE", "When time zero is, as 2026-03-02T06:00."),
    "time_unit": (str, "--time-unit", "UNIT", "seconds, minutes, hours or days."),
    "date_order": (str, "--date-order", "ORDER", "dmy or mdy, for dates such as 03/04/2026."),
    "decimal": (str, "--decimal", "MARK", "The decimal mark, for numbers such as 1,250."),
    "empty": (str, "--empty", "MEANING", "An empty time cell is a skip, or zero."),
    "encoding": (str, "--encoding", "NAME", "Such as cp1250, where names come out wrong."),
    "mapping": (Path, "--mapping", "FILE", MAPPING_HELP),
}


def parse_pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in texts or []]
    for _, sign, text in pairs:
        if not sign:
            raise InputError(f"{flag} takes NAME=VALUE, not {text!r}.")
    return {
        name.strip() if flag == "--column" else name.strip().replace("-", "_"): value.strip()
        for name, _, value in pairs
    }


def reads_shop(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter by INSTANCE and the flags for reading it. It gets the shop.

    A command with the keyword `account` gets that too, and tells the user what is in it.
    """
    own = dict(list(inspect.signature(command).parameters.items())[1:])
    takes_account = own.pop("account", None) is not None

    @functools.wraps(command)
    def with_shop(source: str, **arguments: Any) -> None:
        from ..io.instances import read_with_account
        from ..shops.interface import describe
        from .display import say

        reading = {name: arguments.pop(name) for name in _READING}
        reading["columns"] = parse_pairs("--column", reading["columns"])
        shop, account = read_with_account(source, **reading)
        if takes_account:
            command(shop, **arguments, account=account)
            return
        account.tell()
        say(f"{shop.name}: {shop.kind}, {describe(shop)}", stderr=True)
        command(shop, **arguments)

    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = [inspect.Parameter("source", kind, annotation=Source), *own.values()]
    for name, (value_type, flag, takes, text) in _READING.items():
        option = Option(flag, metavar=takes, help=text, rich_help_panel="Reading the instance")
        is_switch = value_type is bool
        annotation = Annotated[bool if is_switch else value_type | None, option]  # type: ignore[valid-type]
        parameters.append(
            inspect.Parameter(name, kind, default=False if is_switch else None, annotation=annotation)
        )
    with_shop.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_shop.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_shop
