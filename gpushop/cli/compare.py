"""gpushop compare"""

import json as jsonlib
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def compare(
    files: Annotated[
        list[Path], Argument(help="Results of one shop, or text files with a point on each line.")
    ],
    reference: Annotated[
        Path | None,
        Option(metavar="FILE", help="The front to measure against.", show_default="the best of all"),
    ] = None,
    json: options.Json = False,
) -> None:
    """Measure fronts against each other."""
    from ..indicators import coverage
    from ..study.compare import MEASURES, measure, read_fronts
    from . import display

    fronts, objectives = read_fronts(files if reference is None else [*files, reference])
    target = None if reference is None else fronts.pop()
    rows, covered = measure(fronts, target), [[coverage(a, b) for b in fronts] for a in fronts]
    if json:
        entries = [{"file": str(path), **row} for path, row in zip(files, rows, strict=True)]
        print(jsonlib.dumps({"objectives": objectives, "fronts": entries, "coverage": covered}))
        return
    names = [f"{number}  {path}" for number, path in enumerate(files, 1)]
    display.print_rows(
        ["", *range(1, len(files) + 1), "best is"],
        [[name, *(row[name] for row in rows), "high" if high else "low"] for name, high in MEASURES.items()],
    )
    print("\nCoverage: the share of the column's points that the row is as good as")
    display.print_rows(
        ["", *range(1, len(files) + 1)], [[name, *row] for name, row in zip(names, covered, strict=True)]
    )
