"""Time limits and memory on large shops, with the bounds turned down until small shops meet them."""

import itertools
import json
import threading
import time
import tracemalloc
from unittest import mock

import numpy as np
import pytest
from hypothesis import given

import cases
import gpushop
import seeded
from gpushop.algorithms import ga_hill
from gpushop.auto.flexible.construction import in_waves
from gpushop.evaluation.problem import Problem
from gpushop.operators import chunks, flexible
from gpushop.operators.mining import OPEN, grafted
from gpushop.pareto import archive
from gpushop.run import first_value, large_shops, loop
from gpushop.run.audit import audit
from gpushop.run.budget import Stop
from gpushop.run.checkpoint import load_checkpoint
from gpushop.shops.feasibility import violations
from gpushop.shops.interface import data_of, encoding_of
from gpushop_kernels.cpu.threads import run_aside
from gpushop_kernels.model.hybrid import AT_RPT, FIFO, STAGES
from gpushop_kernels.model.polling import polling

RECORDED = json.loads(seeded.RECORD.read_text())
TIGHT = large_shops.LargeShopParams(population_genes=400, levels=200, votes=2000)
HASTY = first_value.FirstValueParams(least_cells=0, cells_per_time=0, least_array_steps=0)


@pytest.fixture
def polling_always(monkeypatch):
    """Every turn of a loop polls and reaches the callback, and every kernel runs aside."""
    for name, value in {
        "gpushop_kernels.model.polling.POLL_SECONDS": 0,
        "gpushop_kernels.array.engine.POLLED_TIMES": 0,
        "gpushop_kernels.cpu.engine.LARGE_JOBS": 0,
        "gpushop_kernels.cpu.engine.CELLS_ASIDE": 0,
        "gpushop_kernels.cpu.flexible.LARGE_OPTIONS": 0,
        "gpushop.run.monitor.REPORT_SECONDS": 0,
    }.items():
        monkeypatch.setattr(name, value)


@pytest.fixture
def tight(monkeypatch):
    monkeypatch.setattr(large_shops, "LARGE", TIGHT)
    monkeypatch.setattr(large_shops, "MOST_ITEM_CELLS", 1000)
    monkeypatch.setattr(chunks, "CHUNK_GENES", 600)


def assert_as_recorded(name):
    assert seeded.outcome(*seeded.runs()[name]) == RECORDED[name]


@pytest.mark.parametrize("name", ["hybrid / boga", "plant / auto / makespan"])
def test_polling_and_waiting_aside_change_no_front(polling_always, name):
    assert_as_recorded(name)


def test_hill_climbing_in_chunks_changes_no_front(monkeypatch):
    for module in ga_hill, flexible:
        monkeypatch.setattr(module, "chunks", lambda rows, length: chunks.chunks(rows, 25 * length))
    assert_as_recorded("flexible / ga-hill")


@pytest.mark.parametrize("polls", [1, 30])
@pytest.mark.parametrize("kind", ["flow with setups", "hybrid with setups", "flexible", "plant"])
def test_a_run_may_end_at_any_poll(polling_always, kind, polls):
    heard = itertools.count(1)
    result = gpushop.solve(
        seeded.shop_of(kind), time_limit=600, seed=0, backend="numpy", callback=lambda _: next(heard) == polls
    )
    assert (result.stopped, audit(result)) == ("callback", [])
    assert result.generations == 0  # so the polls came from within the steps


def test_setting_up_counts_against_the_time_limit(monkeypatch):
    clock = time.perf_counter

    def slow_problem(*arguments):
        monkeypatch.setattr(time, "perf_counter", lambda: clock() + 600)
        return Problem(*arguments)

    monkeypatch.setattr(loop, "Problem", slow_problem)
    result = gpushop.solve(seeded.shop_of("flow"), time_limit=500, generations=3, backend="numpy")
    assert (result.stopped, result.generations, audit(result)) == ("time_limit", 0, [])


