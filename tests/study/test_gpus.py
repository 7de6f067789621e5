"""Studies and `bench` on a machine with GPUs."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import gpushop
from gpushop.evaluation import backends, cost_book, costs
from gpushop.study import break_even
from gpushop.study.workers import Local

# Each worker runs its top level again, and so gets the mock devices. The first run of each waits for the other's.
SCRIPT = """
import os, pathlib, sys, time
import mock_device
mock_device.install((80, 80))
from gpushop.cli import main
from gpushop.study.workers import tasks

def execute(*task, execute=tasks.execute):
    pathlib.Path(f"{os.getpid()}.worker").touch()
    while len(list(pathlib.Path().glob("*.worker"))) < 2:
        time.sleep(0.1)
    with mock_device.installed.recording() as record:
        result = execute(*task)
    assert {f"cuda:{launch.device}" for launch in record.launches[-3:]} == {result.settings["backend"]}
    return result

tasks.execute = execute
if __name__ == "__main__":
    main(["study", "study.toml", "--output", "."])
"""


@pytest.mark.parametrize(
    "backend, is_timed, shares, threads",
    [
        ("cuda", False, ["cuda:0", "cuda:1"], 2),
        ("cuda:1", False, ["cuda:1"], 4),
        ("auto", True, ["auto:0", "auto:1"], 2),
        ("auto", False, ["auto:0", "auto:1", "cpu", "cpu"], 1),
        ("cpu", True, ["cpu"] * 4, 1),
    ],
)
def test_workers_on_two_gpus_and_four_cores(backend, is_timed, shares, threads, monkeypatch):
    monkeypatch.setattr(backends, "count_devices", lambda: 2)
    monkeypatch.setattr(backends, "count_threads", lambda _: 4)
    monkeypatch.setattr(backends, "obstacle", lambda *_: None)
    pool = Local(backend, None, is_timed)
    assert (list(map(str, pool.backends)), pool.threads) == (shares, threads)


@pytest.mark.gpu
def test_a_study_gives_each_gpu_a_worker(gpu, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "study.toml").write_text(
        'instances = ["ta001"]\nalgorithms = ["nsga2"]\nseeds = [1, 2, 3]\ngenerations = 3\nbackend = "cuda"'
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, check=True, timeout=300)
    results = list(map(gpushop.load, tmp_path.glob("results/*.json")))
    assert len(results) == 3
    assert {result.settings["backend"] for result in results} == {"cuda:0", "cuda:1"}


@pytest.mark.gpu
def test_bench_finds_from_which_batch_the_gpu_pays(gpu, tmp_path, monkeypatch):
    monkeypatch.setattr(cost_book, "folder", lambda: tmp_path)
    monkeypatch.setattr(costs, "TIMING", costs.TimingParams(most_growth=8))
    rows = list(break_even.measure_all(((100, 20),)))
    assert [row.method for row in rows] == list(break_even.TITLES)
    assert len(list(tmp_path.iterdir())) == 1
    shown = [row._replace(items=items) for row, items in zip(rows, [12_000, 30, None, 7], strict=True)]
    assert break_even.table(shown)[-1] == "| 100x20 | 12,000 | 30 | never | 7 |"
