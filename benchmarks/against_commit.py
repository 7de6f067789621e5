"""The time of fixed work here, as a ratio to that at another commit. It uses public names alone.

Each side is a process of its own. They take turns, so that a busy spell of the machine hits both.
"""

import argparse
import re
import subprocess
import sys
import time

import numpy as np

import gpushop
from common import ROOT, environment_for, show, tree_of

NOISE = 0.05  # between two runs of the same code


def shop_of(kind, n, m):
    rng = np.random.default_rng(0)
    times, dates = rng.integers(1, 100, (n, m)), {"due": rng.integers(0, 55 * (n + m), n)}
    if kind == "job shop":
        return gpushop.FlexibleJobShop([[{k: row[k]} for k in rng.permutation(m)] for row in times])
    if kind in ("flexible", "plant"):
        routes = [[{k: row[k], (k + 1) % m: 50} for k in rng.permutation(m)] for row in times]
        return gpushop.FlexibleJobShop(routes, **dates, **(rules_of(rng, n, m) if kind == "plant" else {}))
    if kind == "hybrid":
        return gpushop.HybridFlowShop(times, [3] * m, **dates)
    return gpushop.FlowShop(times, **dates, **({} if kind == "flow" else {"transfer": kind}))


def rules_of(rng, n, m):
    """A plant's changeovers, nights and one tool."""
    return {
        "families": rng.integers(0, 8, n),
        "setups": rng.integers(0, 30, (m, 8, 8)),
        "breaks": [[(1440 * day + 960, 1440 * (day + 1)) for day in range(n)]] * m,
        "tools": [1],
        "needs": [[[0] * (job % 5 == step == 0) for step in range(m)] for job in range(n)],
    }


def evaluating(kind, n, m, objectives, insertions=False):
    evaluate = gpushop.Evaluator(shop_of(kind, n, m), objectives, "cpu", 1)
    orders = np.random.default_rng(1).permuted(np.tile(np.arange(n, dtype=np.uint16), (8192, 1)), axis=1)
    if insertions:
        return lambda: evaluate.insertions(orders[:256, :-1], orders[:256, -1])
    return lambda: evaluate(orders)


def solving(kind, n, m, objectives, algorithm, generations):
    shop = shop_of(kind, n, m)
    return lambda: gpushop.solve(
        shop, objectives, algorithm, None, generations, seed=0, backend="cpu", threads=1
    )


def pricing_risk(kind, n, m):
    result = gpushop.solve(shop_of(kind, n, m), algorithm="nsga2", generations=0, seed=0)
    return lambda: result.risk(0, seed=0, threads=1)


WORK = {
    "population 100x20": (evaluating, "flow", 100, 20, "makespan,max_tardiness"),
    "population 500x20": (evaluating, "flow", 500, 20, "makespan,total_flow_time"),
    "population 800x60": (evaluating, "flow", 800, 60, "makespan,max_tardiness"),
    "insertions 100x20": (evaluating, "flow", 100, 20, "makespan,total_tardiness", True),
    "insertions 100x5": (evaluating, "flow", 100, 5, "weighted_tardiness,total_flow_time", True),
    "insertions 500x20": (evaluating, "flow", 500, 20, "makespan,total_tardiness", True),
    "hybrid decoder 50x5": (evaluating, "hybrid", 50, 5, "makespan,total_tardiness"),
    "htga 100x20": (solving, "flow", 100, 20, None, "htga", 1),
    "spga 80x20": (solving, "flow", 80, 20, None, "spga", 100),
    "nsga2 50x20": (solving, "flow", 50, 20, None, "nsga2", 100),
    "auto, flow, makespan": (solving, "flow", 100, 20, "makespan", "auto", 50),
    "auto, flow, two objectives": (solving, "flow", 50, 20, "makespan,total_flow_time", "auto", 50),
    "auto, hybrid, makespan": (solving, "hybrid", 50, 5, "makespan", "auto", 50),
    "auto, flexible, makespan": (solving, "flexible", 20, 10, "makespan", "auto", 50),
    "auto, flexible, three objectives": (solving, "flexible", 20, 10, None, "auto", 50),
    "auto, flexible, due dates": (solving, "flexible", 20, 10, "makespan,total_tardiness", "auto", 50),
    "auto, job shop, makespan": (solving, "job shop", 20, 15, "makespan", "auto", 50),
    "auto, no-wait, makespan": (solving, "no-wait", 100, 20, "makespan", "auto", 50),
    "auto, blocking, makespan": (solving, "blocking", 100, 20, "makespan", "auto", 50),
    "auto, plant, first rules": (solving, "plant", 100, 6, "weighted_tardiness", "auto", 1),
    "auto, plant, two objectives": (
        solving,
        "plant",
        100,
        6,
        "weighted_tardiness,total_setup_time",
        "auto",
        50,
    ),
    "nsga2, plant": (solving, "plant", 100, 6, "weighted_tardiness,total_setup_time", "nsga2", 10),
    "risk, plant": (pricing_risk, "plant", 100, 6),
}


def serve():
    """For each name on standard input, the seconds that its work takes."""
    prepared = {}
    for name in map(str.strip, sys.stdin):
        if name not in prepared:
            prepare, *arguments = WORK[name]
            prepared[name] = prepare(*arguments)
        start = time.perf_counter()
        prepared[name]()
        print(time.perf_counter() - start, flush=True)


def start_side(root):
    line = [sys.executable, "-c", "import against_commit; against_commit.serve()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(line, cwd=ROOT / "benchmarks", env=environment_for(root), **pipes)


def seconds_of(side, name):
    print(name, file=side.stdin, flush=True)
    return float(side.stdout.readline())


def compare(other, names, rounds):
    with start_side(ROOT) as here, start_side(other) as there:
        for name in names:
            ratios = []
            for turn in range(rounds + 1):
                seconds = {
                    side: seconds_of(side, name) for side in ((here, there) if turn % 2 else (there, here))
                }
                ratios.append(seconds[here] / seconds[there])
            ratio = np.median(ratios[1:])  # the first compiles
            show(name, f"{ratio:.2f} of the time", "1", ratio <= 1 + NOISE)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=30, help="of each work; the median ratio counts")
    parser.add_argument("--only", default="", help="the work whose name matches this regular expression")
    settings = parser.parse_args()
    with tree_of(settings.commit) as other:
        compare(other, [name for name in WORK if re.search(settings.only, name)], settings.rounds)


if __name__ == "__main__":
    main()
