import csv
import json
import os
import subprocess
import sys
import time

import numpy as np
import pytest

import gpushop
from gpushop.operators.orthogonal import three_level_array
from gpushop.run.audit import audit
from gpushop.run.result import result_to_json
from gpushop.study import tuning
from gpushop.study.definition import file_name, read_study
from gpushop.study.workers import Local
from gpushop.study.workers.tasks import run_task

STUDY = """
instances = ["ta001", {generate = "flow", jobs = 15}]
algorithms = ["nsga2", {name = "mogls", params = {modified = [false, true]}}]
objectives = ["makespan", "total_flow_time"]
seeds = 2
evaluations = 2000
backend = "numpy"
"""
ISLANDS = "solve", "ta011", "--seed", 1, "--generations", 30, "--islands", 2, "--json"


def rows(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))


def fronts(folder):
    return [gpushop.load(folder / row["result"]).front.tolist() for row in rows(folder)]


@pytest.fixture
def study(command, tmp_path):
    def run(text, *arguments, output="out"):
        (tmp_path / "study.toml").write_text(text)
        return command("study", tmp_path / "study.toml", "--output", tmp_path / output, *arguments)

    return run


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes on loopback."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, local_directory=tmp_path
    ) as own:
        line = [
            sys.executable,
            "-m",
            "dask",
            "worker",
            own.scheduler_address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
        ]
        workers = [
            subprocess.Popen([*line, "--no-nanny", "--no-dashboard"], stderr=subprocess.DEVNULL)
            for _ in range(2)
        ]
        try:
            own.wait_for_workers(2, timeout=60)
            yield own.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_study_runs_each_combination_once(study, tmp_path):
    assert study(STUDY)[0] == 0
    first = rows(tmp_path / "out")
    assert [row["status"] for row in first] == ["done"] * 12
    alone = gpushop.solve(
        gpushop.read("ta001"), "makespan,total_flow_time", "nsga2", evaluations=2000, seed=0
    )
    assert fronts(tmp_path / "out")[0] == alone.front.tolist()
    page = (tmp_path / "out/report.html").read_text()
    assert "Friedman" in page and "Mann-Whitney" in page and "image/png" in page

    saved = {path: path.stat().st_mtime_ns for path in (tmp_path / "out/results").iterdir()}
    changed = STUDY.replace(
        '"nsga2"',
        '{name = "nsga2", params = {population = 50}}, "ga-hill", {name = "htga", params = {population = 2}}',
    )
    status, _, err = study(changed)
    assert (status, [row["status"] for row in rows(tmp_path / "out")].count("failed")) == (1, 8)
    assert "does not fit" in err and "number of elites" in err
    assert len(list((tmp_path / "out/results").iterdir())) == 16
    assert saved == {path: path.stat().st_mtime_ns for path in saved}


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("seeds", "seed", "Did you mean 'seeds'"),
        ("evaluations = 2000", "", "Give a budget"),
        ('"ta001"', '"missing.txt"', "neither a file"),
        ('"nsga2"', '"nsga"', "Unknown algorithm"),
        ("= 2\n", "= \n", "line 5"),
    ],
)
def test_a_wrong_study_file_runs_nothing(study, tmp_path, old, new, message):
    status, _, err = study(STUDY.replace(old, new))
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert "study.toml" in err and message in err


def test_runs_of_other_versions_are_found_under_their_names_and_never_replaced(study, tmp_path):
    """That version lacked a parameter, which went into the names of its files."""
    text = 'instances = ["ta001"]\nalgorithms = ["nsga2"]\nseeds = 1\nevaluations = 200\nbackend = "numpy"'
    (tmp_path / "study.toml").write_text(text)
    (run,) = read_study(tmp_path / "study.toml").runs
    document = json.loads(result_to_json(run_task((run.settings, "numpy", 1))))
    del document["settings"]["params"]["mutation_rate"]
    path = tmp_path / f"out/results/{file_name(run.settings, [], document['settings']['params'])}.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps(document | {"gpushop_source": "0ther"}))
    status, _, err = study(text)
    (row,) = rows(tmp_path / "out")
    assert (status, row["result"], row["version"]) == (
        0,
        f"results/{path.name}",
        f"{gpushop.__version__}+0ther",
    )
    assert f"gpushop {row['version']} made 1" in err

    path.write_text(later := json.dumps(document | {"format_version": 99}))
    status, _, err = study(text)
    assert (status, "Upgrade gpushop" in err, path.read_text()) == (2, True, later)


