"""`solve`, `plan` and `study` are killed at random moments. KILLS=10 kills each ten times as often."""

import csv
import io
import json
import os
import random
import signal
import time
import zipfile

import pytest

import gpushop
from gpushop.run.audit import audit
from gpushop.run.checkpoint import load_checkpoint
from processes import Command
from workbooks import JOINERY

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="sends signals")]
ROUNDS = range(int(os.environ.get("KILLS", 1)))
# It then spends much of its time on saving, where a kill could do harm.
ALWAYS_SAVING = {
    "gpushop.run.snapshot.SAVE_SECONDS": 0,
    "gpushop.run.snapshot.SEARCH_PER_SAVE": 0,
    "gpushop.study.running.TABLE_SECONDS": 0,
}
STUDY = """
instances = ["ta001", "kacem8x8"]
algorithms = ["nsga2", "spea2"]
seeds = 5
evaluations = 2000
backend = "numpy"
"""


def assert_whole(path):
    """A draft that was about to take a file's place is held to the same."""
    content, suffixes = path.read_bytes(), path.suffixes
    if ".json" in suffixes or content.startswith(b"{"):
        assert audit(gpushop.load(path)) == []
    elif ".npz" in suffixes:
        load_checkpoint(path)
    elif ".xlsx" in suffixes:
        assert zipfile.ZipFile(path).testzip() is None
    elif ".html" in suffixes:
        assert content.rstrip().endswith(b"</html>")
    else:
        rows = list(csv.reader(io.StringIO(content.decode())))
        assert (".csv" in suffixes, content[-1:], {len(row) for row in rows}) == (True, b"\n", {len(rows[0])})


def state_of(folder):
    """It changes with each file that is saved."""
    return {entry.name: entry.inode() for entry in os.scandir(folder) if not entry.name.startswith(".")}


def kill_and_resume(tmp_path, line, seed, numbers, longest_delay):
    """Each signal in turn ends one run, a random while after its first save. A last run ends by itself."""
    rng, folder, statuses = random.Random(seed), tmp_path / "broken", []
    folder.mkdir()
    for number in rng.sample(numbers, len(numbers)):
        before = state_of(folder)
        with Command(tmp_path, *line(folder), patches=ALWAYS_SAVING) as process:
            process.wait_until(
                lambda before=before: state_of(folder).items() - before.items() and any(folder.glob("run*"))
            )
            time.sleep(rng.uniform(0, longest_delay))
            process.send(number, to_group=rng.random() < 0.5)
            statuses.append(process.status())
        assert statuses[-1] in (0, 128 + number, -number)
        for path in folder.rglob("*.*"):
            assert_whole(path)
    assert any(statuses), "every run had ended before its signal"
    return folder


def outcome(path):
    document = json.loads(path.read_text())
    return [document[key] for key in ("front", "solutions", "compromise", "evaluations", "stopped")]


@pytest.mark.parametrize("seed", ROUNDS)
@pytest.mark.parametrize("name", ["solve", "plan"])
def test_a_killed_search_leaves_whole_files_and_resumes_to_the_same_front(command, tmp_path, name, seed):
    def line(folder):
        own = {
            "solve": [
                "ta021",
                "--generations",
                120,
                "--output",
                folder / "result.json",
                "--report",
                folder / "a.html",
            ],
            "plan": [JOINERY, "--generations", 40, "--start", "2026-03-02T06:00", "--output", folder],
        }
        return name, *own[name], "--seed", seed, "--checkpoint", folder / "run.npz", "--resume"

    (unbroken := tmp_path / "unbroken").mkdir()
    assert command(*line(unbroken))[0] == 0
    numbers = [signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGHUP]
    broken = kill_and_resume(tmp_path, line, seed, numbers, longest_delay=0.2)
    status, _, err = command(*line(broken))
    assert (status, "Resuming" in err) == (0, True)
    assert outcome(broken / "result.json") == outcome(unbroken / "result.json")


@pytest.mark.parametrize("seed", ROUNDS)
def test_a_killed_study_leaves_whole_files_and_goes_on_to_the_same_fronts(command, tmp_path, seed):
    def line(folder):
        return "study", tmp_path / "study.toml", "--output", folder

    (tmp_path / "study.toml").write_text(STUDY)
    broken = kill_and_resume(tmp_path, line, seed, [signal.SIGKILL, signal.SIGTERM], longest_delay=0.1)
    assert command(*line(broken))[0] == 0
    rows = list(csv.DictReader((broken / "runs.csv").read_text().splitlines()))
    assert len(rows) == 20
    for row in rows:
        shop, settings = gpushop.read(row["instance"]), {"evaluations": 2000, "seed": int(row["seed"])}
        unbroken = gpushop.solve(shop, algorithm=row["algorithm"], backend="numpy", **settings)
        assert gpushop.load(broken / row["result"]).front.tolist() == unbroken.front.tolist()
