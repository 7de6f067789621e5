"""Records what the installed gpushop offers and saves, for `test_releases.py` to hold later ones to.

    PYTHONPATH=tests python tests/releases/record.py COMMIT

It uses public names alone, so that it runs on any release. A recorded folder never changes.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import gpushop
import surface

ORDER_ALGORITHMS = ["auto", "htga", "boga", "ga-tabu", "spga", "mgspga", "nsga2", "spea2", "mogls"]
FLEXIBLE_ALGORITHMS = ["auto", "ga-hill", "nsga2", "spea2"]
ALGORITHMS = {
    "flow": ORDER_ALGORITHMS,
    "blocking": ["auto", "htga"],
    "no-wait": ["auto", "nsga2"],
    "hybrid": ORDER_ALGORITHMS,
    "flexible": FLEXIBLE_ALGORITHMS,
    "plant": FLEXIBLE_ALGORITHMS,
    "tool": ["auto"],
}
SMALL = {"population": 8}  # keeps the files small
PARAMS = {"auto": {}, "spga": SMALL | {"subpopulations": 2}, "mgspga": SMALL | {"subpopulations": 2}}
PLAN_START = "2026-03-02T06:00"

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
    rules = {
        "families": rng.integers(0, 3, n),
        "setups": rng.integers(0, 40, (3, 3, 3)),
        "mounted": [0, None, 2],
        "anticipatory": True,
        "breaks": [[(40, 55), (120, 150)], [], [(10.5, 30)]],
        "lags": [rng.integers(0, 20, len(route)) for route in routes],
        "after": [[job - 2] if job % 4 == 3 else [] for job in range(n)],
        "tools": [2],
        "needs": [[[0]] * len(route) for route in routes],
        "pinned": [[(0, 0)] if machine == min(routes[0][0]) else [] for machine in range(3)],
    }
    return {
        "blocking": gpushop.FlowShop(times, setups=setups, transfer="blocking", **common),
        "no-wait": gpushop.FlowShop(times, transfer="no-wait", **common),
        "plant": gpushop.FlexibleJobShop(routes, machine_names=names, **rules, **common),
        # Its makespan depends on which of the tool's two units the second operation takes.
        "tool": gpushop.FlexibleJobShop(
            [[{0: 5}, {1: 1}, {2: 1}]],
            due=[7],
            setups=[[[0]], [[0]], [[6]]],
            mounted=[None, None, 0],
            anticipatory=True,
            tools=[2],
            needs=[[[0], [0], [0]]],
        ),
        "flow": gpushop.FlowShop(times / 2, setups=setups, anticipatory=True, machine_names=names, **common),
        "hybrid": gpushop.HybridFlowShop(times, [2, 1, 3], setups=setups, stage_names=names, **common),
        "flexible": gpushop.FlexibleJobShop(routes, machine_names=names, **common),
    }


def listed_names():
    """The names of algorithms, objectives and formats that `gpushop info` lists."""
    lines = subprocess.check_output([sys.executable, "-m", "gpushop", "info"], text=True).splitlines()
    rows = (line.replace(",", "").split() for line in lines)
    return {row[0]: row[1:] for row in rows if row and row[0] in ("Algorithms", "Objectives", "Formats")}


def run_command(folder, line):
    subprocess.run([sys.executable, "-m", "gpushop", *line.split()], cwd=folder)


def record_study(folder):
    folder.mkdir()
    (folder / "study.toml").write_text(STUDY)
    run_command(folder, "study study.toml --output .")
    (folder / "report.html").unlink()


def schedules_of(result):
    return [result.schedule(point).tolist() for point in range(len(result.front))]


def record_plans(folder):
    """Plan the template, and the joinery with a second sprayer. Return the plans' schedules by name."""
    (folder / "plans").mkdir()
    run_command(folder, f"plan --template plans/template.xlsx --start {PLAN_START}")
    joinery = shutil.copytree(Path(__file__).parents[2] / "examples/joinery", folder / "plans/joinery")
    (joinery / "Tools.csv").write_text("Tool,Count\nSprayer,2\n")
    schedules = {}
    for workbook, flags in ("template.xlsx", ""), ("joinery", "--anticipatory"):
        name = Path(workbook).stem
        line = f"plan {workbook} --start {PLAN_START} {flags} --checkpoint {name}.npz"
        (folder / f"plans/{name}.txt").write_text(f"{line}\n")
        with tempfile.TemporaryDirectory() as output:
            run_command(folder / "plans", f"{line} --generations 8 --seed 1 --output {output}")
            saved = shutil.copy(Path(output) / "result.json", folder / f"{name}_result.json")
        schedules[name] = schedules_of(gpushop.load(saved))
    return schedules


def record(folder):
    folder.mkdir()
    record_study(folder / "study")
    schedules, defaults = record_plans(folder), {}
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
                schedules[kind] = schedules_of(result)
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
