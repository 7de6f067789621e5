"""What holds for every algorithm: budgets, repeatability, and stopping early."""

import os
import signal

import pytest
from hypothesis import given, settings

import cases
import gpushop
import oracle
from gpushop.evaluation.backends import simulated
from gpushop.run.audit import audit
from gpushop.solving import fitting

YANG = gpushop.read("yang10x5")
each_algorithm = pytest.mark.parametrize("algorithm", list(fitting(YANG)))


def outcome(result):
    return result.front.tolist(), cases.solutions(result), result.evaluations


@each_algorithm
@settings(max_examples=12)
@given(
    shop=cases.flow_shops(longest=(0, 2, 99)) | cases.hybrid_shops(longest=(2, 99)),
    names=cases.objective_sets,
)
def test_any_shop_gives_a_right_result(algorithm, shop, names):
    result = gpushop.solve(shop, names, algorithm, generations=3, seed=0)
    assert audit(result) == []
    if algorithm != "auto" or shop.kind == "flow shop":
        assert result.front[0].tolist() == oracle.values(shop, result.sequence(0), names)


@pytest.mark.slow
@each_algorithm
@pytest.mark.parametrize("build", [cases.flow_shop, cases.hybrid_shop], ids=["flow", "hybrid"])
@pytest.mark.variants
def test_a_seed_and_a_work_budget_give_one_front_everywhere(algorithm, build, other_backend):
    shop = build(3, 5 if simulated() else 24, 3, setups="waiting", release=True)
    names, budget = ["makespan", "total_tardiness", "total_setup_time"], 300 if simulated() else 15_000
    runs = [
        gpushop.solve(shop, names, algorithm, evaluations=budget, seed=7, backend=backend, threads=threads)
        for backend, threads in [("cpu", 1), ("cpu", 3), (other_backend, 1)]
    ]
    assert outcome(runs[0]) == outcome(runs[1]) == outcome(runs[2])


@each_algorithm
@pytest.mark.parametrize("budget", [1, 50, 20_000])
def test_the_budget_of_evaluations_is_never_exceeded(algorithm, budget):
    result = gpushop.solve(cases.flow_shop(0, 20, 4), algorithm=algorithm, evaluations=budget, seed=0)
    assert result.stopped == "evaluations"
    assert max(1, budget * 0.9 - 100) <= result.evaluations <= budget


def test_even_the_shortest_time_limit_gives_a_schedule():
    result = gpushop.solve(cases.flow_shop(0, 50, 20), time_limit=1e-9)
    assert (result.stopped, audit(result)) == ("time_limit", [])


def test_the_saved_seed_repeats_a_run():
    first = gpushop.solve(YANG, algorithm="htga", generations=2)
    assert outcome(first) == outcome(gpushop.solve(YANG, algorithm="htga", generations=2, seed=first.seed))


def test_a_callback_sees_progress_and_stops_the_run():
    seen = []
    result = gpushop.solve(
        YANG, algorithm="htga", generations=10**9, callback=lambda p: seen.append(p) or seen[1:]
    )
    assert result.stopped == "callback"
    assert seen[0].evaluations < seen[1].evaluations == result.evaluations
    assert (seen[1].front == result.front).all()


def test_ctrl_c_keeps_the_front():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = gpushop.solve(YANG, algorithm="htga", callback=lambda _: os.kill(os.getpid(), signal.SIGINT))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (result.stopped, audit(result)) == ("interrupt", [])


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"algorithm": "hgta"}, "Did you mean 'htga'"),
        ({"backend": "opencl"}, "Unknown back end"),
        ({"threads": 0}, "threads must be"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"generations": 1.5}, "generations"),
        ({"seed": -1}, "seed"),
        ({"params": {"size": 3}}, "Choose from: dispatch, population, crossover_rate"),
        ({"params": {"population": "many"}}, "population must be a number"),
        ({"params": {"population": 3}}, "larger than the number of elites"),
        ({"params": {"mutation_rate": 2}}, "from 0 to 1"),
        ({"params": {"weights": "equal"}}, "one of fuzzy, random"),
    ],
)
def test_bad_settings(arguments, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.solve(YANG, **{"algorithm": "htga"} | arguments)
