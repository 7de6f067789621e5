"""The commands that make many runs."""

import json as jsonlib
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from ..errors import InputError, unknown, whole_number
from . import options

Folder = Annotated[
    Path, Option("--output", metavar="DIR", help="The folder to write to.", show_default=False)
]


def study(
    file: Annotated[
        Path, Argument(help="A TOML file of instances, algorithms, objectives, seeds and a budget.")
    ],
    output: Folder,
    scheduler: options.Scheduler = None,
) -> None:
    """Run instances x algorithms x parameters x seeds. Called again, it skips the finished runs.

    Exit status 1 if a run fails.
    """
    from ..study.definition import read_study
    from ..study.running import REPORT_FILE, run_study
    from ..study.summary import means, write_summary
    from . import display

    definition = read_study(file)
    with display.counter("runs") as show:
        records = run_study(definition, output, scheduler, show)
    write_summary(file.stem, records, output / REPORT_FILE)
    failed = [record.row for record in records if record.row["status"] == "failed"]
    if len(failed) < len(records):
        print("Mean hypervolume ratio")
        titles, *rows = means(records, "hypervolume_ratio")
        display.print_rows(titles, rows)
    for cause in dict.fromkeys(
        f"{row['label']} on {row['instance']} failed: {row['error']}" for row in failed
    ):
        display.say(cause, stderr=True)
    display.say(
        f"{len(records) - len(failed)} runs done, {len(failed)} failed. See runs.csv and report.html in {output}."
    )
    if failed:
        raise Exit(1)


@options.reads_shop
def tune(
    shop: Any,
    factor: Annotated[
        list[str],
        Option(
            metavar="NAME=A,B[,C]",
            help="A parameter, or generations, with two or three levels. May be repeated.",
        ),
    ],
    algorithm: options.Algorithm = "auto",
    objectives: options.Objectives = None,
    replicates: Annotated[int, Option(metavar="N", help="Seeds for each row of the array.")] = 3,
    response: Annotated[
        str, Option(metavar="NAME", help="hypervolume, or mean (of a front's values).")
    ] = "hypervolume",
    time_limit: options.TimeLimit = None,
    generations: options.Generations = None,
    evaluations: options.Evaluations = None,
    seed: Annotated[int, Option(metavar="N", help="The first seed.")] = 0,
    param: options.Params = None,
    backend: options.Backend = "auto",
    threads: Annotated[int | None, Option(metavar="N", help="CPU threads of one run.")] = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Choose an algorithm's parameters by a Taguchi design, and confirm the choice."""
    from ..run.budget import Budget
    from ..solving import configure
    from ..study import tuning
    from ..study.workers import workers
    from ..study.workers.tasks import run_task
    from . import display

    if response not in tuning.RESPONSES:
        raise unknown("response", response, tuning.RESPONSES)
    factors = {
        name: [level.strip() for level in text.split(",")]
        for name, text in options.parse_pairs("--factor", factor).items()
    }
    fixed, count = options.parse_pairs("--param", param), whole_number("--replicates", replicates, 1)
    if not all(level.isdecimal() for level in factors.get("generations", ())):
        raise InputError("The levels of generations must be whole numbers.")

    def experiment(settings: list[dict[str, Any]], confirming: bool) -> list[list[Any]]:
        runs = []
        for params in (fixed | setting for setting in settings):
            budget = Budget(
                time_limit,
                int(params.pop("generations")) if "generations" in params else generations,
                evaluations,
            )
            runs += [
                configure(shop, objectives, algorithm, params, budget, seed + count * confirming + i)
                for i in range(count)
            ]
        fronts: list[Any] = [None] * len(runs)
        with display.counter("runs") as show:
            for finished, (index, outcome) in enumerate(
                pool.map(run_task, [(run, backend, pool.threads) for run in runs]), 1
            ):
                if isinstance(outcome, BaseException):
                    raise outcome
                fronts[index] = outcome.front
                show(finished, len(runs))
        return [fronts[first : first + count] for first in range(0, len(runs), count)]

    counts_work = time_limit is None and (generations or evaluations or "generations" in factors)
    with workers(scheduler, backend, threads, is_timed=not counts_work) as pool:
        outcome = tuning.tune(factors, experiment, response)
    if json:
        print(jsonlib.dumps(asdict(outcome)))
        return
    print(f"{outcome.array} array, {count} replicates, response: {response}")
    runs = zip(outcome.settings, outcome.responses, outcome.ratios, strict=True)
    display.print_rows(
        ["run", *factors, "response", "S/N"],
        [[i, *s.values(), sum(r) / count, sn] for i, (s, r, sn) in enumerate(runs, 1)],
    )
    print("\nMean S/N of each level, in decibels. Higher is better.")
    effects = list(outcome.effects.values())
    levels = [
        [f"level {i + 1}", *(e.ratios[i] if i < len(e.ratios) else "" for e in effects)]
        for i in range(max(map(len, factors.values())))
    ]
    rest = [[name, *(getattr(effect, name) for effect in effects)] for name in ("delta", "rank", "best")]
    display.print_rows(["", *factors], levels + rest)
    print(
        f"\nConfirming run, with new seeds: S/N {outcome.confirmed:.4f}, against {outcome.predicted:.4f} predicted."
    )
    print(
        *(
            f"--{name} {level}" if name == "generations" else f"--param {name}={level}"
            for name, level in outcome.chosen.items()
        )
    )


def bench(
    output: Folder = Path("gpushop-bench"),
    quick: Annotated[bool, Option("--quick", help="Only the smaller shops and batches.")] = False,
) -> None:
    """Time the back ends, and find the batch size from which a GPU pays. Exit status 1 if their results differ."""
    from ..io.saving import make_folder
    from ..study import break_even, hardware
    from . import display

    make_folder(output)
    names, checks, errors = hardware.usable(), [], display.console(stderr=True)
    for case, name, passed in hardware.parity(names):
        checks.append((case, name, passed))
        errors.print(f"{'ok    ' if passed else 'FAILED'} {name:<6} {case}")
    with errors.status("Timing"):
        timings = list(hardware.throughput(names, quick))
        break_evens = list(break_even.measure_all(hardware.sizes_of(quick)))
    print(hardware.write_files(output, hardware.describe(), checks, timings, break_evens))
    display.say(f"Saved throughput.md, throughput.csv and throughput.png in {output}", stderr=True)
    if not all(passed for *_, passed in checks):
        raise Exit(1)
