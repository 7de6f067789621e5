"""Outputs spare the inputs, streams may fail, and users' text is never obeyed."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import cases
import gpushop
from gpushop.evaluation import backends
from gpushop.evaluation.placement import placement_for
from gpushop.io.documents import shop_to_json
from gpushop.shops.interface import rebuilt
from workbooks import JOINERY

QUICK = "--algorithm nsga2 --evaluations 200 --backend numpy"
STUDY = 'instances = ["{}"]\nalgorithms = ["nsga2"]\nseeds = 1\nevaluations = 200\nbackend = "numpy"\n'


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = "Job,Saw,Mill\nA,3,4\nB,2,5\n"
    files = {
        "shop.csv": table,
        "runs.csv": table,
        "machines.csv": "Stage,Machines\nSaw,2\nMill,1\n",
        "setups.csv": "From,To,Setup\nA,B,1\nB,A,2\n",
        "order.txt": "B\nA\n",
        "order.html": "B\nA\n",
        "study.toml": STUDY.format("runs.csv"),
        "report.html": STUDY.format("shop.csv"),
    }
    for name, text in files.items():
        Path(name).write_text(text)
    gpushop.solve(gpushop.read("shop.csv"), backend="numpy").save("result.json")
    shutil.copy("result.json", "result.html")
    shutil.copytree(JOINERY, "plant")
    Path("link.csv").symlink_to("shop.csv")
    return lambda: {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "solve shop.csv --output link.csv",
        "solve link.csv --output plant/../shop.csv",
        "solve shop.csv --checkpoint shop.csv --resume",
        "solve shop.csv --machines machines.csv --output machines.csv",
        "solve shop.csv --setups setups.csv --output setups.csv",
        "solve shop.csv --start-from order.txt --output order.txt",
        "solve shop.csv --start-from order.txt --output order.txt --islands 2",
        "solve shop.csv --start-from order.html --report order.html",
        "solve shop.csv --start-from result.html --report result.html",
        "solve shop.csv --output new.html --report new.html",
        "solve shop.csv --output new.json --checkpoint new.json",
        "solve plant --output plant/Orders.csv",
        "show plant --output plant/Shifts.csv",
        "show shop.csv --machines machines.csv --output machines.csv",
        "generate shop.csv --output shop.csv",
        "export result.json --output result.json",
        "report result.html",
        "study study.toml --output .",
        "study report.html --output .",
        "plan plant --output plant --checkpoint plant/plan.xlsx",
    ],
)
def test_no_output_replaces_an_input_or_another_output(command, inputs, line):
    before = inputs()
    status, out, err = command(*line.split())
    assert (status, out, "would overwrite" in err, inputs()) == (2, "", True, before)


def test_a_result_replaces_the_result_that_it_started_from(command, inputs):
    assert command(*f"solve shop.csv {QUICK} --start-from result.json --output ./result.json".split())[0] == 0
    assert gpushop.load("result.json").start_front is not None


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, _):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize(
    "line", [f"solve shop.csv {QUICK} --output new.json", "show shop.csv --json --output new.json"]
)
@pytest.mark.parametrize(
    "stream, number, status",
    [("stdout", errno.ENOSPC, 2), ("stdout", errno.EPIPE, 1), ("stderr", errno.EIO, 0)],
)
def test_a_failing_stream_costs_no_file(command, inputs, monkeypatch, line, stream, number, status):
    with monkeypatch.context() as patch:
        patch.setattr(sys, stream, Failing(number))
        ending, _, err = command(*line.split())
    assert (ending, Path("new.json").exists()) == (status, True)
    assert ("Cannot write to standard output: No space" in err) == (number == errno.ENOSPC)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_one_message_even_when_python_exits():
    with Path("/dev/full").open("w") as full:
        process = subprocess.run(
            [sys.executable, "-m", "gpushop", "--version"], stdout=full, stderr=subprocess.PIPE
        )
    assert process.returncode == 2
    assert process.stderr == b"Error: Cannot write to standard output: No space left on device.\n"


@pytest.mark.slow
def test_control_codes_reach_neither_the_terminal_nor_a_plot(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    codes = "\x1b\x07\x00\x9b\u202e\ud800"
    names = [f"{codes}[2J--{i}" for i in range(3)]
    shop = rebuilt(cases.flow_shop(0, 3, 3), name=f"a{codes}b", job_names=names, machine_names=names)
    Path("shop\x1b.json").write_text(shop_to_json(shop))
    Path("study.toml").write_text(
        STUDY.format("shop*.json").replace('"nsga2"', '{name = "nsga2", label = "\\u001b"}')
    )
    Path("odd.csv").write_text("Job,Saw,Colour\x1b\nA\x1b,3,red\nB,2,blue\n")
    Path("bad.csv").write_text("Job,Saw\x1b\nA\x1b,3\nB,-2\n")
    saved = "result\x1b.json"
    lines = {
        f"solve shop\x1b.json {QUICK} --output {saved} --report a\x1b.html": 0,
        "show shop\x1b.json": 0,
        "evaluate shop\x1b.json --order x": 2,
        "evaluate odd.csv": 0,
        "show bad.csv": 2,
        f"check {saved}": 0,
        f"compare {saved} {saved}": 0,
        f"export {saved}": 0,
        f"export {saved} --output a.xlsx": 0,
        f"report {saved} --output front.svg": 0,
        f"report {saved} --gantt --output gantt.svg": 0,
        "study study.toml --output out\x1b": 0,
    }
    for line, status in lines.items():
        ending, out, err = command(*line.split(" "))
        assert (ending, set(codes) & set(out + err)) == (status, set()), line
    assert gpushop.load(saved).shop.job_names == tuple(names)
    for name in "front.svg", "gantt.svg":
        ElementTree.parse(name)
    document = json.loads(Path(saved).read_text())
    document["front"][0][0] += 1
    Path(saved).write_text(json.dumps(document))
    status, out, _ = command("check", saved)
    assert (status, set(codes) & set(out)) == (1, set())


def test_falling_back_to_numpy_is_said_once(command, monkeypatch):
    monkeypatch.setattr(backends, "obstacle", lambda name, *_: None if name == "numpy" else "it is broken")
    monkeypatch.setattr(backends, "fallback_notices", set())
    monkeypatch.setattr("gpushop.evaluation.problem.placement_for", placement_for.__wrapped__)
    _, out, err = command("solve", "ho5x4")
    assert "on numpy" in out
    assert err.count("The cpu back end cannot run: it is broken. NumPy takes its place") == 1


@pytest.mark.parametrize("depth", [3, 400, 100_000])
def test_nested_lists_are_one_message_in_every_file(command, inputs, depth):
    nest, result = "[" * depth + "]" * depth, json.loads(Path("result.json").read_text())
    for key in "objectives", "front", "solutions", "shop":
        Path("deep.json").write_text(json.dumps(result | {key: "?"}).replace('"?"', nest))
        assert command("check", "deep.json")[0] == 2
    Path("deep.toml").write_text(STUDY.replace('["{}"]', nest))
    assert command("study", "deep.toml", "--output", "out")[0] == 2
