import json
import os
from pathlib import Path

import numpy as np
import pytest

import gpushop
from gpushop.run.audit import audit

SAMPLES = sorted((Path(__file__).parents[1] / "samples").glob("result_*.json"))


@pytest.fixture(scope="module")
def result():
    setups = np.arange(18).reshape(2, 3, 3) / 4
    shop = gpushop.FlowShop([[3, 2.5], [1, 4], [2, 2]], [6, 5, 9], [0, 1, 0], [1, 0.5, 2], setups, True)
    return gpushop.solve(shop, ["makespan", "weighted_tardiness"], generations=3, seed=0)


def test_a_result_survives_its_file(result, tmp_path):
    result.save(tmp_path / "a.json")
    loaded = gpushop.load(tmp_path / "a.json")
    assert (loaded.schedule(-1) == result.schedule(-1)).all()
    assert (gpushop.read(tmp_path / "a.json").setups == result.shop.setups).all()
    loaded.save(tmp_path / "b.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_samples_of_each_format_version_open_whole(path):
    result = gpushop.load(path)
    assert audit(result) == []
    assert result.front.tolist() == json.loads(path.read_text())["front"]


def test_a_failed_write_leaves_the_old_file(result, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(gpushop.InputError, match="No space left"):
        result.save(tmp_path / "a.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "change, message",
    [
        ({"format_version": 99}, "Upgrade gpushop"),
        ({"front": None}, "'front' is missing"),
        ({"front": [[1]]}, "front.*shape"),
        ({"shop": {"kind": "flow shop"}}, "needs 'times'"),
        ({"front": [[1, 1]], "solutions": [{"sequence": [0, 0, 1]}]}, "job 0 is in it more than once"),
    ],
)
def test_damaged_results_are_refused(result, tmp_path, change, message):
    path = tmp_path / "a.json"
    result.save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(gpushop.InputError, match=f"a.json.*{message}"):
        gpushop.load(path)
