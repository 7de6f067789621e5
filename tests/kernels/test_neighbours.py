"""The CPU's neighbourhoods of a plain shop, at the edges of their vectors and of 16 bits."""

import itertools

import numpy as np
import pytest

import cases
import gpushop
import oracle
from gpushop_kernels.cpu import simd
from gpushop_kernels.cpu.flow import abreast, tables

SUMS = ["total_tardiness", "makespan", "total_flow_time"]
MANY = 59  # orders: enough for an order in each lane, and the last vector is not full


def shop_of(jobs, machines, **options):
    """Without negative due dates, which take another way."""
    shop = cases.flow_shop(jobs, jobs, machines, **options)
    return gpushop.FlowShop(shop.times, due=shop.due.clip(0), release=shop.release, weights=shop.weights)


def inserted(order):
    return [[*order[:at], order[-1], *order[at:-1]] for at in range(len(order))]


def check_insertions(evaluate, orders, copies=1):
    want = [[oracle.values(evaluate.shop, each, evaluate.objectives) for each in inserted(o)] for o in orders]
    rows = np.tile(orders, (copies, 1))
    got = evaluate.insertions(rows[:, :-1], rows[:, -1])
    assert got.tolist() == want * copies


@pytest.mark.parametrize("names", [SUMS, cases.MOCK_OBJECTIVES], ids=["sums", "others"])
@pytest.mark.parametrize("release", [False, True])
@pytest.mark.parametrize("jobs", [32, 66])
def test_neighbours_across_vectors(jobs, release, names):
    """Shorter orders follow longer ones, whose columns must not show through."""
    shop = shop_of(jobs, 3, release=release)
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


@pytest.mark.slow
@pytest.mark.parametrize("names", [SUMS, cases.MOCK_OBJECTIVES], ids=["sums", "others"])
@pytest.mark.parametrize("features", ["+avx2", "+avx512bw"])
def test_neighbours_in_the_lanes_of_another_processor(features, names, monkeypatch):
    """AVX-512 gets 32 lanes, which LLVM splits for any processor that lacks it."""
    monkeypatch.setattr(simd, "_features", lambda: features)
    test_neighbours_across_vectors(66, True, names)


@pytest.mark.parametrize("due", [-5, 0, 2**16 + 5])
def test_sums_of_many_late_end_times(due):
    """Their high bytes alone add up to more than 16 bits."""
    shop, order = gpushop.FlowShop([[60_000]] + [[1]] * 299, due=np.full(300, due)), np.arange(300)
    got = gpushop.Evaluator(shop, SUMS, "cpu").insertions([order[:-1]], order[-1:])[0]
    assert got[::50].tolist() == [oracle.values(shop, each, SUMS) for each in inserted(order)[::50]]


@pytest.mark.slow
@pytest.mark.parametrize("copies", [1, MANY])
def test_insertions_that_outgrow_16_bits_are_still_exact(copies):
    """Jobs that are long on the first machine only, followed by those long on the last only, overlap nowhere."""
    shop = gpushop.FlowShop([[1900, 0]] * 18 + [[0, 1900]] * 18, due=np.arange(36))
    data = cases.problem(shop, SUMS).data
    assert tables.suits_16_bits(data) and data.horizon > 2**16
    for order in (
        np.arange(36)[::-1],
        np.arange(35),
        np.arange(36),
    ):  # in the second, only insertions are too late
        check_insertions(gpushop.Evaluator(shop, SUMS, "cpu", 1), order[None], copies)


@pytest.mark.parametrize("length", [1, 2, 6, 7, 8, 13, 14, 29, 30])
def test_insertions_abreast_across_stretches(length, monkeypatch):
    """With room for the schedules of only two stretches at once."""
    monkeypatch.setattr(abreast, "SCHEDULE_BYTES", 0)
    shop, names = shop_of(30, 5, longest=999, release=True), [*SUMS, "max_tardiness"]
    assert abreast.applies(cases.problem(shop, names).data) and abreast.pays(MANY, 1)
    evaluate, orders = gpushop.Evaluator(shop, names, "cpu", 1), cases.orders(0, MANY, 30)[:, :length]
    check_insertions(evaluate, orders[:3], copies=20)
    orders[-1, -1] = 30
    with pytest.raises(gpushop.InputError, match=f"Row {MANY - 1} "):
        evaluate.insertions(orders[:, :-1], orders[:, -1])