def test_a_kernel_that_is_left_behind_holds_up_neither_its_run_nor_the_next():
    release, ran = threading.Event(), []

    def stop():
        raise Stop("time_limit")

    try:
        with polling(stop), pytest.raises(Stop):
            run_aside(release.wait, 2)
        run_aside(lambda: ran.append(True), 2)
    finally:
        release.set()
    assert ran == [True, True]


def test_hybrid_kernels_work_again_after_giving_up():
    shop = seeded.shop_of("hybrid")
    kernels, orders = cases.kernels(shop, ["makespan"], "cpu"), cases.chromosomes(shop, 0, 3)
    before = kernels.population(orders, False)
    kernels.give_up()
    assert (kernels.population(orders, False) == before).all()


BOUNDED = [
    ("flow", "htga", {}),
    ("flow", "htga", {"neighbourhood": "adjacent", "survival_weights": "chromosome"}),
    ("flow", "boga", {"neighbourhood": "all-swaps", "rips_every": 2}),
    ("flow", "mgspga", {"interval": 2}),
    ("flexible", "ga-hill", {}),
    ("flexible", "nsga2", {}),
]


@pytest.mark.parametrize(("kind", "algorithm", "params"), BOUNDED)
def test_a_bounded_run_is_the_same_on_any_back_end_and_when_resumed(tight, tmp_path, kind, algorithm, params):
    shop, path = seeded.shop_of(kind, jobs=24 if kind == "flow" else 8), tmp_path / "run.npz"
    params = params | ({"ideal_generations": 0} if algorithm == "ga-hill" else {})
    settings = {"algorithm": algorithm, "seed": 1, "params": params}
    whole = gpushop.solve(shop, generations=4, backend="numpy", **settings)
    gpushop.solve(shop, generations=2, backend="cpu", checkpoint=path, **settings)
    resumed = gpushop.solve(shop, generations=4, threads=1, checkpoint=path, resume=True, **settings)
    assert (cases.solutions(resumed), audit(whole)) == (cases.solutions(whole), [])

    state = load_checkpoint(path).snapshot.arrays
    if algorithm == "mgspga":
        assert state["state votes"].size <= TIGHT.votes
    elif algorithm != "boga":
        assert state.get("state orders", state.get("state solutions")).size <= TIGHT.population_genes


def test_a_smaller_population_is_announced_and_a_larger_one_is_the_users_to_ask_for(tight, caplog):
    shop = seeded.shop_of("flow")
    assert gpushop.solve(shop, algorithm="nsga2", generations=0).evaluations == 16
    assert "the population is 16, not 200" in caplog.text
    assert (
        gpushop.solve(shop, algorithm="nsga2", generations=0, params={"population": 201}).evaluations == 201
    )


@pytest.mark.parametrize(("algorithm", "evaluations"), [("htga", 150), ("mgspga", 210), ("boga", 250)])
def test_memory_does_not_grow_with_the_square_of_the_jobs(monkeypatch, algorithm, evaluations):
    """A table of all pairs of these jobs would take 64 MB at a byte each."""
    sizes = {"population_genes": 1 << 19, "levels": 1 << 19, "votes": 1 << 19}
    monkeypatch.setattr(large_shops, "LARGE", large_shops.LargeShopParams(**sizes))
    monkeypatch.setattr(chunks, "CHUNK_GENES", 1 << 19)
    shop, params = (
        seeded.shop_of("flow", jobs=8000, machines=2),
        {"rips_every": 1} if algorithm == "boga" else {},
    )
    tracemalloc.start()
    try:
        gpushop.solve(shop, None, algorithm, evaluations=evaluations, seed=0, backend="numpy", params=params)
        assert tracemalloc.get_traced_memory()[1] < 64e6
    finally:
        tracemalloc.stop()


def test_mined_positions_are_grafted_onto_orders():
    assert grafted(np.array([3, OPEN, 0]), np.array([[0, 1, 2, 3, 4], [4, 3, 2, 1, 0]])).tolist() == [
        [3, 1, 0, 2, 4],
        [3, 4, 0, 2, 1],
    ]


