"""HTGA's share of time in kernels, success rate and memory, and how soon the command answers."""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from unittest import mock

import gpushop
from common import ROOT, best_times, environment_for, show, tree_of
from gpushop_kernels.cpu import engine
from throughput import random_shop

MEMORY_RUN = (
    "import gpushop, throughput; "
    "gpushop.solve(throughput.random_shop(800, 60), algorithm='htga', generations=1, params={'population': 1600})"
)
FIRST_RUN = """
import sys, time, numpy, gpushop
rng = numpy.random.default_rng(0)
shop = gpushop.FlowShop(rng.integers(1, 100, (50, 10)), due=rng.integers(0, 3000, 50))
gpushop.solve(shop, algorithm=sys.argv[1], generations=20, seed=0, backend="cpu")
print(time.process_time())
"""


def kernel_share(shop):
    spent, launch = [], engine.CpuEngine.launch

    def timed(*arguments, **keywords):
        start = time.perf_counter()
        launch(*arguments, **keywords)
        spent.append(time.perf_counter() - start)

    gpushop.solve(shop, algorithm="htga", generations=1, backend="cpu")  # so that no launch compiles
    with mock.patch.object(engine.CpuEngine, "launch", timed):
        result = gpushop.solve(shop, algorithm="htga", time_limit=3, seed=0, backend="cpu")
    return sum(spent) / result.seconds


def command(*arguments, **environment):
    line = [sys.executable, "-m", "gpushop", *arguments]
    return lambda: subprocess.run(line, env=os.environ | environment, check=True, capture_output=True)


def first_runs(algorithm, roots):
    """The processor seconds of a run that compiles, for each tree.

    They take turns on one core, so that a busy spell of the machine hits all that are still running.
    """
    core = {min(os.sched_getaffinity(0))}
    with tempfile.TemporaryDirectory() as caches:
        runs = [
            subprocess.Popen(
                [sys.executable, "-c", FIRST_RUN, algorithm],
                cwd=caches,
                env=environment_for(root) | {"NUMBA_CACHE_DIR": f"{caches}/{side}"},
                preexec_fn=lambda: os.sched_setaffinity(0, core),
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            for side, root in enumerate(roots)
        ]
        return [float(run.communicate()[0]) for run in runs]


def compare_first_runs(commit):
    with tree_of(commit) as other:
        for algorithm in "htga", "auto":
            here, there = first_runs(algorithm, [ROOT, other])
            figure = f"{here:.1f} s, {here / there:.2f} of {there:.1f} s"
            show(f"first {algorithm} run, against {commit}", figure, "0.5", here <= there / 2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--against", metavar="COMMIT", help="only time the first runs, here and at this commit"
    )
    if commit := parser.parse_args().against:
        compare_first_runs(commit)
        return

    for n in 100, 500:
        share = kernel_share(random_shop(n, 20))
        show(f"HTGA {n}x20, wall time inside kernels", f"{share:.0%}", "70%", share >= 0.7)

    yang = gpushop.read("yang10x5")
    exact = gpushop.solve(yang, algorithm="htga", generations=3000, seed=0).front.tolist()
    assert len(exact) == 11
    whole = sum(
        gpushop.solve(yang, algorithm="htga", generations=300, seed=s).front.tolist() == exact
        for s in range(30)
    )
    show("HTGA yang10x5, 300 generations, whole front", f"{whole} of 30", "28 of 30", whole >= 28)

    subprocess.run([sys.executable, "-c", MEMORY_RUN], cwd=sys.path[0], check=True)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    show("HTGA 800x60, population 1600, peak memory", f"{megabytes:.0f} MB", "1024 MB", megabytes < 1024)

    with tempfile.TemporaryDirectory() as cache:
        solve = command(
            "solve", "yang10x5", "--algorithm", "htga", "--generations", "10", NUMBA_CACHE_DIR=cache
        )
        start = time.perf_counter()
        solve()
        first = time.perf_counter() - start
        second, usage = best_times(solve, command("--help"), seconds=0)
    show("first solve, with compilation", f"{first:.1f} s", "30 s", first <= 30)
    show("second solve of 10 generations", f"{second:.2f} s", "2 s", second <= 2)
    show("--help", f"{usage:.2f} s", "0.5 s", usage <= 0.5)


if __name__ == "__main__":
    main()
