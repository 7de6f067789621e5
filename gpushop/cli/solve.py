"""gpushop solve"""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

from ..errors import InputError, whole_number
from . import options
from .results import draw, require_drawable


@options.reads_shop
def solve(
    shop: Any,
    objectives: options.Objectives = None,
    algorithm: options.Algorithm = "auto",
    time_limit: options.TimeLimit = None,
    generations: options.Generations = None,
    evaluations: options.Evaluations = None,
    seed: Annotated[int | None, Option(metavar="N", help="Repeats a run that has a work budget.")] = None,
    backend: options.Backend = "auto",
    threads: Annotated[int | None, Option(metavar="N", help="CPU threads.", show_default="all cores")] = None,
    param: options.Params = None,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the result as JSON.")] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write an HTML page, or a PNG or SVG plot.")
    ] = None,
    checkpoint: Annotated[Path | None, Option(metavar="FILE", help="Save the run here as it goes.")] = None,
    resume: Annotated[bool, Option("--resume", help="Go on from the checkpoint.")] = False,
    start_from: Annotated[
        Path | None, Option(metavar="FILE", help="An earlier result, or a list of the jobs.")
    ] = None,
    scheduler: options.Scheduler = None,
    islands: Annotated[
        int | None,
        Option(metavar="N", help="Searches that exchange their fronts.", show_default="one a worker"),
    ] = None,
    json: options.Json = False,
) -> None:
    """Find the front of a shop. Ctrl-C keeps the front so far."""
    from .. import solving
    from ..io.files import refuse_overwrite, require_writable
    from ..run.budget import Budget
    from ..run.result import result_to_json
    from . import display

    params, budget = options.parse_pairs("--param", param), (time_limit, generations, evaluations)
    if output is not None:
        require_writable(output)
        refuse_overwrite(output, report, checkpoint)
    if report is not None:
        require_drawable(report)
        refuse_overwrite(report, checkpoint, start_from)
    with display.progress_bar() as show:
        if scheduler is None and islands is None:
            keeping: dict[str, Any] = {"start_from": start_from, "checkpoint": checkpoint, "resume": resume}
            result = solving.solve(
                shop, objectives, algorithm, *budget, seed, backend, threads, params, callback=show, **keeping
            )
        else:
            from ..study.islands import solve_on_islands
            from ..study.workers import workers

            if checkpoint or resume:
                raise InputError(
                    "Islands keep no checkpoint. Save with --output, and go on with --start-from."
                )
            settings = solving.configure(shop, objectives, algorithm, params, Budget(*budget), seed)
            solving.note_unused_due_dates(settings)
            if start_from is not None:
                settings.start_from(start_from)
            with workers(scheduler, backend, threads, settings.budget.time_limit is not None) as pool:
                count = pool.size if islands is None else whole_number("--islands", islands, 1)
                result = solve_on_islands(settings, pool, count, backend, show)
    try:
        if output is not None:
            result.save(output)
            display.console(stderr=True).print(f"Saved {output}")
        if report is not None:
            draw(result, report)
    finally:  # a full disk must not cost the front as well
        if json:
            sys.stdout.write(result_to_json(result))
        else:
            display.print_result(result)
    if result.stopped == "interrupt":
        raise Exit(130)
