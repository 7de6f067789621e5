"""Records what the installed gpushop offers and saves, for `test_releases.py` to hold later ones to.

    PYTHONPATH=tests python tests/releases/record.py COMMIT

It uses public names alone, so that it runs on any release. A recorded folder never changes.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

import gpushop
import surface

ORDER_ALGORITHMS = ["auto", "htga", "boga", "ga-tabu", "spga", "mgspga", "nsga2", "spea2", "mogls"]
ALGORITHMS = {
    "flow": ORDER_ALGORITHMS,
    "hybrid": ORDER_ALGORITHMS,
    "flexible": ["auto", "ga-hill", "nsga2", "spea2"],
}
SMALL = {"population": 8}  # keeps the files small
PARAMS = {"auto": {}, "spga": SMALL | {"subpopulations": 2}, "mgspga": SMALL | {"subpopulations": 2}}


STUDY = """\
instances = ["ta001", "kacem8x8"]
algorithms = [
    "auto",
    "nsga2",
    {name = "htga", params = {population = 8}},
    {name = "ga-hill", params = {population = 8}},
]
objectives = ["makespan", "total_flow_time"]
seeds = 1
evaluations = 300
backend = "numpy"
"""


def shops():
    """With every argument that their classes take, and decimals."""
    rng, n = np.random.default_rng(0), 12
    common = {
        "due": rng.integers(20, 150, n),
        "release": rng.integers(0, 20, n),
        "weights": rng.integers(1, 6, n) / 2,
        "job_names": [f"Order {job}" for job in range(n)],
        "time_unit": "minutes",
        "start": "2026-03-02T06:00",
    }
    times, setups = rng.integers(0, 30, (n, 3)), rng.integers(0, 9, (3, n, n))
    names = ["Saw", "Mill", "Paint"]
    routes = [
        [{int(k): int(rng.integers(1, 30)) for k in rng.permutation(3)[:2]} for _ in range(1 + job % 3)]
        for job in range(n)
    ]
    return {
        "flow": gpushop.FlowShop(times / 2, setups=setups, anticipatory=True, machine_names=names, **common),
        "hybrid": gpushop.HybridFlowShop(times, [2, 1, 3], setups=setups, stage_names=names, **common),
        "flexible": gpushop.FlexibleJobShop(routes, machine_names=names, **common),
    }


def listed_names():
    """The names of algorithms, objectives and formats that `gpushop info` lists."""
    lines = subprocess.check_output([sys.executable, "-m", "gpushop", "info"], text=True).splitlines()
    rows = (line.replace(",", "").split() for line in lines)
    return {row[0]: row[1:] for row in rows if row and row[0] in ("Algorithms", "Objectives", "Formats")}


def record_study(folder):
    folder.mkdir()
    (folder / "study.toml").write_text(STUDY)
    subprocess.run([sys.executable, "-m", "gpushop", "study", "study.toml", "--output", "."], cwd=folder)
    (folder / "report.html").unlink()


def record(folder):
    folder.mkdir()
    record_study(folder / "study")
    schedules, defaults = {}, {}
    for kind, shop in shops().items():
        for algorithm in ALGORITHMS[kind]:
            params, name = PARAMS.get(algorithm, SMALL), f"{kind}_{algorithm}"
            settings = {"algorithm": algorithm, "seed": 1, "params": params}
            objectives = ["makespan", "weighted_tardiness"]
            result = gpushop.solve(
                shop, objectives, generations=8, checkpoint=folder / f"{name}.npz", **settings
            )
            plain = gpushop.solve(shop, algorithm=algorithm, generations=0)
            defaults[name] = {"objectives": plain.objectives, "params": plain.settings["params"]}
            if algorithm == "auto":
                result.save(folder / f"{kind}_result.json")
                schedules[kind] = [result.schedule(point).tolist() for point in range(len(result.front))]
        document = json.loads((folder / f"{kind}_result.json").read_text())
        instance = {"format_version": document["format_version"], **document["shop"]}
        (folder / f"{kind}_instance.json").write_text(json.dumps(instance) + "\n")
    offered = {
        "signatures": surface.signatures(),
        "attributes": surface.attributes(),
        "errors": surface.errors(),
        "commands": surface.commands(),
        "names": listed_names(),
        "defaults": defaults,
        "schedules": schedules,
    }
    for name, facts in offered.items():
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in facts.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]))
