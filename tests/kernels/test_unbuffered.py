"""The CPU's recurrences for blocking and no-wait shops, in the few kernels that cover the most.

The slow tests of `test_parity.py` have all kernels and widths.
"""

import itertools

import numpy as np
import pytest

import cases
import gpushop
import oracle
from gpushop.shops.interface import rebuilt
from gpushop_kernels.model import flow

NAMES = ["makespan", "total_flow_time", "total_setup_time", "max_earliness_tardiness"]
KINDS = list(itertools.product([None, "anticipatory", "waiting"], cases.UNBUFFERED))
SIZES = [(1, 3, 99), (2, 1, 99), (17, 8, 2), (34, 5, 99), (19, 9, 99)]  # jobs, machines and the longest time


def shops(setups, transfer, sizes=SIZES):
    return [cases.flow_shop(seed, *size, setups, seed % 2, transfer) for seed, size in enumerate(sizes)]


def check_population(shop, names):
    orders = cases.orders(0, 17, len(shop.job_names))
    got = gpushop.Evaluator(shop, names, "cpu")(orders)
    assert got.tolist() == [oracle.values(shop, order, names) for order in orders]


def check_insertions(shop, names, backend="cpu"):
    evaluate, orders = gpushop.Evaluator(shop, names, backend), cases.orders(0, 1, len(shop.job_names))
    *rest, job = orders[0]
    assert evaluate.insertions(orders[:, :-1], [job])[0].tolist() == [
        oracle.values(shop, [*rest[:at], job, *rest[at:]], names) for at in range(len(rest) + 1)
    ]


def in_32_bits(shop):
    setups = None if shop.setups is None else shop.setups * 10**5
    return rebuilt(
        shop, times=shop.times * 10**5, setups=setups, due=shop.due * 10**5, release=shop.release * 10**5
    )


def each_kind(kinds):
    """Those with setups compile further kernels, and are slow."""
    marked = [pytest.param(*kind, marks=[pytest.mark.slow] * bool(kind[0])) for kind in kinds]
    return pytest.mark.parametrize("setups, transfer", marked)


@each_kind(KINDS)
def test_insertions(setups, transfer):
    """The general recurrence gets wide lanes, and the others narrow ones."""
    is_general = setups == "waiting" or (setups and transfer == "blocking")
    for shop in shops(setups, transfer):
        check_insertions(in_32_bits(shop) if is_general else shop, NAMES)


def test_blocking_populations():
    for shop in shops(None, "blocking"):
        check_population(shop, NAMES)


@pytest.mark.parametrize("backend", [pytest.param("cpu", marks=pytest.mark.slow), "numpy"])
@pytest.mark.parametrize("setups", [None, "anticipatory"])
def test_a_no_wait_shop_too_large_for_delays(backend, setups, monkeypatch):
    monkeypatch.setattr(flow, "MOST_DELAY_JOBS", 16)
    for shop in shops(setups, "no-wait")[2:4]:
        check_insertions(in_32_bits(shop), NAMES, backend)


@pytest.mark.slow
@pytest.mark.parametrize("setups", [None, "anticipatory"])
def test_neighbours_by_shifts(setups):
    names = ["weighted_flow_time", "makespan", "total_flow_time"]
    for drawn in shops(setups, "no-wait", [(1, 3, 99), (2, 1, 99), (9, 4, 2), (11, 5, 99)]):
        n = len(drawn.job_names)
        shop, (order,) = rebuilt(drawn, release=[30] * n), cases.orders(0, 1, n)
        assert cases.problem(shop, names, "numpy").data.by_shifts
        check_population(shop, names)
        check_insertions(shop, names)
        evaluate = gpushop.Evaluator(shop, names, "cpu")
        for got, pairs in [
            (evaluate.swaps([order]), itertools.combinations(range(n), 2)),
            (evaluate.adjacent_swaps([order]), itertools.pairwise(range(n))),
        ]:
            assert got[0].tolist() == [
                oracle.values(shop, oracle.swapped(order, *pair), names) for pair in pairs
            ]


@each_kind(kind for kind in KINDS if kind != ("waiting", "no-wait"))
def test_heads_and_tails_lead_a_search_as_in_the_array_code(setups, transfer):
    names = ["max_tardiness", "makespan"]
    for shop in shops(setups, transfer, [(4, 1, 99), (18, 4, 99), (6, 3, 2)]):
        outcomes = []
        for backend in "cpu", "numpy":
            kernels = cases.kernels(shop, names, backend)
            searches = cases.greedy_searches(kernels, 0, removals=2)
            pool = kernels.iterated_greedy(searches, 6, np.empty((0, 2), np.int64))
            outcomes.append((searches.solutions.tolist(), searches.state.tolist(), cases.settled(pool)))
        assert kernels.data.by_paths and outcomes[0] == outcomes[1]
        values, orders = cases.settled(pool)
        assert values == [oracle.values(shop, order, names) for order in orders]
