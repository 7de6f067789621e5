"""The searches on general shops: against brute force, CP-SAT, and the rules that planners use."""

import numpy as np
import pytest
from hypothesis import given, settings

import cases
import cpsat
import gpushop
import plant_oracle
from gpushop.evaluation.backends import simulated
from gpushop.run.audit import audit
from gpushop.shops.interface import lower_bound
from gpushop.solving import fitting

each_algorithm = pytest.mark.parametrize("algorithm", list(fitting(cases.plant(0, 2, 2))))
OBJECTIVE_SETS = [
    ["makespan", "total_setup_time"],
    ["weighted_tardiness", "max_workload"],
    ["total_flow_time", "tardy_jobs", "total_workload"],
    ["max_tardiness"],
]


def until_front(shop, names, front):
    return gpushop.solve(shop, names, generations=300, seed=0, callback=lambda p: p.front.tolist() == front)


def as_general(hybrid):
    """With each first setup as that from a mounted family, which no job has."""
    stage_of, jobs = np.repeat(range(len(hybrid.machines)), hybrid.machines), len(hybrid.job_names)
    routes = [
        [dict.fromkeys(np.flatnonzero(stage_of == s), time) for s, time in enumerate(row) if time]
        for row in hybrid.times
    ]
    setups = np.pad(hybrid.setups, ((0, 0), (0, 1), (0, 1)))
    setups[:, jobs] = setups.diagonal(axis1=1, axis2=2)
    rules = {"families": range(jobs), "mounted": [jobs] * len(stage_of), "anticipatory": hybrid.anticipatory}
    return gpushop.FlexibleJobShop(
        routes, hybrid.due, hybrid.release, hybrid.weights, setups=setups[stage_of], **rules
    )


@each_algorithm
@settings(max_examples=20)
@given(shop=cases.plants(), names=cases.flexible_objectives)
def test_any_plant_gives_a_right_result(algorithm, shop, names):
    params = {} if algorithm == "auto" else {"population": 9}
    assert audit(gpushop.solve(shop, names, algorithm, generations=12, seed=0, params=params)) == []


@pytest.mark.parametrize("seed", range(16))
def test_auto_finds_the_whole_front_of_a_tiny_plant(seed):
    shop, names = cases.plant(seed, 3, 2, steps=2), OBJECTIVE_SETS[seed % 4]
    front = plant_oracle.exact_front(shop, names)
    assert until_front(shop, names, front).front.tolist() == front
    assert lower_bound(shop) <= plant_oracle.exact_front(shop, ["makespan"])[0][0]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_auto_reaches_the_makespan_that_cp_sat_proves(seed):
    shop = cases.plant(seed, 4, 3)
    result = gpushop.solve(shop, ["makespan"], generations=80, seed=0)
    assert result.lower_bound <= cpsat.plant_optimum(shop, result.front.item() + 3) == result.front.item()


@pytest.mark.slow
@pytest.mark.parametrize(
    "shop, names",
    [
        (cases.plant(3, 4, 3), ["weighted_tardiness", "total_setup_time"]),
        (
            gpushop.FlexibleJobShop([[{(j * k + j + k) % 3: 3 + j * k} for k in range(3)] for j in range(4)]),
            None,
        ),
    ],
    ids=["plant", "job shop"],
)
@pytest.mark.variants
def test_a_seed_and_a_work_budget_give_one_front_everywhere(other_backend, shop, names):
    budget = {"evaluations": 600 if simulated() else 2000, "seed": 1}
    runs = [
        gpushop.solve(shop, names, backend=name, threads=threads, **budget)
        for name, threads in [("cpu", 3), (other_backend, 1)]
    ]
    assert cases.solutions(runs[0]) == cases.solutions(runs[1])


def test_a_large_job_shop_improves_in_windows():
    rng = np.random.default_rng(0)
    shop = gpushop.FlexibleJobShop(
        [[{k: rng.integers(1, 99)} for k in rng.permutation(50)] for _ in range(50)]
    )
    by_rules, annealed = (gpushop.solve(shop, ["makespan"], generations=count, seed=0) for count in (1, 30))
    assert audit(annealed) == []
    assert annealed.front.item() < 0.97 * by_rules.front.item()


