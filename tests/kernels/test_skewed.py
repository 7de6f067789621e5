"""The CPU's neighbourhoods of a plain shop, at the edges of their vectors and of 16 bits."""

import itertools

import numpy as np
import pytest

import cases
import gpushop
import oracle
from gpushop_kernels.cpu.flow import tables

SUMS = ["total_tardiness", "makespan", "total_flow_time"]


def inserted(order):
    return [[*order[:at], order[-1], *order[at:-1]] for at in range(len(order))]


def check_insertions(evaluate, orders):
    want = [[oracle.values(evaluate.shop, each, evaluate.objectives) for each in inserted(o)] for o in orders]
    assert evaluate.insertions(orders[:, :-1], orders[:, -1]).tolist() == want


@pytest.mark.parametrize("names", [SUMS, cases.MOCK_OBJECTIVES], ids=["sums", "others"])
@pytest.mark.parametrize("release", [False, True])
@pytest.mark.parametrize("jobs", [32, 66])
def test_neighbours_across_vectors(jobs, release, names):
    """Shorter orders follow longer ones, whose columns must not show through."""
    shop = cases.flow_shop(jobs, jobs, 3, release=release)
    evaluate, orders = gpushop.Evaluator(shop, names, "cpu"), cases.orders(0, 1, jobs)
    pairs, adjacent = list(itertools.combinations(range(jobs), 2)), itertools.pairwise(range(jobs))
    for got, swaps in (
        (evaluate.swaps(orders)[0, ::7], pairs[::7]),
        (evaluate.adjacent_swaps(orders)[0], adjacent),
    ):
        assert got.tolist() == [
            oracle.values(shop, oracle.swapped(orders[0], *pair), names) for pair in swaps
        ]
    for length in jobs, jobs - 1, jobs - 2, jobs // 2 + 1, jobs // 2, 1:
        check_insertions(evaluate, orders[:, :length])


@pytest.mark.parametrize("due", [-5, 0, 2**16 + 5])
def test_sums_of_many_late_end_times(due):
    """Their high bytes alone add up to more than 16 bits."""
    shop, order = gpushop.FlowShop([[60_000]] + [[1]] * 299, due=np.full(300, due)), np.arange(300)
    got = gpushop.Evaluator(shop, SUMS, "cpu").insertions([order[:-1]], order[-1:])[0]
    assert got[::50].tolist() == [oracle.values(shop, each, SUMS) for each in inserted(order)[::50]]


def test_insertions_that_outgrow_16_bits_are_still_exact():
    """Jobs that are long on the first machine only, followed by those long on the last only, overlap nowhere."""
    shop = gpushop.FlowShop([[1900, 0]] * 18 + [[0, 1900]] * 18, due=np.arange(36))
    data = cases.problem(shop, SUMS).data
    assert tables.typical_makespan(data) < 2**16 < data.horizon
    for order in (
        np.arange(36)[::-1],
        np.arange(35),
        np.arange(36),
    ):  # in the second, only insertions are too late
        check_insertions(gpushop.Evaluator(shop, SUMS, "cpu"), order[None])
