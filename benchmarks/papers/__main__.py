"""Runs the experiments of the five papers, and writes their tables and plots. It goes on where it stopped."""

import argparse
from pathlib import Path

import boga
import ga_hill
import ga_tabu
import htga
import mgspga
from gpushop.evaluation.backends import count_threads
from runs import Postponed, Runs
from tables import Page

EXPERIMENTS = {
    f"{paper.__name__}.{experiment.__name__}": experiment
    for paper in (htga, ga_tabu, mgspga, boga, ga_hill)
    for experiment in paper.EXPERIMENTS
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"Experiments: {', '.join(EXPERIMENTS)}")
    parser.add_argument("names", nargs="*", help="only the experiments whose names begin like these")
    parser.add_argument("--data", type=Path, required=True, help="the folder of public benchmark files")
    parser.add_argument("--output", type=Path, required=True, help="a folder for runs, tables and plots")
    parser.add_argument(
        "--workers", type=int, default=count_threads(None), help="runs at a time, of one thread each"
    )
    parser.add_argument("--untimed", action="store_true", help="put off the runs that need a quiet machine")
    options = parser.parse_args()
    for start in options.names:
        if not any(name.startswith(start) for name in EXPERIMENTS):
            parser.error(f"No experiment begins with {start}. Choose from: {', '.join(EXPERIMENTS)}.")

    chosen = [name for start in options.names or [""] for name in EXPERIMENTS if name.startswith(start)]
    runs = Runs(options.output / "runs", options.data, options.workers, options.untimed)
    for name in chosen:
        page = Page(options.output, name)
        try:
            EXPERIMENTS[name](runs, page)
        except Postponed:
            print(f"{name} is put off: it needs timed runs.\n", flush=True)
        else:
            print(page.save(), flush=True)


if __name__ == "__main__":
    main()
