"""Which unit of a tool an operation takes, and what becomes of solutions that were saved under the former rule."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import gpushop
from gpushop import FlexibleJobShop
from gpushop.run.audit import audit
from gpushop.run.result import former_points

RELEASE = Path(__file__).parents[1] / "releases/7b89ca0"
# The second operation must take the unit of the first, so that the other unit is free for the long setup of the third.
ANTICIPATING = FlexibleJobShop(
    [[{0: 5}, {1: 1}, {2: 1}]],
    setups=[[[0]], [[0]], [[6]]],
    mounted=[None, None, 0],
    anticipatory=True,
    tools=[2],
    needs=[[[0], [0], [0]]],
)
# The second job could start at once, but its machine is off until the first has given its unit back.
AFTER_A_BREAK = FlexibleJobShop(
    [[{0: 5}], [{1: 2}], [{2: 7}]], breaks=[[], [(0, 5)], []], tools=[2], needs=[[[0]]] * 3
)


@pytest.mark.parametrize(
    "shop, jobs", [(ANTICIPATING, [0, 0, 0]), (AFTER_A_BREAK, [0, 1, 2])], ids=["setup", "break"]
)
def test_a_unit_is_chosen_by_when_the_setup_does_begin(backend, shop, jobs):
    schedule = shop.schedule([0, 1, 2], jobs)
    assert (schedule["end"].max(), gpushop.violations(shop, schedule)) == (7, [])
    assert gpushop.Evaluator(shop, ["makespan"], backend)([[0, 1, 2, *jobs]]).item() == 7
    result = gpushop.solve(shop, ["makespan"], "nsga2", generations=2, seed=0, backend="numpy")
    assert result.front.item() == result.risk(0, spread=0, scenarios=1, backend=backend)["p50"].max() == 7


@pytest.mark.parametrize("name", ["tool", "plant"])
def test_a_saved_result_keeps_its_schedules_in_its_risks(backend, name):
    result, differs = gpushop.load(RELEASE / f"{name}_result.json"), False
    for point in range(len(result.front)):
        schedule, ends = result.schedule(point), np.zeros(len(result.shop.job_names))
        np.maximum.at(ends, schedule["job"], schedule["end"])
        assert result.risk(point, spread=0, scenarios=1, backend=backend)["p50"].tolist() == ends.tolist()
        differs |= result.shop.schedule(**result.solution(point)).tolist() != schedule.tolist()
    assert differs, "the sample must tell the two rules apart"


def test_a_saved_result_is_saved_again_in_its_own_version(tmp_path):
    gpushop.load(RELEASE / "tool_result.json").save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text())["format_version"] == 2
    assert gpushop.load(tmp_path / "again.json").schedule(0)["end"].max() == 12


@pytest.mark.parametrize("source", ["start_from", "checkpoint"])
def test_a_run_that_goes_on_from_the_former_rule_reaches_the_optimum(source, tmp_path):
    old = gpushop.load(RELEASE / "tool_result.json")
    checkpoint = {"checkpoint": shutil.copy(RELEASE / "tool_auto.npz", tmp_path), "resume": True}
    settings = {"start_from": old} if source == "start_from" else checkpoint
    result = gpushop.solve(old.shop, old.objectives, generations=12, **settings)
    assert (result.front.tolist(), audit(result)) == ([[7, 0]], [])


def test_a_front_of_both_rules_survives_its_files(tmp_path):
    old = gpushop.load(RELEASE / "plant_result.json")
    names = ["makespan", "weighted_tardiness", "total_setup_time"]
    settings = {"checkpoint": tmp_path / "run.npz", "resume": True}
    gpushop.solve(old.shop, names, "nsga2", generations=2, seed=0, start_from=old, **settings)
    result = gpushop.solve(old.shop, names, "nsga2", **settings)
    assert 0 < len(former_points(result)) < len(result.front)
    result.save(tmp_path / "both.json")
    document, again = json.loads((tmp_path / "both.json").read_text()), gpushop.load(tmp_path / "both.json")
    assert (document["format_version"], document["former_decoder"]) == (5, former_points(result))
    assert audit(result) == audit(again) == []

    (tmp_path / "both.json").write_text(json.dumps(document | {"former_decoder": [len(result.front)]}))
    with pytest.raises(gpushop.InputError, match="'former_decoder' must list rows of the front"):
        gpushop.load(tmp_path / "both.json")
