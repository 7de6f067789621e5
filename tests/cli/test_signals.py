"""Ctrl-C, SIGTERM and SIGHUP save the front so far, whenever they come."""

import json
import os
import signal
from pathlib import Path

import pytest

import gpushop
import processes
from gpushop import interrupts
from gpushop.algorithms.nsga2 import Nsga2
from gpushop.plan import tightening
from gpushop.run.audit import audit
from gpushop.run.budget import Budget
from gpushop.solving import configure
from gpushop.study import islands
from gpushop.study.workers import Local
from workbooks import JOINERY

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")
SOLVE = "solve", "ta001", "--algorithm", "nsga2", "--backend", "numpy", "--generations"
PLAN = "plan", JOINERY, "--seed", 0, "--generations", 3


@pytest.fixture(autouse=True)
def _default_handlers():
    """A background job ignores Ctrl-C. Afterwards, a command must have put back what it found."""
    defaults = dict.fromkeys(interrupts.SIGNALS, signal.SIG_DFL) | {signal.SIGINT: signal.default_int_handler}
    before = {number: signal.signal(number, handler) for number, handler in defaults.items()}
    yield
    assert {number: signal.signal(number, handler) for number, handler in before.items()} == defaults


@pytest.fixture
def signal_before(monkeypatch):
    """Sends signals to this process at each call of a method."""

    def patch(owner, name, *numbers):
        function = getattr(owner, name)

        def signalled(*arguments, **keywords):
            for number in numbers:
                signal.raise_signal(number)
            return function(*arguments, **keywords)

        monkeypatch.setattr(owner, name, signalled)

    return patch


@pytest.mark.parametrize("number", interrupts.SIGNALS, ids=lambda number: number.name)
def test_solve_saves_everything_even_if_the_signal_comes_twice(command, tmp_path, signal_before, number):
    signal_before(Nsga2, "step", number, number)
    files = {"--output": "a.json", "--report": "a.html", "--checkpoint": "a.npz"}
    status, out, _ = command(
        *SOLVE, 999, *(part for flag in files for part in (flag, tmp_path / files[flag]))
    )
    result = gpushop.load(tmp_path / "a.json")
    assert (status, "Interrupted" in out, result.stopped, audit(result)) == (
        128 + number,
        True,
        "interrupt",
        [],
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(files.values())


def test_a_signal_while_saving_waits_for_the_files(command, tmp_path, signal_before):
    signal_before(Path, "replace", signal.SIGTERM)
    status, _, _ = command(*SOLVE, 2, "--output", tmp_path / "a.json", "--report", tmp_path / "a.html")
    assert (status, gpushop.load(tmp_path / "a.json").stopped) == (143, "generations")
    assert (tmp_path / "a.html").exists()


def test_a_signal_before_the_first_schedule_leaves_the_old_result(command, tmp_path, signal_before):
    (tmp_path / "a.json").write_text("old")
    signal_before(Nsga2, "start", signal.SIGTERM)
    assert command(*SOLVE, 999, "--output", tmp_path / "a.json")[0] == 143
    assert (tmp_path / "a.json").read_text() == "old"


def test_a_signal_that_is_ignored_as_under_nohup_stays_so(command, signal_before):
    signal_before(Nsga2, "step", signal.SIGHUP)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    status, out, _ = command(*SOLVE, 2)
    assert (status, "Ran all generations" in out) == (0, True)
    assert signal.signal(signal.SIGHUP, signal.SIG_DFL) == signal.SIG_IGN


def test_only_a_second_ctrl_c_does_not_wait(monkeypatch):
    monkeypatch.setattr(interrupts, "ECHO_SECONDS", -1)
    with interrupts.obeying(interrupts.StopRequest(), interrupts.SIGNALS), interrupts.deferred():
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            signal.raise_signal(number)
        assert interrupts.is_requested()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_a_signal_does_not_wait_for_the_compiler(command, tmp_path, monkeypatch):
    compiler = {"__name__": "numba.core.compiler", "signal": signal}
    source = "signal.raise_signal(signal.SIGTERM); has_gone_on = True"
    monkeypatch.setattr(Nsga2, "step", lambda *_: exec(source, compiler))
    assert command(*SOLVE, 9, "--output", tmp_path / "a.json")[0] == 143
    assert ("has_gone_on" in compiler, audit(gpushop.load(tmp_path / "a.json"))) == (False, [])


@pytest.mark.parametrize("stage", [(tightening, "anneal"), (Path, "replace")], ids=["tightening", "saving"])
def test_plan_writes_its_three_files(command, tmp_path, signal_before, stage):
    signal_before(*stage, signal.SIGTERM)
    assert command(*PLAN, "--output", tmp_path)[0] == 143
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan.xlsx", "report.html", "result.json"]
    result = gpushop.load(tmp_path / "result.json")
    assert (audit(result), result.stopped) == ([], "generations" if "replace" in stage else "interrupt")


def test_a_resumed_plan_keeps_the_start_that_was_now(command, tmp_path):
    keeping = "--output", tmp_path / "week", "--checkpoint", tmp_path / "week/run.npz", "--resume", "--json"
    first = json.loads(command(*PLAN, *keeping, "--start", "2026-03-02T06:00")[1])
    again = json.loads(command("plan", JOINERY, *keeping)[1])
    assert (again["shop"], again["solutions"]) == (first["shop"], first["solutions"])


@pytest.mark.slow
def test_islands_hand_in_their_fronts_in_the_middle_of_their_first_epoch(command, tmp_path, monkeypatch):
    """The request comes once both have a front, which they show by a file."""
    monkeypatch.setattr(islands, "run_epoch", processes.run_marked_epoch)
    monkeypatch.chdir(tmp_path)
    poll = interrupts.is_requested

    def poll_and_signal():
        if len(list(tmp_path.glob("*.mark"))) >= min(2, Local("numpy", 1).size):
            signal.raise_signal(signal.SIGINT if not poll() else signal.SIGTERM)
        return poll()

    monkeypatch.setattr(interrupts, "is_requested", poll_and_signal)
    status, out, _ = command(*SOLVE, 10**9, "--islands", 2, "--output", "a.json")
    result = gpushop.load("a.json")
    assert (status, "Interrupted" in out, result.stopped, audit(result)) == (130, True, "interrupt", [])
    assert not any(Path(f"/proc/{mark.stem}").exists() for mark in tmp_path.glob("*.mark"))


def test_islands_keep_their_front_when_an_epoch_fails():
    class Failing:
        threads = 1

        def map(self, function, epochs):
            for task, epoch in enumerate(epochs):
                yield task, function(epoch) if epoch.snapshot is None else MemoryError()

    settings = configure(gpushop.read("ta001"), None, "nsga2", None, Budget(generations=20), 0)
    result, failure = islands.solve_on_islands(settings, Failing(), 2, "numpy", lambda _: None)
    assert (result.generations, audit(result), type(failure)) == (2, [], MemoryError)
