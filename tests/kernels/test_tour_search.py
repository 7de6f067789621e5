"""The makespan of a no-wait shop as a tour: its tables, and searches on it."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import cases
import gpushop
import oracle
from gpushop.auto.unbuffered.tours import start_searches
from gpushop.evaluation import backends
from gpushop.shops.interface import data_of, rebuilt
from gpushop_kernels.model import tour_search as tour
from gpushop_kernels.model.assignment import column_prices

NO_FRONT = np.empty((0, 1), np.int64)


def no_wait(jobs, longest=99, setups=None):
    return rebuilt(cases.flow_shop(jobs, jobs, 4, longest, setups, transfer="no-wait"), release=[7] * jobs)


def started(shop, backend, count=2):
    data = cases.problem(shop, ["makespan"], "numpy").data.as_tour
    searches = start_searches(np.random.default_rng(0), data.tours, np.arange(data.jobs), count)
    return backends.build(backend, data, 2), searches


@pytest.mark.parametrize("kinds", [60, 5], ids=["distinct rows", "equal rows"])
def test_prices_come_close_to_the_best_assignment(kinds):
    rng = np.random.default_rng(0)
    kind = np.arange(60) % kinds
    costs = rng.integers(0, 1000, (kinds, kinds))[kind][:, kind] + rng.integers(1000, 2000, 60)
    prices, allowed = column_prices(costs), costs + 10**6 * np.eye(60, dtype=int)
    best = allowed[linear_sum_assignment(allowed)].sum()
    assert 0.995 * best <= (allowed + prices).min(axis=1).sum() - prices.sum() <= best


@pytest.mark.parametrize(
    "jobs, longest, setups", [(3, 99, None), (4, 0, None), (9, 2, "anticipatory"), (40, 99, None)]
)
def test_a_search_knows_the_makespans_of_its_tours(jobs, longest, setups):
    shop = no_wait(jobs, longest, setups)
    kernels, searches = started(shop, "cpu")
    for _ in range(20):
        pool = kernels.search_tours(searches, 37, NO_FRONT)
        assert pool.values.tolist() == [oracle.values(shop, row[:-1], ["makespan"]) for row in pool.solutions]
        for rows, state in zip(*searches, strict=True):
            assert rows[tour.WORK, rows[tour.POSITIONS]].tolist() == list(range(jobs + 1))
            for row in tour.WORK, tour.KEPT, tour.BEST:
                order = np.roll(rows[row], -rows[row].argmax())[1:]
                assert oracle.values(shop, order, ["makespan"]) == [state[row] + kernels.data.tours.bound]


def test_a_search_finds_the_shortest_tour_of_a_few_jobs():
    shop = no_wait(6, setups="anticipatory")
    kernels, searches = started(shop, "cpu")
    assert [[kernels.search_tours(searches, 500, NO_FRONT).values.min()]] == oracle.exact_front(
        shop, ["makespan"]
    )


def test_back_ends_search_alike_however_the_moves_are_sliced(other_backend):
    outcomes = []
    for backend, slices in ("cpu", [300]), (other_backend, [1, 120, 179]):
        kernels, searches = started(no_wait(30), backend)
        before = searches.state[:, tour.BEST].copy()
        best = min(
            kernels.search_tours(searches, moves, NO_FRONT).values.min(initial=10**9) for moves in slices
        )
        outcomes.append((searches.solutions.tolist(), searches.state.tolist(), best))
    assert outcomes[0] == outcomes[1]
    assert (searches.state[:, tour.BEST] < before).all()


def test_release_dates_and_setups_that_wait_make_no_tour():
    times = [[1, 2], [3, 4]]
    assert data_of(gpushop.FlowShop(times, release=[5, 5], transfer="no-wait")).is_tour
    assert not data_of(gpushop.FlowShop(times, release=[0, 5], transfer="no-wait")).is_tour
    assert not data_of(gpushop.FlowShop(times, setups=np.ones((2, 2, 2)), transfer="no-wait")).is_tour