@pytest.mark.slow
def test_a_process_that_dies_fails_only_its_own_task():
    pool = Local("numpy", 1)
    outcomes = dict(pool.map(eval, ["1", "__import__('os')._exit(1)", "3", "1 / 0", "5"]))
    pool.close()
    assert [outcomes[i] for i in (0, 2, 4)] == [1, 3, 5]
    assert "died" in str(outcomes[1]) and isinstance(outcomes[3], ZeroDivisionError)
    assert pool.size <= os.cpu_count()


@pytest.mark.slow
def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(cluster, study, command, tmp_path):
    address, workers = cluster
    text = STUDY.replace("seeds = 2", "seeds = 3")
    assert study(text, output="local")[0] == 0
    remote, local = (json.loads(command(*ISLANDS, *where)[1]) for where in (["--scheduler", address], []))
    assert remote["solutions"] == local["solutions"]
    line = [sys.executable, "-m", "gpushop", "study", tmp_path / "study.toml", "--output", tmp_path / "far"]
    with subprocess.Popen([*line, "--scheduler", address], stdout=subprocess.DEVNULL) as process:
        while not list(tmp_path.glob("far/results/*.json")) and process.poll() is None:
            time.sleep(0.01)
        workers[0].kill()
        assert len(list(tmp_path.glob("far/results/*.json"))) < 18
    assert process.returncode == 0
    assert fronts(tmp_path / "far") == fronts(tmp_path / "local")


@pytest.mark.slow
def test_islands_share_the_evaluations(command, tmp_path):
    command("solve", "kacem8x8", "--islands", 3, "--evaluations", 30_000, "--output", tmp_path / "a.json")
    result = gpushop.load(tmp_path / "a.json")
    assert (audit(result), result.stopped, result.settings["islands"]) == ([], "evaluations", 3)
    assert 29_000 < result.evaluations <= 30_000


def test_compare(command, tmp_path):
    for name, shop, names in (
        ("a", "ta001", "makespan,total_flow_time"),
        ("b", "ta002", None),
        ("c", "ta001", "makespan"),
    ):
        gpushop.solve(gpushop.read(shop), names, generations=3, seed=0).save(tmp_path / f"{name}.json")
    np.savetxt(tmp_path / "worse.dat", gpushop.load(tmp_path / "a.json").front + 1)
    document = json.loads(command("compare", tmp_path / "a.json", tmp_path / "worse.dat", "--json")[1])
    assert document["coverage"] == [[1, 1], [0, 1]]
    assert document["fronts"][0]["hypervolume_ratio"] == 1 > document["fronts"][1]["hypervolume_ratio"]
    assert (
        "fdh_efficiency" in command("compare", tmp_path / "a.json", "--reference", tmp_path / "worse.dat")[1]
    )
    assert "different shops" in command("compare", tmp_path / "a.json", tmp_path / "b.json")[2]
    assert "different objectives" in command("compare", tmp_path / "a.json", tmp_path / "c.json")[2]


@pytest.mark.parametrize("factors, runs", [(1, 9), (4, 9), (5, 27), (14, 81)])
def test_three_level_arrays_are_orthogonal(factors, runs):
    levels = three_level_array(factors)
    assert levels.shape == (factors, runs)
    for i, j in zip(*np.triu_indices(factors, 1), strict=True):
        assert (np.bincount(3 * levels[i] + levels[j]) == runs // 9).all()


def test_tuning_recovers_known_effects():
    def experiment(settings, _):
        return [[np.array([[10 ** ((s["a"] + s["b"] + s["c"]) / 20)]])] for s in settings]

    outcome = tuning.tune({"a": [2, 1, 3], "b": [9, 4], "c": [5, 5.5, 6]}, experiment, "mean")
    assert (outcome.array, outcome.chosen) == ("L9", {"a": 1, "b": 4, "c": 5})
    assert [(round(e.delta, 9), e.rank) for e in outcome.effects.values()] == [(2, 2), (5, 1), (1, 3)]
    assert outcome.predicted == pytest.approx(outcome.confirmed) == -10


@pytest.mark.slow
def test_tune(command):
    factors = "--factor", "population=10,40", "--factor", "generations=1,30"
    out = command(
        "tune", "yang10x5", "--algorithm", "boga", *factors, "--replicates", 2, "--backend", "numpy"
    )[1]
    assert out.startswith("L4 array") and "delta" in out and "Confirming run" in out
    assert out.splitlines()[-1].endswith("--generations 30")


@pytest.mark.slow
def test_bench(command, tmp_path):
    status, out, _ = command("bench", "--quick", "--output", tmp_path)
    assert (status, "FAILED" in out, "| 100x20 | 1,024 |" in out) == (0, False, True)
    assert (tmp_path / "throughput.png").read_bytes().startswith(b"\x89PNG")