def test_a_hybrid_shop_may_leave_a_machine_idle(tmp_path):
    shop = gpushop.HybridFlowShop([[40]] * 4, [2], setups=[1 + 29 * np.eye(4, dtype=int)])
    gpushop.solve(shop, ["total_setup_time"], generations=30, seed=0).save(tmp_path / "a.json")
    result = gpushop.load(tmp_path / "a.json")
    assert (result.front.item(), len(set(result.schedule(0)["machine"])), audit(result)) == (33, 1, [])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_auto_finds_the_whole_front_of_a_tiny_hybrid_shop(seed):
    rng, (jobs, machines) = np.random.default_rng(seed), [(4, [2]), (3, [2, 1]), (3, [1, 2])][seed % 3]
    shop = gpushop.HybridFlowShop(
        rng.integers(1, 20, (jobs, len(machines))),
        machines,
        setups=rng.integers(0, 20, (len(machines), jobs, jobs)),
        anticipatory=seed % 2,
        **cases.job_data(rng, jobs, 50, release=True),
    )
    names = [["makespan", "total_setup_time"], ["total_flow_time", "weighted_tardiness"]][seed // 6]
    front = plant_oracle.exact_front(as_general(shop), names)
    result = until_front(shop, names, front)
    assert (result.front.tolist(), audit(result)) == (front, [])


def parallel_machines(jobs):
    """Four of them, and a dozen families: as a hybrid shop, as a general one, and the families."""
    rng = np.random.default_rng(jobs)
    times, families = rng.integers(5, 60, jobs), rng.integers(0, 12, jobs)
    setups = rng.integers(30, 120, (12, 12)) * (1 - np.eye(12, dtype=int))
    dates = {"due": rng.integers(0, 9 * jobs, jobs), "weights": rng.integers(1, 6, jobs)}
    routes = [[dict.fromkeys(range(4), time)] for time in times]
    return (
        gpushop.HybridFlowShop(times[:, None], [4], setups=[setups[families][:, families]], **dates),
        gpushop.FlexibleJobShop(routes, families=families, setups=[setups] * 4, **dates),
        families,
    )


@pytest.mark.parametrize("jobs", [200, 1000])
def test_auto_starts_no_worse_than_families_cut_into_equal_loads(jobs):
    hybrid, general, families = parallel_machines(jobs)
    order, machines = families.argsort(kind="stable"), np.empty(jobs, int)
    times = hybrid.times[order, 0]
    machines[order] = (times.cumsum() - times / 2) * 4 // times.sum()
    by_rule = general.schedule(machines, order)["end"].max()
    for shop in hybrid, general:
        assert gpushop.solve(shop, ["makespan"], generations=1, seed=0).front.item() <= by_rule


@pytest.mark.parametrize("rule", ["EDD", "WSPT", "ATC", "ATCS"])
def test_auto_starts_no_worse_than_the_usual_dispatching_rules(rule):
    hybrid, general, _ = parallel_machines(200)
    times, setups, due, weights = hybrid.times[:, 0], hybrid.setups[0], hybrid.due, hybrid.weights
    free, last, left, by_rule = [0] * 4, [None] * 4, np.ones(200, bool), 0
    while left.any():
        k = np.argmin(free)
        setup = np.zeros(200) if last[k] is None else setups[last[k]]
        atc = np.log(weights / times) - np.maximum(due - times - free[k], 0) / (2 * times.mean())
        index = {"EDD": -due, "WSPT": weights / times, "ATC": atc, "ATCS": atc - setup / setups.mean()}[rule]
        last[k] = job = np.where(left, index, -np.inf).argmax()
        free[k], left[job] = free[k] + setup[job] + times[job], False
        by_rule += weights[job] * max(free[k] - due[job], 0)
    for shop in hybrid, general:
        assert gpushop.solve(shop, ["weighted_tardiness"], generations=2, seed=0).front.item() <= by_rule
