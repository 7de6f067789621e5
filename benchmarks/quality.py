"""What the quality benchmarks share: their options, the published values, and the hypervolume ratio."""

import argparse
import csv
from pathlib import Path

import moocore
import numpy as np


def options(description, parts):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public benchmark files")
    parser.add_argument("--seconds", type=float, default=10, help="for each run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--alone", action="store_true", help="leave the other solvers out")
    return parser.parse_args()


def best_known(*tables):
    rows = (row for table in tables for row in csv.DictReader(table.read_text().splitlines()))
    return {row["instance"]: int(row["best_known"]) for row in rows}


def hypervolume_ratio(front, reference):
    """With the reference front scaled to 0..1, up to the point 1.2."""
    low, span = reference.min(axis=0), np.maximum(np.ptp(reference, axis=0), 1)
    volumes = [
        moocore.hypervolume((points - low) / span, ref=[1.2] * len(low)) for points in (front, reference)
    ]
    return volumes[0] / volumes[1]


def row(name, ours, other=""):
    print(f"  {name:<30}{ours:<20}{other}", flush=True)