def test_an_archive_of_long_solutions_is_thinned_and_keeps_its_ends():
    front = archive.Archive(2, length=archive.MOST_GENES // 40)
    front.offer(np.c_[np.arange(100), np.arange(100)[::-1]], lambda rows: rows[:, None])
    front.thin()
    assert 20 <= len(front) <= 40
    assert (front.values.min(axis=0).tolist(), front.thinned) == ([0, 0], True)


def test_auto_tries_no_job_at_all_positions_where_that_is_too_long_a_move(monkeypatch):
    monkeypatch.setattr("gpushop.auto.orders.iterated_greedy.MOST_ITEM_CELLS", 0)
    monkeypatch.setattr("gpushop.auto.orders.pareto_search.explore_insertions", None)
    assert (
        audit(gpushop.solve(seeded.shop_of("flow"), "makespan,total_flow_time", generations=20, seed=0)) == []
    )


@pytest.mark.parametrize("kind", ["flow with setups", "hybrid with setups", "plant"])
def test_a_first_solution_comes_before_any_kernel(monkeypatch, kind):
    monkeypatch.setattr(first_value, "FIRST_VALUE", HASTY)
    result = gpushop.solve(seeded.shop_of(kind), None, "nsga2", backend="numpy", callback=lambda _: True)
    assert (len(result.front), result.evaluations, audit(result)) == (1, 0, [])


@given(shop=cases.hybrid_shops(), seed=cases.seeds)
def test_the_quick_schedule_of_a_hybrid_shop_is_that_of_its_solution(shop, seed):
    encoding = encoding_of(shop)
    solution, schedule = encoding.quick_schedule(cases.chromosomes(shop, seed, 1)[0])
    assert (schedule.tolist(), violations(shop, schedule)) == (encoding.schedule(solution).tolist(), [])


@given(shop=cases.hybrid_shops(), seed=cases.seeds)
def test_many_machines_are_chosen_from_as_few_are(shop, seed):
    encoding, (jobs, stages) = encoding_of(shop), shop.times.shape
    orders = cases.orders(seed, stages, jobs).reshape(1, -1)
    solutions = encoding.pack(orders.repeat(3, axis=0), np.array([FIFO, AT_RPT, STAGES]))
    scanned = [encoding.schedule(solution).tolist() for solution in solutions]
    with mock.patch("gpushop.shops.hybrid_encoding.SCANNED_MACHINES", 0):
        assert [encoding.schedule(solution).tolist() for solution in solutions] == scanned


def test_arrivals_far_out_of_order_are_sorted_too():
    rng = np.random.default_rng(0)
    shop = gpushop.HybridFlowShop(rng.integers(1, 9, (700, 3)) * rng.integers(2, size=(700, 3)), [2, 1, 2])
    orders = cases.chromosomes(shop, 0, 16)
    on_cpu, on_numpy = (
        gpushop.Evaluator(shop, backend=name).completions(orders) for name in ("cpu", "numpy")
    )
    assert (on_cpu == on_numpy).all()


@given(shop=cases.plants(), seed=cases.seeds)
def test_plants_are_mended_alike_job_by_job_and_their_first_solution_is_valid(shop, seed):
    by_passes, encoding = cases.chromosomes(shop, seed, 4), encoding_of(shop)
    with mock.patch("gpushop_kernels.array.flexible.precedence.SHALLOW_ARCS", 0):
        assert (cases.chromosomes(shop, seed, 4) == by_passes).all()
    assert violations(shop, encoding.schedule(in_waves(data_of(shop))[0])) == []


def test_many_starting_solutions_are_evaluated_by_the_kernels_alike(monkeypatch):
    shop = seeded.shop_of("hybrid")
    earlier = gpushop.solve(shop, generations=12, seed=0)
    monkeypatch.setattr("gpushop.run.settings.MEASURED_GENES", 0)
    assert (gpushop.solve(shop, generations=0, start_from=earlier).start_front == earlier.front).all()
