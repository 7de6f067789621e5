"""What a release offered keeps working, and what it saved keeps opening. These tests stay for good.

Each folder here was written by `record.py` under the release whose commit it is named after.
"""

import csv
import json
import shutil
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

import gpushop
import surface
from gpushop.shops.interface import ticks_per_unit

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/signatures.json"))
UNBUFFERED = "blocking", "no-wait"  # runs on these compile kernels that no quick test needs
POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def each_file(pattern, slow=()):
    """Files whose names begin with one of `slow` are left to the slow tier."""
    paths = [path for release in RELEASES for path in sorted(release.glob(pattern))]
    marked = [pytest.param(path, marks=[pytest.mark.slow] * path.name.startswith(slow)) for path in paths]
    return pytest.mark.parametrize("path", marked, ids=lambda path: f"{path.parent.name}/{path.stem}")


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def holds(now, then):
    """Whether a document has all that an earlier one had. Tables may have gained keys."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    return now == then


def test_every_release_is_recorded():
    assert {"cb39468", "7b89ca0"} <= {release.name for release in RELEASES}


@each_release
def test_every_call_still_fits(release):
    signatures = surface.signatures()
    for name, then in recorded(release, "signatures").items():
        now = signatures[name]
        for position, (parameter, kind, default) in enumerate(then):
            matches = [at for at, each in enumerate(now) if each[0] == parameter]
            assert matches, f"{name} has lost {parameter}"
            _, kind_now, default_now = now[matches[0]]
            assert kind_now in (kind, "POSITIONAL_OR_KEYWORD"), (name, parameter)
            assert kind not in POSITIONAL or matches == [position], (name, parameter)
            assert default in (None, default_now), (name, parameter)
        required = {parameter for parameter, _, default in now if default is None}
        assert required <= {parameter for parameter, *_ in then}, name


@each_release
@pytest.mark.parametrize("part", ["attributes", "errors"])
def test_objects_keep_their_attributes_and_errors_their_bases(release, part):
    now = getattr(surface, part)()
    for name, then in recorded(release, part).items():
        assert set(then) <= set(now[name]), name


@each_release
def test_every_command_line_still_fits(release):
    commands = surface.commands()
    for name, then in recorded(release, "commands").items():
        now, count = commands[name], len(then["arguments"])
        assert now["arguments"][:count] == then["arguments"], name
        assert {flag: now["flags"].get(flag) for flag in then["flags"]} == then["flags"], name
        new_flags = [facts for flag, facts in now["flags"].items() if flag not in then["flags"]]
        assert not any(facts["required"] for facts in now["arguments"][count:] + new_flags), name


@each_release
def test_algorithms_objectives_and_formats_keep_their_names(release, command):
    rows = [line.replace(",", "").split() for line in command("info")[1].splitlines() if line]
    for title, names in recorded(release, "names").items():
        assert set(names) <= next(set(row) for row in rows if row[0] == title)


@each_release
def test_algorithms_keep_their_parameters_and_defaults(release):
    for name, then in recorded(release, "defaults").items():
        kind, algorithm = name.split("_")
        shop = gpushop.read(release / f"{kind}_instance.json")
        for params in {}, then["params"]:
            result = gpushop.solve(shop, algorithm=algorithm, evaluations=1, backend="numpy", params=params)
            assert holds({"objectives": list(result.objectives), "params": result.settings["params"]}, then)


@each_file("*_instance.json")
def test_an_instance_opens_whole(path):
    shop, document = gpushop.read(path), json.loads(path.read_text())
    del document["format_version"]
    for key, value in document.items():
        read_back = getattr(shop, key)
        read_back = read_back.isoformat() if isinstance(read_back, datetime) else read_back
        assert json.loads(json.dumps(read_back, default=np.ndarray.tolist)) == value, key


@each_file("*_result.json")
def test_a_result_opens_whole(path, tmp_path, command):
    result, then = gpushop.load(path), json.loads(path.read_text())
    schedules = [list(map(list, result.schedule(point).tolist())) for point in range(len(result.front))]
    assert schedules == recorded(path.parent, "schedules")[path.stem.removesuffix("_result")]
    assert command("check", path)[0] == 0
    result.save(tmp_path / "again.json")
    del then["format_version"], then["gpushop_version"]
    assert holds(json.loads((tmp_path / "again.json").read_text()), then)


@each_file("*_result.json", slow=UNBUFFERED)
def test_a_run_starts_from_a_result(path):
    earlier = gpushop.load(path)
    result = gpushop.solve(earlier.shop, earlier.objectives, generations=1, seed=0, start_from=path)
    assert gpushop.indicators.coverage(result.front, earlier.front) == 1


@each_file("*.npz", slow=UNBUFFERED)
def test_a_checkpoint_goes_on_with_no_point_lost(path, tmp_path, command):
    with np.load(path) as file:
        header, ticks = json.loads(file["header"].tobytes()), file["archive values"]
    run, spent = header["run"], header["counters"]
    shop = gpushop.read(path.with_name(f"{path.stem.split('_')[0]}_instance.json"))
    settings = {"params": run["params"], "checkpoint": shutil.copy(path, tmp_path), "resume": True}

    opened = gpushop.solve(shop, run["objectives"], run["algorithm"], **settings)
    assert (opened.generations, opened.evaluations) == (spent["generations"], spent["evaluations"])
    assert np.allclose(opened.front / opened.front.max(axis=0), ticks / ticks.max(axis=0))

    longer = 2 * spent["generations"]
    result = gpushop.solve(shop, run["objectives"], run["algorithm"], generations=longer, **settings)
    assert (result.generations, result.seed) == (longer, run["seed"])
    assert gpushop.indicators.coverage(result.front, opened.front) == 1
    result.save(tmp_path / "result.json")
    assert command("check", tmp_path / "result.json")[0] == 0


@each_file("plans/*.txt")
def test_a_plan_goes_on_from_its_checkpoint_and_serves_for_replanning(path, tmp_path, command, monkeypatch):
    """The text file holds the command that made the plan."""
    saved, line = path.parents[1] / f"{path.stem}_result.json", path.read_text().split()
    monkeypatch.chdir(shutil.copytree(path.parent, tmp_path / "plans"))
    with np.load(f"{path.stem}.npz") as file:
        ticks, solutions = file["archive values"], file["archive solutions"]
    status, _, err = command(*line, "--resume", "--generations", 16, "--output", "resumed")
    assert status == 0
    resumed = gpushop.load("resumed/result.json")
    if "with their dates corrected" in err:  # these workbooks have waits after their last steps
        assert (resumed.shop.due < gpushop.load(saved).shop.due).any()
        ticks = gpushop.Evaluator(resumed.shop, resumed.objectives)(solutions) * ticks_per_unit(resumed.shop)
    else:
        assert "after 8 generations" in err
    assert gpushop.indicators.coverage(resumed.front * ticks_per_unit(resumed.shop), ticks) == 1

    without_checkpoint = line[: line.index("--checkpoint")]
    replanning = "--start-from", saved, "--freeze", "8h", "--generations", 4, "--output", "replanned"
    assert command(*without_checkpoint, *replanning)[0] == 0
    assert command("check", "resumed/result.json")[0] == command("check", "replanned/result.json")[0] == 0


@pytest.mark.slow
@each_release
def test_a_study_keeps_its_finished_runs_and_names_their_version(release, tmp_path, command):
    def finished_runs():
        rows = csv.DictReader((folder / "runs.csv").read_text().splitlines())
        return {row["result"]: (folder / row["result"]).read_text() for row in rows if row["result"]}

    folder = shutil.copytree(release / "study", tmp_path / "study")
    before = finished_runs()
    _, _, err = command("study", folder / "study.toml", "--output", folder)
    assert finished_runs() == before
    (version,) = {json.loads(text)["gpushop_version"] for text in before.values()}
    for text in err, (folder / "runs.csv").read_text(), (folder / "report.html").read_text():
        assert version in text
