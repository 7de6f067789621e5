import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import cpsat
import gpushop
import oracle
from gpushop.run.audit import audit
from gpushop.shops.feasibility import measure
from gpushop.shops.interface import lower_bound


@given(shop=cases.hybrid_shops(), dispatch=st.sampled_from(["fifo", "at-rpt", "slack"]))
def test_schedules_are_feasible_and_have_the_oracles_values(shop, dispatch):
    order = cases.orders(0, 1, len(shop.job_names))[0]
    schedule = shop.schedule(order, dispatch)
    assert gpushop.violations(shop, schedule) == []
    want = oracle.values(shop, order, cases.ORDER_OBJECTIVES, dispatch)
    assert measure(shop, schedule, cases.ORDER_OBJECTIVES).tolist() == want


@given(drawn=cases.flow_shops(longest=(2, 99)), names=cases.objective_sets)
def test_one_machine_a_stage_is_the_flow_shop(drawn, names):
    rest = drawn.due, drawn.release, drawn.weights, drawn.setups, drawn.anticipatory
    flow = gpushop.FlowShop(drawn.times + 1, *rest)
    hybrid = gpushop.HybridFlowShop(drawn.times + 1, [1] * drawn.times.shape[1], *rest)
    orders = cases.orders(0, 9, len(flow.job_names))
    assert (gpushop.Evaluator(hybrid, names)(orders) == gpushop.Evaluator(flow, names)(orders)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed, setups", list(enumerate([None, None, None, "waiting", "waiting", "anticipatory"]))
)
def test_small_shops_lie_between_the_bound_and_a_little_above_the_optimum(seed, setups, tmp_path):
    shop = cases.hybrid_shop(seed, 5, 3, 20, setups, release=seed % 2)
    stage_of = np.repeat(range(3), shop.machines)
    routes = [
        [dict.fromkeys(np.flatnonzero(stage_of == s), time) for s, time in enumerate(row) if time]
        for row in shop.times
    ]
    best = cpsat.optimum(shop, routes, lambda k, i, j: shop.setups[stage_of[k], i, j] if setups else 0)
    gpushop.solve(shop, ["makespan"], generations=80, seed=0).save(tmp_path / "a.json")
    result = gpushop.load(tmp_path / "a.json")
    assert audit(result) == []
    assert result.lower_bound <= best <= result.front.item() <= 1.15 * best
    assert not result.proved or result.front.item() == best


@pytest.mark.parametrize(
    "times, machines, message",
    [
        ([[1, 2]], [1, 0], r"machines\[1\] is 0"),
        ([[1, 2]], [1.5, 1], "whole number"),
        ([[1, 2]], [1], "shape"),
        ([[1, 2]], [1, 10**9], "limit"),
        ([[0, 0]], [1, 1], "skip every stage"),
    ],
)
def test_bad_data_is_named(times, machines, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.HybridFlowShop(times, machines)


def test_both_public_layouts(tmp_path):
    (tmp_path / "a.txt").write_text("3\n2\n2\t1\t\n1\t2\n3\t4\n5\t6\n")
    document = {
        "jobs": 1,
        "stages": 2,
        "machines": [2, 1],
        "processing_times": [[0, 2]],
        "setup_times": [[[3]], [[4]]],
    }
    (tmp_path / "b.json").write_text(json.dumps(document))
    plain, with_setups = gpushop.read(tmp_path / "a.txt"), gpushop.read(tmp_path / "b.json")
    assert (plain.machines.tolist(), plain.times.tolist()) == ([2, 1], [[1, 2], [3, 4], [5, 6]])
    assert with_setups.schedule([0]).tolist() == [(0, 1, 2, 4, 6)]


def test_the_public_files(data):
    for path in [*data.glob("hybrid/plain/*.txt"), *data.glob("hybrid/setups/n20*.json")]:
        assert gpushop.read(path).kind == "hybrid flow shop"


@pytest.mark.parametrize(
    "arguments, size",
    [
        ("M3", (25, 10)),
        ("flow --jobs 7 --machines 3", (7, 3)),
        ("hybrid --stages 2", (20, 2)),
        ("ta011", (20, 10)),
    ],
)
def test_generate_is_seeded(command, tmp_path, arguments, size):
    texts = [command("generate", *arguments.split(), "--seed", seed)[1] for seed in (1, 1, 2)]
    assert texts[0] == texts[1] != texts[2]
    (tmp_path / "a.json").write_text(texts[0])
    shop = gpushop.read(tmp_path / "a.json")
    tau, spread = (0.5, 0.5) if arguments == "M3" else (0.3, 0.6)
    assert shop.times.shape == size
    assert (abs(shop.due - lower_bound(shop) * (1 - tau)) <= lower_bound(shop) * spread / 2 + 1).all()
    assert "has due dates already" in command("generate", tmp_path / "a.json")[2]
