import itertools

import numpy as np
import pytest

import gpushop
import oracle
from gpushop.operators.crossover import one_point
from gpushop.operators.mutation import invert, rips
from gpushop.operators.rules import constructive_orders
from gpushop.run.audit import audit
from gpushop.shops.generate import of_class
from steps import rows_of

SHOP = of_class("S3", 0)


def test_the_rules_build_2g_plus_4_orders():
    shop = gpushop.HybridFlowShop([[1, 9], [3, 2], [2, 4]], [2, 1], due=[5, 7, 6])
    edd, spt, first, second = [0, 2, 1], [1, 2, 0], [0, 2, 1], [1, 2, 0]
    assert constructive_orders(shop).tolist() == [
        order[::s] for order in (edd, spt, first, second) for s in (1, -1)
    ]


def test_rips_moves_each_job_once_to_either_side():
    def placed(job, places):
        others = [other for other in range(5) if other != job]
        return {(*others[:place], job, *others[place:]) for place in places}

    (perturbed,) = rips(np.random.default_rng(0), np.tile(np.arange(5), (100, 1)))
    reached = [set(rows_of(draws)) for draws in perturbed.reshape(100, 8, 5).swapaxes(0, 1)]
    assert reached[:4] == [placed(job, range(job + 1, 5)) for job in range(4)]
    assert reached[4:] == [placed(job, range(job)) for job in range(1, 5)]


def test_one_point_crossover_and_inversion():
    rng, parents = np.random.default_rng(0), np.tile([[0, 1, 2, 3], [3, 2, 1, 0]], (99, 1, 1))
    assert {tuple(row) for row in one_point(rng, parents).tolist()} == {
        (0, 3, 2, 1),
        (0, 1, 3, 2),
        (0, 1, 2, 3),
    }
    assert {tuple(row) for row in invert(rng, parents[:, 0, :3]).tolist()} == {
        (1, 0, 2),
        (0, 2, 1),
        (2, 1, 0),
    }


@pytest.mark.parametrize(
    "dispatch, move",
    list(itertools.product(["fifo", "at-rpt", "slack"], ["inversion", "shift", "all-swaps", "swap"])),
)
def test_the_twelve_variants(dispatch, move):
    params = {"dispatch": dispatch, "neighbourhood": move}
    first, last = (
        gpushop.solve(SHOP, algorithm="boga", generations=g, seed=0, params=params) for g in (0, 20)
    )
    assert audit(last) == []
    assert last.front[0].tolist() == oracle.values(SHOP, last.sequence(0), last.objectives, dispatch)
    assert last.front.sum(axis=1).min() < first.front.sum(axis=1).min()


def test_the_papers_settings_are_the_defaults():
    result = gpushop.solve(SHOP, algorithm="boga", seed=0)
    assert (result.objectives, result.generations) == (("makespan", "total_tardiness"), 80)
    rips_evaluations = result.evaluations - 100 - 80 * 95
    assert rips_evaluations > 0 and rips_evaluations % 28 == 0
