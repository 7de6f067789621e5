"""Iterated greedy searches take the same path on every back end, and find what the oracle pool."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import mock_device
import oracle
from gpushop.evaluation.backends import simulated
from gpushop_kernels.model.iterated_greedy import GreedySearches

SIZES = [size for size in cases.SIZES if size > 2]
HYBRID = cases.hybrid_shops((2, 99), SIZES[:5])
SHOPS = [
    pytest.param(cases.flow_shops((2, 99), SIZES) | HYBRID, id="narrow", marks=pytest.mark.narrow),
    pytest.param(cases.flow_shops((2, 99, 99, 10**10), SIZES) | HYBRID, id="wide", marks=pytest.mark.slow),
]
UNBUFFERED = pytest.param(
    cases.unbuffered_shops((2, 99, 99, 10**10), SIZES), id="unbuffered", marks=pytest.mark.slow
)
PATHS = [["makespan"], ["max_tardiness"], ["max_tardiness", "makespan"]]
OBJECTIVES = st.sampled_from(PATHS[2:] if mock_device.installed else PATHS) | cases.objective_sets


@pytest.mark.parametrize("shops", [SHOPS[-1], UNBUFFERED])
@given(drawn=st.data(), names=OBJECTIVES, seed=cases.seeds)
def test_back_ends_search_alike(other_backend, shops, drawn, names, seed):
    shop, outcomes = drawn.draw(shops), []
    for backend in "cpu", other_backend:
        kernels, n = cases.kernels(shop, names, backend), len(shop.job_names)
        searches = cases.greedy_searches(kernels, seed, removals=2)
        pool = kernels.iterated_greedy(
            searches,
            8 if simulated() else n + 12,
            np.array([oracle.values(shop, searches.solutions[0, 0], names)]),
        )
        outcomes.append((searches.solutions.tolist(), searches.state.tolist(), cases.settled(pool)))
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize("shops", SHOPS)
@given(drawn=st.data(), names=OBJECTIVES, seed=cases.seeds)
def test_a_search_that_stands_still_finds_the_front_of_all_insertions(shops, drawn, names, seed):
    shop = drawn.draw(shops)
    kernels, n = cases.kernels(shop, names, "cpu"), len(shop.job_names)
    searches = GreedySearches(*(part[:1] for part in cases.greedy_searches(kernels, seed, removals=0)))
    order = searches.solutions[0, 0].tolist()
    values, orders = cases.settled(kernels.iterated_greedy(searches, n, np.empty((0, len(names)), np.int64)))
    rests = [order[:i] + order[i + 1 :] for i in range(n)]
    neighbours = [[*rests[i][:j], order[i], *rests[i][j:]] for i in range(n) for j in range(n) if i != j]
    assert values == oracle.front(oracle.values(shop, neighbour, names) for neighbour in neighbours)
    assert values == [oracle.values(shop, found, names) for found in orders]
