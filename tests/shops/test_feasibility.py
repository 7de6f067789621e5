import numpy as np
import pytest

import gpushop
from gpushop.shops.interface import rebuilt

SHOP = gpushop.FlowShop(
    [[3, 2], [1, 4]], release=[2, 0], setups=np.ones((2, 2, 2), int), job_names=["A", "B"]
)


def test_the_schedule_that_the_cases_spoil():
    assert SHOP.schedule([0, 1])[["start", "end"]].tolist() == [(3, 6), (7, 9), (7, 8), (10, 14)]


@pytest.mark.parametrize(
    "row, change, message",
    [
        (0, {"start": 1, "end": 4}, "Job A on machine 1 starts before its release date."),
        (0, {"start": 2, "end": 5}, "Job A on machine 1 leaves no time for its setup."),
        (1, {"start": 5, "end": 7}, "Job A on machine 2 starts before its previous operation ends."),
        (2, {"start": 5, "end": 6}, "Job B on machine 1 overlaps job A."),
        (3, {"end": 13}, "Job B on machine 2 does not take its processing time."),
        (3, {"machine": 0}, "Job B on machine 1 is on a machine that cannot do it."),
        (3, {"machine": 2}, "The schedule uses a machine that the shop does not have."),
        (3, {"job": 0}, "The schedule does not hold each operation of the shop exactly once."),
        (1, {"start": 15, "end": 17}, "Machine 2 takes the jobs in another order than the first machine."),
    ],
)
def test_each_kind_of_fault_is_found(row, change, message):
    schedule = SHOP.schedule([0, 1])
    for field, value in change.items():
        schedule[field][row] = value
    assert gpushop.violations(SHOP, schedule) == [message]


def test_decimals_and_the_order_of_rows_do_not_matter():
    shop = gpushop.FlowShop([[0.1, 0.7], [0.2, 0], [0, 1.1]])
    assert gpushop.violations(shop, shop.schedule([2, 0, 1])[::-1]) == []


@pytest.mark.parametrize(
    "transfer, message",
    [
        ("no-wait", "Job 2 on machine 2 waits after its previous operation, in a no-wait shop."),
        ("blocking", "Job 3 on machine 1 begins while job 2 still blocks the machine."),
    ],
)
@pytest.mark.parametrize("anticipatory", [False, True])
def test_a_buffered_schedule_breaks_the_other_transfers(transfer, message, anticipatory):
    buffered = gpushop.FlowShop(
        [[1, 5], [1, 1], [8, 1]], setups=np.ones((2, 3, 3)), anticipatory=anticipatory
    )
    assert gpushop.violations(rebuilt(buffered, transfer=transfer), buffered.schedule([0, 1, 2])) == [message]


def test_an_anticipatory_setup_waits_for_the_blocking_job_to_leave():
    shop = gpushop.FlowShop(
        [[1, 5], [1, 1], [1, 1]], None, None, None, np.ones((2, 3, 3)), True, transfer="blocking"
    )
    schedule = shop.schedule([0, 1, 2])
    assert schedule[3:5][["start", "end"]].tolist() == [(8, 9), (9, 10)]
    schedule["start"][4], schedule["end"][4] = 8, 9
    assert gpushop.violations(shop, schedule) == [
        "Job 3 on machine 1 begins while job 2 still blocks the machine."
    ]


@pytest.mark.parametrize(
    "build",
    [
        lambda count: gpushop.FlowShop(np.ones((1, count), int)),
        lambda count: gpushop.HybridFlowShop([[1]], [count]),
        lambda count: gpushop.FlexibleJobShop([[{0: 1}]], machine_names=range(count)),
    ],
    ids=["flow", "hybrid", "flexible"],
)
def test_every_kind_of_shop_has_the_manuals_limit_of_machines(build):
    assert len(build(65_000).machine_names) == 65_000
    with pytest.raises(gpushop.InputError, match="65,001 machines, and the limit is 65,000"):
        build(65_001)
