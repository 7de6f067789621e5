"""What the quality benchmarks share: their options, the published values, and the table of makespans."""

import argparse
import csv
from pathlib import Path

import numpy as np

import gpushop
from common import show
from gpushop.run.audit import audit


def options(description, parts, **more):
    """`more` has the keywords of further flags, by their names."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public benchmark files")
    parser.add_argument("--seconds", type=float, default=10, help="for each run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--alone", action="store_true", help="leave the other solvers out")
    for name, keywords in more.items():
        parser.add_argument(f"--{name}", **keywords)
    return parser.parse_args()


def best_known(*tables):
    rows = (row for table in tables for row in csv.DictReader(table.read_text().splitlines()))
    return {row["instance"]: int(row["best_known"]) for row in rows}


def row(name, ours, other=""):
    print(f"  {name:<30}{ours:<20}{other}", flush=True)


def makespans(settings, title, cases, target, rival=None):
    """`cases` are shops with their best known makespans. `rival(shop, seconds)` describes another solver's run."""
    gaps = []
    for shop, best in cases:
        found = checked(
            gpushop.solve(shop, ["makespan"], time_limit=settings.seconds, seed=settings.seed)
        ).item()
        gaps.append(100 * (found / best - 1))
        other = "" if rival is None or settings.alone else f"; {rival(shop, settings.seconds)}"
        row(shop.name, f"{gaps[-1]:.2f}%", f"{found} against {best}{other}")
    show(title, f"mean {np.mean(gaps):.2f}% above best known", f"{target}%", np.mean(gaps) <= target)
    return gaps


def checked(result):
    """The front, once every schedule has passed the independent check."""
    assert audit(result) == []
    return result.front
