"""Runs under a work budget, of every algorithm on every kind of shop, and the fronts that they give.

A change that alters a search on purpose records them again:

    python tests/seeded.py
"""

import json
from pathlib import Path

import numpy as np

import cases
import gpushop

RECORD = Path(__file__).parent / "samples/seeded_fronts.json"
ON_ORDERS = ["htga", "boga", "ga-tabu", "spga", "mgspga", "nsga2", "spea2", "mogls"]
PAPERS = {"flow": ON_ORDERS, "hybrid": ON_ORDERS, "flexible": ["ga-hill", "nsga2", "spea2"]}
# Between them they call on every method of the default solvers, and on every objective.
OBJECTIVES = {
    "flow": [
        "makespan",
        "makespan,total_flow_time",
        "makespan,max_tardiness",
        "weighted_tardiness,tardy_jobs",
    ],
    "flow with setups": ["makespan", "total_setup_time,max_earliness_tardiness,total_tardiness"],
    "hybrid": ["makespan", "makespan,total_tardiness"],
    "hybrid with setups": ["makespan", "total_setup_time,weighted_tardiness"],
    "flexible": [
        "makespan",
        "makespan,max_workload,total_workload",
        "max_tardiness,total_flow_time",
        "weighted_tardiness",
    ],
    "job shop": ["makespan"],
    "plant": ["makespan", "weighted_tardiness,total_setup_time"],
}


def shop_of(name, jobs=24, machines=5):
    rng = np.random.default_rng(list(OBJECTIVES).index(name))
    times = rng.integers(1, 100, (jobs, machines))
    rest = {"due": rng.integers(100, 40 * jobs, jobs), "weights": rng.integers(1, 6, jobs)}
    if name == "plant":
        return cases.plant(0, jobs, machines)
    if name == "job shop":
        return gpushop.FlexibleJobShop(
            [[{k: row[k]} for k in rng.permutation(machines)] for row in times[:6]]
        )
    if name == "flexible":
        routes = [[{k: time, (k + 2) % machines: 50} for k, time in enumerate(row)] for row in times]
        return gpushop.FlexibleJobShop([route[job % 3 :] for job, route in enumerate(routes)], **rest)
    if name.endswith("setups"):
        rest |= {"setups": rng.integers(0, 30, (machines, jobs, jobs)), "release": rng.integers(0, 99, jobs)}
    if name.startswith("hybrid"):
        return gpushop.HybridFlowShop(times, [3] * machines, **rest)
    return gpushop.FlowShop(times, **rest)


def runs():
    """The shop, the algorithm and the objectives of each run, by its name."""
    found = [(shop, "auto", names) for shop, sets in OBJECTIVES.items() for names in sets]
    found += [(shop, algorithm, None) for shop, algorithms in PAPERS.items() for algorithm in algorithms]
    return {" / ".join(filter(None, run)): run for run in found}


def outcome(shop, algorithm, objectives):
    generations = 40 if algorithm == "auto" else 6
    params = {"interval": 2} if algorithm == "mgspga" else None
    result = gpushop.solve(
        shop_of(shop), objectives, algorithm, generations=generations, seed=5, params=params
    )
    return {"evaluations": result.evaluations, "front": result.front.tolist()}


if __name__ == "__main__":
    lines = ",\n".join(f'  "{name}": {json.dumps(outcome(*run))}' for name, run in runs().items())
    RECORD.write_text(f"{{\n{lines}\n}}\n")
