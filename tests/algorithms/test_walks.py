"""Walks take the same path on every back end, and find what the oracle finds."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import cases
import gpushop
import oracle
from gpushop.evaluation.backends import simulated
from gpushop_kernels.walkdata import Walks

SIZES = [size for size in cases.SIZES if size > 2]
SHOPS = cases.flow_shops((2, 99, 99, 10**10), SIZES) | cases.hybrid_shops((2, 99), SIZES[:5])
PATHS = [["makespan"], ["max_tardiness"], ["max_tardiness", "makespan"]]
OBJECTIVES = st.sampled_from(PATHS) | cases.objective_sets


@given(shop=SHOPS, names=OBJECTIVES, seed=cases.seeds)
def test_back_ends_walk_alike(other_backend, shop, names, seed):
    outcomes = []
    for backend in "cpu", other_backend:
        evaluate = gpushop.Evaluator(shop, names, backend)
        kernels, n = evaluate._pricer.kernels(), len(shop.job_names)
        walks = cases.walks(kernels, seed, kick=2)
        finds = kernels.walk(walks, 8 if simulated() else n + 12, evaluate(walks.orders[:1, 0]))
        outcomes.append((walks.orders.tolist(), walks.state.tolist(), cases.settled(finds)))
    assert outcomes[0] == outcomes[1]


@given(shop=SHOPS, names=OBJECTIVES, seed=cases.seeds)
def test_a_walk_that_stands_still_finds_the_front_of_all_insertions(shop, names, seed):
    kernels, n = gpushop.Evaluator(shop, names, "cpu")._pricer.kernels(), len(shop.job_names)
    walks = Walks(*(part[:1] for part in cases.walks(kernels, seed, kick=0)))
    order = walks.orders[0, 0].tolist()
    values, orders = cases.settled(kernels.walk(walks, n, np.empty((0, len(names)), np.int64)))
    rests = [order[:i] + order[i + 1 :] for i in range(n)]
    neighbours = [[*rests[i][:j], order[i], *rests[i][j:]] for i in range(n) for j in range(n) if i != j]
    assert values == oracle.front(oracle.values(shop, neighbour, names) for neighbour in neighbours)
    assert values == [oracle.values(shop, found, names) for found in orders]
