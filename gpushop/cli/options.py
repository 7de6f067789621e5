"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError

Source = Annotated[
    str,
    Argument(
        metavar="INSTANCE", help="A file, or a built-in name such as yang10x5 or ta051.", show_default=False
    ),
]
Saved = Annotated[Path, Argument(metavar="RESULT", help="A file from solve --output.", show_default=False)]
Instance = Annotated[
    str | None,
    Option("--instance", metavar="NAME", help="Which instance of a file: a name, or a number from 1."),
]
Format = Annotated[
    str | None,
    Option("--format", metavar="NAME", help="The layout of the file, where it cannot be detected."),
]
Objectives = Annotated[
    str | None, Option(metavar="A,B", help="One to four, such as makespan,total_tardiness. See gpushop info.")
]
Backend = Annotated[str, Option(metavar="NAME", help="auto, cuda, cupy, cpu or numpy.")]
Threads = Annotated[int | None, Option(metavar="N", help="CPU threads.", show_default="all cores")]
Params = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="A parameter of the algorithm. May be repeated."),
]
Json = Annotated[bool, Option("--json", help="Print JSON alone on standard output.")]


def parse_params(params: list[str] | None) -> dict[str, str]:
    pairs = [param.partition("=") for param in params or []]
    for name, sign, _ in pairs:
        if not sign:
            raise InputError(f"--param takes NAME=VALUE, not {name!r}.")
    return {name.strip().replace("-", "_"): value.strip() for name, _, value in pairs}
