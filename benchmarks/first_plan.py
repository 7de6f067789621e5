"""The seconds that a first `gpushop plan` spends compiling: its time on an empty cache, less that on a full one.

python benchmarks/first_plan.py [--against COMMIT] [--rounds 5]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack

import numpy as np

from common import ROOT, environment_for, tree_of

PLAN = ["plan", ROOT / "examples/joinery", "--start", "2026-03-02T06:00", "--generations", "8", "--seed", "1"]


def compiling_seconds(root):
    with tempfile.TemporaryDirectory() as folder:
        environment, seconds = environment_for(root) | {"NUMBA_CACHE_DIR": folder}, []
        for _ in "cold", "warm":
            began, line = time.perf_counter(), [sys.executable, "-m", "gpushop", *PLAN, "--output", folder]
            subprocess.run(line, cwd=folder, env=environment, check=True, capture_output=True)
            seconds.append(time.perf_counter() - began)
    return seconds[0] - seconds[1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMIT", help="which takes turns with this checkout")
    parser.add_argument("--rounds", type=int, default=5)
    settings = parser.parse_args()
    with ExitStack() as stack:
        roots = {"here": ROOT}
        if settings.against:
            roots[settings.against] = stack.enter_context(tree_of(settings.against))
        rounds = np.array([list(map(compiling_seconds, roots.values())) for _ in range(settings.rounds)])
    for name, seconds in zip(roots, rounds.T, strict=True):
        print(f"{name:<12}median {np.median(seconds):.1f} s, from {seconds.min():.1f} to {seconds.max():.1f}")


if __name__ == "__main__":
    main()
