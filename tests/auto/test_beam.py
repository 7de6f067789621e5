import itertools
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cases
import gpushop
from gpushop.auto.flow.beam_search import BeamParams, _best_of_each_set, _least, beam_search
from gpushop.auto.flow.coarse import CoarseShop
from gpushop.auto.flow.forecast import Forecast
from gpushop.auto.flow.guides import Guide
from gpushop.auto.flow.passes import make_pass
from gpushop.evaluation.backends import simulated
from gpushop.evaluation.problem import Problem
from gpushop.operators.rules import rule_orders
from gpushop.run.budget import Budget
from gpushop.run.context import Run
from gpushop_kernels.model.beam_search import CHILDREN
from gpushop_kernels.shared.compilation import Watch

TRANSFERS = "buffered", "blocking"
NO_JOBS = np.empty(0, np.uint16)


def run_on(shop, objectives, backend="cpu"):
    """With the dispatching rules in its archive."""
    run = Run(Problem(shop, tuple(objectives), backend, 2), Budget(generations=1), 0, Watch())
    run.evaluate(rule_orders(run.data, with_due_dates=shop.due is not None))
    return run


def best_after_passes(run, weights, widths):
    for width in widths:
        run.evaluator.keep(make_pass(run, (run.archive.values @ weights).argmin(), np.array(weights), width))
    return run.archive.values[(run.archive.values @ weights).argmin()]


def slow_guide(shop, guide, jobs):
    free_at, tardiness = [0] * shop.times.shape[1], 0
    for job in jobs:
        end = shop.release[job]
        for k, time in enumerate(shop.times[job]):
            end = max(end, free_at[k]) + time
            if shop.transfer == "blocking" and k + 1 < len(free_at):
                end = max(end, free_at[k + 1])
            free_at[k] = end
        tardiness += shop.weights[job] * max(end - max(shop.due[job], 0), 0)
    return tardiness + guide.idle[0] @ (free_at - shop.times[jobs].sum(axis=0)) + guide.prices[jobs].sum()


@pytest.mark.parametrize("transfer", TRANSFERS)
@pytest.mark.parametrize("machines", [1, 5])
def test_a_beam_keeps_the_nodes_that_its_guide_ranks_first(transfer, machines, monkeypatch):
    monkeypatch.setattr("gpushop.auto.flow.beam_search.BEAM", BeamParams(buckets=4096))  # no collisions
    jobs, width, rng = 9, 16, np.random.default_rng(0)
    shop = cases.flow_shop(3, jobs, machines, release=True, transfer=transfer)
    # The fractions part ties between sets of jobs, and the prices differ from level to level.
    guides = [
        Guide(rng.integers(1, 9, (2, machines)), 0, prices=rng.integers(0, 500, jobs) + np.arange(jobs) / 9)
        for _ in range(jobs)
    ]
    beam = [[]]
    for guide in guides:
        value, children = partial(slow_guide, shop, guide), []
        for node in beam:
            children += sorted(([*node, job] for job in range(jobs) if job not in node), key=value)[:CHILDREN]
        children = sorted(children, key=value)[: 2 * width]
        sets = [set(child) for child in children]
        ranks = sorted(range(len(children)), key=lambda rank: sets[rank] in sets[:rank])
        beam = [children[rank] for rank in ranks[:width]]

    run = run_on(shop, ["weighted_tardiness"], "numpy")
    coarse = CoarseShop(run.data, run.data.objectives[0])
    orders = beam_search(run, coarse, lambda level, _: guides[level], width, [0] * jobs, NO_JOBS)
    assert sorted(map(value, orders)) == pytest.approx(sorted(map(value, beam)))  # orders may tie


def test_a_tie_for_the_last_place_displaces_no_better_child():
    assert _least(np.array([4, 4, 4, 1]), 2).tolist() == [0, 3]


def test_of_children_with_the_same_jobs_only_the_best_goes_first():
    keys, hashes = np.array([5, 1, 2, 9, 7]), np.array([11, 22, 22, 33, 11])
    assert _best_of_each_set(keys, hashes, 3).tolist() == [0, 1, 3]
    assert _best_of_each_set(keys, hashes, 4).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("objective", ["makespan", "total_flow_time"])
