import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import gpushop
import oracle
from gpushop.shops.feasibility import measure
from gpushop.shops.interface import data_of, lower_bound

each_kind = pytest.mark.parametrize("shops", [cases.flow_shops, cases.unbuffered_shops])


@each_kind
@given(drawn=st.data(), seed=cases.seeds)
def test_schedules_are_feasible_and_have_the_oracles_values(shops, drawn, seed):
    shop = drawn.draw(shops())
    order = cases.orders(seed, 1, len(shop.job_names))[0]
    schedule = shop.schedule(order)
    assert gpushop.violations(shop, schedule) == []
    assert measure(shop, schedule, cases.ORDER_OBJECTIVES).tolist() == oracle.values(
        shop, order, cases.ORDER_OBJECTIVES
    )


@each_kind
@given(drawn=st.data())
def test_the_bounds_hold(shops, drawn):
    shop = drawn.draw(shops(sizes=[1, 2, 3, 5]))
    assert lower_bound(shop) <= oracle.exact_front(shop, ["makespan"])[0][0]
    for order in cases.orders(0, 20, len(shop.job_names)):
        assert oracle.values(shop, order, ["makespan"])[0] <= data_of(shop).horizon


@pytest.mark.parametrize(
    "transfer, anticipatory, starts",
    [
        ("buffered", False, [1, 4, 3, 11, 5, 14]),
        ("blocking", False, [1, 4, 3, 11, 10, 14]),
        ("no-wait", False, [1, 4, 8, 11, 11, 14]),
        ("blocking", True, [1, 2, 3, 9, 10, 12]),
        ("no-wait", True, [1, 2, 8, 9, 11, 12]),
    ],
)
def test_where_setups_fall(transfer, anticipatory, starts):
    """Setups take 1 on the first machine and 2 on the second."""
    setups = np.ones((2, 3, 3), int) * [[[1]], [[2]]]
    shop = gpushop.FlowShop(
        [[1, 5], [1, 1], [1, 1]], setups=setups, anticipatory=anticipatory, transfer=transfer
    )
    assert shop.schedule([0, 1, 2])["start"].tolist() == starts


@pytest.mark.parametrize("transfer", cases.UNBUFFERED)
def test_the_horizon_holds_where_the_buffered_one_does_not(transfer):
    times = [[9, 9], [0, 0]] * 5
    shop = gpushop.FlowShop(times, transfer=transfer)
    assert data_of(gpushop.FlowShop(times)).horizon < shop.schedule(range(10))["end"].max() == 90
    assert data_of(shop).horizon >= 90


def test_the_lower_bound_is_at_least_taillards():
    assert 1232 <= lower_bound(gpushop.read("ta001")) <= 1278


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"times": [[1, -2]]}, r"times\[0, 1\] is -2: it cannot be negative"),
        ({"times": [[1, np.nan]]}, r"times\[0, 1\] is nan"),
        ({"times": [[1, None]]}, r"times\[0, 1\] is nan"),
        ({"times": [[1, 2], [3]]}, "equal length"),
        ({"times": [["a"]]}, "only numbers"),
        ({"times": [1, 2]}, r"shape \(jobs, machines\)"),
        ({"times": [[]]}, "empty"),
        ({"times": [[1 / 3]]}, "more than 9 decimals"),
        ({"times": [[2**60]]}, "too large"),
        ({"times": [[2**52]] * 3}, "add up"),
        ({"times": [[2**52]] * 3, "transfer": "blocking"}, "add up"),
        ({"times": [[2**52] * 3000], "transfer": "no-wait"}, "add up"),
        ({"times": [[1]], "transfer": "no_wait"}, "Unknown transfer 'no_wait'. Did you mean 'no-wait'"),
        ({"times": [[1]], "transfer": ["blocking"]}, "Unknown transfer"),
        ({"times": [[1]], "due": [1, 2]}, r"due\[job\] must have the shape \(1\)"),
        ({"times": [[1]], "release": [-1]}, "negative"),
        ({"times": [[1]], "setups": [[1]]}, "setups"),
        ({"times": [[1], [2]], "job_names": ["a", "a"]}, "names must differ"),
    ],
)
def test_bad_data_is_named(arguments, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.FlowShop(**arguments)


def test_a_shop_is_an_immutable_copy():
    times = np.array([[1, 2]], np.uint8)
    shop = gpushop.FlowShop(times)
    times[0, 0] = 9
    assert pickle.loads(pickle.dumps(shop)).times.tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        shop.times[0, 0] = 3
    with pytest.raises(AttributeError, match="immutable"):
        shop.due = [3]


def test_single_precision_decimals_are_read_as_typed():
    assert gpushop.FlowShop(np.array([[0.1, 12.34]], np.float32)).times.tolist() == [[0.1, 12.34]]
