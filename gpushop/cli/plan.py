"""gpushop plan"""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from .. import interrupts
from ..errors import InputError
from ..text import printable
from . import options

_REPLANNING, _READING = "Replanning", "Reading the workbook"


def _option(panel: str | None, takes: str, text: str, default: str | bool = False) -> Any:
    return Option(metavar=takes, help=text, rich_help_panel=panel, show_default=default)


def _write_template(path: Path, start: str | None) -> None:
    from ..plan.template import write_template
    from ..shops.calendar import parse_start

    moment = parse_start(start)
    write_template(path, date.today() if moment is None else moment.date())
    advice = f"Each title has a note. Put your own rows in, and run: gpushop plan {path} --output week"
    print(printable(f"Saved {path}. {advice}"))


def _write_draft(path: Path, workbook: Path, reading: dict[str, Any]) -> None:
    from ..io.options import ReadOptions
    from ..io.plant import grids_of
    from ..io.plant.drafting import write_draft

    read_options = ReadOptions(**reading)
    write_draft(path, grids_of(workbook, read_options), read_options)
    advice = (
        f"Correct it in a text editor, and see what it gives with: gpushop show {workbook} --mapping {path}"
    )
    print(printable(f"Saved {path}. {advice}"))


def plan(
    workbook: Annotated[
        Path | None,
        Argument(metavar="WORKBOOK", help="An XLSX file, or a folder of CSV files.", show_default=False),
    ] = None,
    template: Annotated[Path | None, _option(None, "FILE", "Write a small workbook to start from.")] = None,
    start: Annotated[
        str | None, _option(None, "DATE", "When the plan starts, as 2026-03-02T06:00.", "now")
    ] = None,
    output: Annotated[
        Path | None, _option(None, "DIR", "For plan.xlsx, report.html and result.json.")
    ] = None,
    least_late: Annotated[
        bool, Option("--least-late", help="Recommend the least late plan, not the knee.")
    ] = False,
    spread: Annotated[
        float, _option(None, "SHARE", "How much times vary, for the chance of being on time.", True)
    ] = 0.2,
    start_from: Annotated[
        Path | None, _option(_REPLANNING, "FILE", "The result.json of the last plan, or its folder.")
    ] = None,
    freeze: Annotated[
        str | None, _option(_REPLANNING, "SPAN", "Keep its machines and sequences for so long, as 8h.")
    ] = None,
    objectives: Annotated[
        str | None,
        _option(None, "A,B", "One to four. See gpushop info.", "weighted_tardiness,total_setup_time"),
    ] = None,
    time_limit: options.TimeLimit = None,
    generations: options.Generations = None,
    evaluations: options.Evaluations = None,
    seed: Annotated[int | None, _option(None, "N", "Repeats a run that has a work budget.")] = None,
    backend: options.Backend = "auto",
    threads: Annotated[int | None, _option(None, "N", "CPU threads.", "all cores")] = None,
    param: options.Params = None,
    checkpoint: options.Checkpoint = None,
    resume: options.Resume = False,
    json: options.Json = False,
    mapping: Annotated[Path | None, _option(_READING, "FILE", options.MAPPING_HELP)] = None,
    draft_mapping: Annotated[
        Path | None,
        _option(_READING, "FILE", "Write a first mapping file for this export, and plan nothing."),
    ] = None,
    anticipatory: Annotated[
        bool,
        Option(
            "--anticipatory", help="A changeover may run before its order arrives.", rich_help_panel=_READING
        ),
    ] = False,
    date_order: Annotated[
        str | None, _option(_READING, "ORDER", "dmy or mdy, for dates such as 03/04/2026.")
    ] = None,
    decimal: Annotated[
        str | None, _option(_READING, "MARK", "The decimal mark, for numbers such as 1,250.")
    ] = None,
    encoding: Annotated[
        str | None, _option(_READING, "NAME", "Such as cp1250, where names come out wrong.")
    ] = None,
) -> None:
    """Plan the orders of a workbook: what runs where, and which orders will be late."""
    if template is not None:
        if workbook or output or start_from:
            raise InputError(
                "--template only writes the workbook. Plan it in a second command, without --template."
            )
        return _write_template(template, start)
    if workbook is None:
        raise InputError("Name a workbook. For one to start from, run: gpushop plan --template plant.xlsx")
    reading: dict[str, Any] = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    if draft_mapping is not None:
        if mapping or output or start_from:
            raise InputError(
                "--draft-mapping only writes the draft. Plan in a second command, with --mapping."
            )
        return _write_draft(draft_mapping, workbook, reading)
    if freeze is not None and start_from is None:
        raise InputError("--freeze needs the plan to keep: add --start-from and its result.json.")

    from ..evaluation.risk import checked_spread
    from ..io.options import ReadOptions
    from ..io.plant import load_plant
    from ..io.saving import make_folder
    from ..plan import outputs
    from ..plan.freezing import parse_span
    from ..plan.old_plan import OldPlan, history_of, result_file
    from ..plan.planning import make_plan
    from ..run.budget import Budget
    from ..run.result import load, result_to_json
    from ..run.resuming import Resumption
    from ..shops.calendar import parse_start
    from . import display, plan_display

    budget, frozen_minutes = Budget(time_limit, generations, evaluations), parse_span(freeze or "0")
    spread, params = checked_spread(spread), options.parse_pairs("--param", param)
    old_file = start_from and result_file(start_from)
    old_result = load(old_file) if old_file else None
    if output and checkpoint and checkpoint.parent == output:
        make_folder(output)
    resumption = Resumption(checkpoint, resume)
    start = start or resumption.saved("start")  # "now" has moved on
    read_options = ReadOptions(
        start=parse_start(start), anticipatory=anticipatory, mapping=mapping, **reading
    )
    plant = load_plant(workbook, read_options, history_of(old_result) if old_result else None)
    plan_display.print_findings(plant.notes, plant.warnings)
    old = OldPlan(old_result, plant, str(old_file)) if old_result else None
    if output is not None:
        outputs.prepare_folder(output, old_file, checkpoint)
    with interrupts.deferred():
        with display.progress_bar() as show:
            finished = make_plan(
                plant,
                objectives,
                budget,
                seed,
                old=old,
                frozen_minutes=frozen_minutes,
                least_late=least_late,
                spread=spread,
                backend=backend,
                threads=threads,
                params=params,
                callback=show,
                resumption=resumption,
            )
        plan_display.print_findings(
            finished.notes[len(plant.notes) :], finished.warnings[len(plant.warnings) :]
        )
        try:
            if output is not None:
                outputs.write_plan(finished, output)
        finally:  # a full disk must not cost the plan as well
            if json:
                sys.stdout.write(result_to_json(finished.result))
            else:
                plan_display.print_plan(finished, is_now=start is None)
    saved = f"Saved {outputs.WORKBOOK_FILE}, {outputs.PAGE_FILE} and {outputs.RESULT_FILE} in {output}"
    display.say(
        saved if output else "Nothing is saved. For the dispatch lists, add --output DIR.", stderr=True
    )
    if finished.result.stopped == "interrupt":
        raise Exit(options.INTERRUPTED)
