import pytest
from hypothesis import given, settings

import cases
import gpushop
import oracle
from gpushop.evaluation.backends import simulated
from gpushop.run.audit import audit


@settings(max_examples=15)
@given(shop=cases.flow_shops(longest=(0, 2, 99), sizes=[1, 2, 4, 6]), names=cases.objective_sets)
def test_a_few_jobs_are_enumerated_and_proved(shop, names):
    result = gpushop.solve(shop, names)
    assert result.proved
    assert result.front.tolist() == oracle.exact_front(shop, names)


def test_ten_jobs_are_enumerated_in_blocks():
    result = gpushop.solve(gpushop.read("yang10x5"), ["makespan", "max_tardiness"], generations=10)
    assert (result.proved, result.front.tolist()) == (True, oracle.YANG_FRONT)
    assert result.evaluations >= 3_628_800


def test_a_budget_that_ends_the_enumeration_proves_nothing():
    assert not gpushop.solve(gpushop.read("yang10x5"), evaluations=100_000).proved


def test_a_makespan_at_the_lower_bound_is_proved():
    result = gpushop.solve(gpushop.FlowShop([[1, 9, 1]] * 30), ["makespan"])
    assert (result.proved, result.front.item(), result.lower_bound) == (True, 272, 272)


@pytest.mark.slow
def test_taillards_first_instance_reaches_its_optimum():
    assert gpushop.solve(gpushop.read("ta001"), ["makespan"], generations=300, seed=0).front.item() == 1278


def test_a_longer_run_continues_a_shorter_one():
    short, long = (
        gpushop.solve(gpushop.read("ta041"), generations=g, seed=1).front.tolist() for g in (10, 60)
    )
    assert short != long == oracle.front(short + long)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names", [["makespan", "max_tardiness"], ["makespan", "total_flow_time"], ["makespan"]]
)
@pytest.mark.variants
def test_all_methods_take_one_path_on_every_back_end(names, other_backend):
    shop = cases.flow_shop(5, 12 if simulated() else 20, 2 if simulated() else 6, release=True)
    budget = {"evaluations": 1500} if simulated() else {"generations": 14}
    cpu, other = (
        gpushop.solve(shop, names, seed=2, backend=name, **budget) for name in ("cpu", other_backend)
    )
    assert (cases.solutions(cpu), cpu.evaluations) == (cases.solutions(other), other.evaluations)
    assert audit(other) == []
