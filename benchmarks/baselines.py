"""The papers' other algorithms: success rate, speed, memory, and NSGA-II beside pymoo's."""

import time
import tracemalloc

import numpy as np

import gpushop
from common import show
from gpushop.indicators import hypervolume_ratio, nondominated
from papers.verdicts import lead
from throughput import random_shop
from with_pymoo import nsga2

OBJECTIVES = ["makespan", "total_tardiness"]
PYMOO_SETTINGS = {"population": 100, "crossover": "order", "mutation": "inversion", "mutation_rate": 1}


def against_pymoo(evaluations=20_000, seeds=30):
    """Both have the same operators. pymoo gets our SIMD evaluator, so only the algorithms differ."""
    shop, fronts, seconds = random_shop(50, 20), ([], []), np.zeros(2)
    gpushop.solve(shop, OBJECTIVES, "nsga2", generations=1)
    for seed in range(seeds):
        began = time.perf_counter()
        fronts[0].append(
            gpushop.solve(
                shop, OBJECTIVES, "nsga2", None, None, evaluations, seed, params=PYMOO_SETTINGS
            ).front
        )
        between = time.perf_counter()
        fronts[1].append(nsga2(shop, OBJECTIVES, ("n_eval", evaluations), seed, backend="cpu")[0])
        seconds += between - began, time.perf_counter() - between
    best = nondominated(*fronts[0], *fronts[1])
    ours, theirs = ([hypervolume_ratio(front, best) for front in own] for own in fronts)
    ahead = lead(ours, theirs)
    figure = f"{np.mean(ours):.3f}, pymoo {np.mean(theirs):.3f}; lead {ahead.low:.3f} to {ahead.high:.3f}"
    show("nsga2 at 50x20, hypervolume ratio", figure, "not behind", ahead.high >= 0)
    figure = f"{seconds[1] / seconds[0]:.0f}x pymoo, {seeds * evaluations / seconds[0]:,.0f} a second"
    show("nsga2 at 50x20, evaluations", figure, "20x pymoo", seconds[1] >= 20 * seconds[0])


def main():
    runs = (
        gpushop.solve(gpushop.read("ho5x4"), algorithm="ga-tabu", generations=20, seed=seed)
        for seed in range(100)
    )
    hits = sum(run.front.item() == 213 for run in runs)
    show("ga-tabu on ho5x4, 20 generations, 213", f"{hits} of 100", "97 of 100", hits >= 97)
    for name in "spga", "mgspga":
        seconds = gpushop.solve(random_shop(80, 20), algorithm=name, evaluations=10**6, seed=0).seconds
        show(f"{name} at 80x20, a million evaluations", f"{seconds:.1f} s", "5 s", seconds <= 5)
    against_pymoo()
    tracemalloc.start()
    gpushop.solve(random_shop(50, 20), algorithm="nsga2", generations=1, params={"population": 25_000})
    megabytes = tracemalloc.get_traced_memory()[1] / 2**20
    show("nsga2 ranking 50,000, peak array memory", f"{megabytes:.0f} MB", "not quadratic", megabytes < 250)


if __name__ == "__main__":
    main()
