"""Whole runs on blocking and no-wait shops. Most are on NumPy, which compiles nothing."""

import numpy as np
import pytest
from hypothesis import given, settings

import cases
import gpushop
import oracle
from gpushop.auto.unbuffered import construction, tours
from gpushop.evaluation.backends import simulated
from gpushop.operators.rules import rule_orders
from gpushop.run.audit import audit
from gpushop.run.budget import Budget
from gpushop.run.context import Run
from gpushop.solving import fitting
from gpushop_kernels.shared.compilation import Watch

each_transfer = pytest.mark.parametrize("transfer", cases.UNBUFFERED)


@settings(max_examples=10)
@given(shop=cases.unbuffered_shops(longest=(0, 2, 99), sizes=[1, 2, 4, 5]), names=cases.objective_sets)
def test_a_few_jobs_are_enumerated_and_proved(shop, names):
    result = gpushop.solve(shop, names, backend="numpy")
    assert result.proved
    assert result.front.tolist() == oracle.exact_front(shop, names)


@each_transfer
@pytest.mark.parametrize("algorithm", fitting(gpushop.read("ho5x4")))
def test_every_algorithm_gives_feasible_schedules(transfer, algorithm):
    shop = cases.flow_shop(0, 12, 3, setups="waiting", release=True, transfer=transfer)
    assert audit(gpushop.solve(shop, algorithm=algorithm, evaluations=1500, seed=0, backend="numpy")) == []


@pytest.mark.parametrize("transfer, optimum", [("no-wait", 1486), ("blocking", 1374)])
def test_taillards_first_instance_comes_within_a_percent_of_its_optimum(transfer, optimum):
    result = gpushop.solve(gpushop.read("ta001", transfer=transfer), ["makespan"], generations=40, seed=0)
    assert optimum <= result.front.item() < 1.01 * optimum and audit(result) == []


def test_tours_bring_a_hundred_jobs_within_a_percent_of_their_bound():
    result = gpushop.solve(gpushop.read("ta061", transfer="no-wait"), ["makespan"], generations=30, seed=0)
    assert result.lower_bound <= result.front.item() < 1.01 * result.lower_bound


def test_tours_give_a_front_its_makespan_end():
    problem = cases.problem(
        gpushop.read("ta031", transfer="no-wait"), ["total_flow_time", "makespan"], "numpy"
    )
    run = Run(problem, Budget(generations=1), 0, Watch())
    run.evaluate(np.arange(50, dtype=np.uint16)[None])
    tours.take_turn(run, tours.problem_of(run), {}, 1)
    assert run.archive.values[:, 1].min() < 1.03 * run.lower_bound


def test_nearest_neighbours_beat_the_rules_by_far_among_more_jobs_than_candidates(monkeypatch):
    monkeypatch.setattr(construction, "NEAREST", construction.NearestParams(candidates=40))
    run = Run(
        cases.problem(gpushop.read("ta081", transfer="no-wait"), "makespan", "numpy"),
        Budget(generations=1),
        0,
        Watch(),
    )
    order = construction.nearest_neighbours(run)
    assert sorted(order) == list(range(100))
    assert run.evaluate(order[None]).item() < 0.85 * run.evaluate(rule_orders(run.data, False)).min()


def test_tours_keep_to_a_budget_of_evaluations():
    result = gpushop.solve(gpushop.read("ta011", transfer="no-wait"), ["makespan"], evaluations=3000, seed=0)
    assert 2900 < result.evaluations <= 3000


@pytest.mark.slow
@each_transfer
@pytest.mark.skipif(simulated(), reason="too slow in the simulator")
@pytest.mark.variants
def test_the_makespan_takes_one_path_on_every_back_end(transfer, other_backend):
    shop = cases.flow_shop(5, 14, 5, transfer=transfer)
    cpu, other = (
        gpushop.solve(shop, ["makespan"], generations=4, seed=2, backend=name)
        for name in ("cpu", other_backend)
    )
    assert (cases.solutions(cpu), cpu.evaluations) == (cases.solutions(other), other.evaluations)


def test_resumed_tours_end_as_unbroken_ones(tmp_path):
    shop, keeping = (
        gpushop.read("ta081", transfer="no-wait"),
        {"checkpoint": tmp_path / "a.npz", "resume": True},
    )
    unbroken = gpushop.solve(shop, ["makespan"], generations=8, seed=0)
    gpushop.solve(shop, ["makespan"], generations=4, seed=0, **keeping)
    resumed = gpushop.solve(shop, ["makespan"], generations=8, **keeping)
    assert (cases.solutions(resumed), resumed.evaluations) == (
        cases.solutions(unbroken),
        unbroken.evaluations,
    )