def test_a_beam_wide_enough_for_every_order_is_exact(objective):
    run = run_on(cases.flow_shop(1, 4, 6, longest=10**6), [objective], "numpy")
    orders = make_pass(run, 0, np.ones(1), 24)
    assert sorted(map(tuple, orders.tolist())) == list(itertools.permutations(range(4)))


def passes_on(backend, shop):
    run = run_on(shop, ["makespan", "weighted_tardiness"], "numpy")
    run.problem = Problem(shop, run.objectives, backend, 2)
    orders = np.vstack([make_pass(run, 0, np.array(weights), 4) for weights in ([1, 0], [9, 1])])
    assert (np.sort(orders, axis=1) == np.arange(run.jobs)).all()
    return orders.tolist()


@pytest.mark.parametrize("jobs, transfer", [(1, "buffered"), (17, "buffered"), (40, "blocking")])
def test_beams_agree_across_back_ends(jobs, transfer, other_backend):
    if simulated() and jobs > 17:
        pytest.skip("too slow on the simulator")
    shop = cases.flow_shop(2, jobs, 5, longest=10**5, release=True, transfer=transfer)
    assert passes_on("cpu", shop) == passes_on(other_backend, shop)


@settings(max_examples=12)
@given(
    seed=cases.seeds,
    longest=st.sampled_from([0, 1, 99, 10**9]),
    heaviest=st.sampled_from([1, 10**4]),
    latest=st.sampled_from([1, 10**9]),
    transfer=st.sampled_from(TRANSFERS),
)
def test_no_sum_leaves_32_bits(seed, longest, heaviest, latest, transfer):
    """The CPU's lanes would wrap, and NumPy's last sums would not."""
    rng = np.random.default_rng(seed)
    dates = rng.integers(-latest, latest, 14), rng.integers(0, latest, 14), rng.integers(0, heaviest + 1, 14)
    shop = gpushop.FlowShop(rng.integers(0, longest + 1, (14, 3)), *dates, transfer=transfer)
    assert passes_on("cpu", shop) == passes_on("numpy", shop)


def test_the_forecast_puts_an_urgent_job_first_and_a_long_late_one_last():
    shop = gpushop.FlowShop([[10], [10], [10], [10], [10], [60]], due=[10, 500, 30, 30, 30, 0])
    data = Problem(shop, ("total_tardiness",), "numpy", 1).data
    order, jobs = np.array([0, 2, 3, 4, 5, 1]), np.arange(6)
    forecast = Forecast(CoarseShop(data, data.objectives[0]), order, shop.times[order, 0].cumsum(), jobs)
    assert (np.diff(forecast.delay) <= 0).all()
    own_tardiness = np.maximum(shop.times[:, 0] - shop.due, 0)
    ranking = (forecast.prices_from_start(0) + own_tardiness).argsort().tolist()
    assert (ranking[0], set(ranking[-2:])) == (0, {1, 5})


@pytest.mark.parametrize(
    "transfer, objective, best_known",
    [
        ("buffered", "makespan", 6134),
        ("buffered", "total_flow_time", 365_333),
        ("blocking", "makespan", 7663),
    ],
)
def test_a_narrow_beam_comes_near_the_best_known(transfer, objective, best_known):
    shop = gpushop.FlowShop(gpushop.read("ta081").times, transfer=transfer)
    assert best_after_passes(run_on(shop, [objective]), [1], [8, 64]).item() < 1.04 * best_known


def test_a_narrow_beam_halves_the_tardiness_of_the_dispatching_rules():
    rng = np.random.default_rng(0)
    shop = gpushop.FlowShop(rng.integers(1, 100, (100, 20)), due=rng.integers(4500, 5500, 100))
    run = run_on(shop, ["total_tardiness"])
    by_rules = run.archive.values.item()
    assert best_after_passes(run, [1], [8, 64]).item() < by_rules / 2


def test_a_mixed_pass_gets_near_both_ends_of_the_front():
    run = run_on(gpushop.read("ta091"), ["makespan", "total_flow_time"])
    makespan, flow_time = best_after_passes(run, [400, 1], [8, 8, 64, 64])
    assert makespan < 1.01 * 10_862
    assert flow_time < 1.035 * 1_035_643
