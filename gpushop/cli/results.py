"""The commands that take a saved result."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from ..errors import InputError
from . import options

SHOWN_FAULTS = 20


def export(
    saved: options.Saved,
    point: Annotated[int, Option(metavar="N", help="The row of the front, from 1.")] = 1,
    output: Annotated[Path | None, Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Write one schedule of a result as CSV."""
    from ..io.export import schedule_to_csv
    from ..io.files import refuse_overwrite, write_atomically
    from ..io.result import load

    result = load(saved)
    if not 1 <= point <= len(result.front):
        raise InputError(
            f"--point must be from 1 to {len(result.front)}, the points of {saved}, not {point}."
        )
    text = schedule_to_csv(result.shop, result.schedule(point - 1))
    if output is None:
        sys.stdout.write(text)
    else:
        refuse_overwrite(output, saved)
        write_atomically(output, text)


def check(saved: options.Saved) -> None:
    """Verify a saved result, independently of the kernels. Exit status 1 if it is wrong."""
    from ..io.audit import audit
    from ..io.result import load

    result = load(saved)
    if faults := audit(result):
        print(*faults[:SHOWN_FAULTS], f"{saved} is wrong. Faults: {len(faults)}.", sep="\n")
        raise Exit(1)
    print(
        f"{saved} is right: each of the {len(result.front)} schedules is feasible, as stated and non-dominated."
    )
