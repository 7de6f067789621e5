"""The CPU's kernels for times that fit a byte, at the edges of their blocks, bytes and words."""

import numpy as np
import pytest

import cases
import gpushop
import oracle
from gpushop_kernels.cpu.flow import packed


def shop_of(jobs, machines, times=(0, 255), **changes):
    rng = np.random.default_rng(machines)
    given = {"due": rng.integers(0, 200 * (jobs + machines), jobs), "weights": rng.integers(0, 10**6, jobs)}
    return gpushop.FlowShop(rng.integers(times[0], times[1] + 1, (jobs, machines)), **given | changes)


def is_packed(shop, names):
    return packed.applies(cases.problem(shop, names).data)


@pytest.mark.parametrize("machines", [1, 6, 7, 14, 15, 16, 17, 22, 23, 31, 32, 47])
def test_every_objective_at_the_edges_of_the_blocks(machines):
    shop = shop_of(40, machines, release=np.arange(40) * 50 * (machines % 2))
    orders = cases.orders(0, 19, 40)
    for first in range(0, len(cases.ORDER_OBJECTIVES), 4):
        names = cases.ORDER_OBJECTIVES[first : first + 4]
        assert is_packed(shop, names)
        got = gpushop.Evaluator(shop, names, "cpu")(orders)
        assert got.tolist() == [oracle.values(shop, order, names) for order in orders]


@pytest.mark.parametrize(
    "changes", [{"times": (0, 256)}, {"due": np.arange(300) - 1}, {"due": np.full(300, 2**16)}], ids=str
)
def test_what_does_not_fit_is_left_to_the_general_kernel(changes):
    assert not is_packed(shop_of(300, 3, **changes), ["max_earliness_tardiness"])


def test_an_order_whose_end_times_saturate_is_still_exact():
    """Jobs that are long on the first machine only, followed by those long on the last only, overlap nowhere."""
    shop, names = gpushop.FlowShop([[255, 0]] * 129 + [[0, 255]] * 129), ["total_flow_time", "makespan"]
    orders = np.array([np.arange(258)[::-1], np.arange(258)])
    assert is_packed(shop, names)
    want = [oracle.values(shop, order, names) for order in orders]
    assert want[0][1] < packed.SATURATED < want[1][1]
    assert gpushop.Evaluator(shop, names, "cpu")(orders).tolist() == want
    assert gpushop.Evaluator(shop, names, "cpu").trials(orders, orders, orders)[:, 0].tolist() == want
