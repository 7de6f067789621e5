"""gpushop solve"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from .. import interrupts
from ..errors import InputError, whole_number
from . import options
from .results import draw, require_drawable

if TYPE_CHECKING:
    from ..run.result import Result


def _check_files(
    output: Path | None, report: Path | None, checkpoint: Path | None, start: Path | None
) -> None:
    """Before the search. Only a result may replace what the run starts from, and only if that is a result."""
    from ..io.inputs import allow_replacing, note_input
    from ..io.saving import require_distinct, require_writable
    from ..run.start_files import is_result_file

    require_distinct(output=output, report=report, checkpoint=checkpoint)
    if start is not None:
        note_input(start)
        if output is not None and is_result_file(start):
            allow_replacing(start, by=output)
    if output is not None:
        require_writable(output)
    if report is not None:
        require_drawable(report)


def _deliver(result: "Result", output: Path | None, report: Path | None, *, as_json: bool) -> None:
    from ..run.result import result_to_json
    from . import display

    try:
        if output is not None:
            result.save(output)
            display.say(f"Saved {output}", stderr=True)
        if report is not None:
            draw(result, report)
    finally:  # a full disk must not cost the front as well
        if as_json:
            sys.stdout.write(result_to_json(result))
        else:
            display.print_result(result)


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
    checkpoint: options.Checkpoint = None,
    resume: options.Resume = False,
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
    """Find the front of a shop. Ctrl-C, SIGTERM and SIGHUP keep the front so far."""
    from .. import solving
    from ..run.budget import Budget
    from . import display

    params, budget = options.parse_pairs("--param", param), (time_limit, generations, evaluations)
    _check_files(output, report, checkpoint, start_from)
    failure = None  # that ended a run on islands early
    with interrupts.deferred():
        with display.progress_bar() as show:
            if scheduler is None and islands is None:
                search = objectives, algorithm, *budget, seed, backend, threads, params
                result = solving.solve(
                    shop, *search, callback=show, start_from=start_from, checkpoint=checkpoint, resume=resume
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
                    settings.start_from(start_from, backend)
                count = None if islands is None else whole_number("--islands", islands, 1)
                with workers(scheduler, backend, threads, settings.budget.time_limit is not None) as pool:
                    result, failure = solve_on_islands(settings, pool, count or pool.size, backend, show)
        _deliver(result, output, report, as_json=json)
    if failure is not None:
        raise failure
    if result.stopped == "interrupt":
        raise Exit(options.INTERRUPTED)
