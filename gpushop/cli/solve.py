"""gpushop solve"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from . import options


def solve(
    source: options.Source,
    objectives: options.Objectives = None,
    algorithm: Annotated[str, Option(metavar="NAME", help="See gpushop info.")] = "auto",
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Without any budget, 10 s at most.")
    ] = None,
    generations: Annotated[int | None, Option(metavar="N", help="Stop after so many generations.")] = None,
    evaluations: Annotated[
        int | None, Option(metavar="N", help="Evaluate at most so many schedules.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Repeats a run that has a work budget.")] = None,
    backend: options.Backend = "auto",
    threads: options.Threads = None,
    param: options.Params = None,
    instance: options.Instance = None,
    format: options.Format = None,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the result as JSON.")] = None,
    json: options.Json = False,
) -> None:
    """Find the front of a shop. Ctrl-C keeps the front so far."""
    from .. import solving
    from ..io.files import refuse_overwrite, require_writable
    from ..io.instances import read
    from ..io.result import result_to_json
    from . import display

    shop, params = read(source, instance, format), options.parse_params(param)
    if output is not None:
        require_writable(output)
        refuse_overwrite(output, source)
    notes = display.console(stderr=True)
    notes.print(f"{shop.name}: {shop.kind}, {shop._describe()}")
    with display.progress_bar() as show:
        budget = time_limit, generations, evaluations
        result = solving.solve(
            shop, objectives, algorithm, *budget, seed, backend, threads, params, callback=show
        )
    try:
        if output is not None:
            result.save(output)
            notes.print(f"Saved {output}")
    finally:  # a full disk must not cost the front as well
        if json:
            sys.stdout.write(result_to_json(result))
        else:
            display.print_result(result)
    if result.stopped == "interrupt":
        raise Exit(130)
