"""Against the tables of Yang, Chou and Chang (2013)."""

import numpy as np
import pytest

import cases
import gpushop
import oracle
from gpushop.operators.taguchi import best_levels, signal_to_noise
from gpushop.operators.weights import normalised
from gpushop_kernels.array.orders import crossed

YANG = gpushop.read("yang10x5")
# Order, makespan and maximum tardiness, and both normalised. Rows 3 and 10 are misprinted.
TABLE_1 = np.loadtxt(
    """8 9 2 10 1 4 3 7 5 6   916 319 .8315 .3559
    9 8 3 1 7 10 2 5 4 6   907 453 .7809 .7500
    3 5 4 6 2 7 8 9 1 10   860 326 .5169 .3765
    10 5 7 1 3 8 6 9 2 4   819 450 .2865 .7412
    8 2 1 5 10 9 3 7 6 4   905 536 .7697 .9941
    2 10 7 4 5 3 9 6 8 1   781 311 .0730 .3324
    4 1 7 9 5 3 6 2 8 10   920 435 .8539 .6971
    5 3 1 4 9 8 6 10 7 2   844 448 .4270 .7353
    8 5 7 10 9 3 1 2 6 4   907 538 .7809 1
    9 4 6 1 10 2 5 3 8 7   818 352 .2865 .4529
    6 4 5 9 2 1 10 8 3 7   768 307 0     .3206
    10 8 9 7 5 3 1 2 4 6   924 470 .8764 .8000
    10 9 3 1 2 5 4 6 7 8   791 354 .1292 .4588
    2 7 6 10 3 4 8 1 9 5   798 198 .1685 0
    5 2 7 4 1 10 8 3 9 6   851 291 .4663 .2735
    6 10 9 7 2 8 5 3 4 1   855 453 .4888 .7500
    10 9 4 6 2 8 5 7 1 3   833 402 .3652 .6000
    8 3 5 4 7 1 6 9 2 10   946 499 1     .8853
    4 5 10 6 1 3 7 9 8 2   793 397 .1404 .5853
    10 2 3 4 9 7 8 6 1 5   892 266 .6966 .2000""".splitlines()
)
# The levels of Table 3 as printed, then the offspring, its fitness and its ratio.
TABLE_5 = np.loadtxt(
    """1 1 1 1 1 1 1 1 1 1   1 10 4 8 7 3 6 9 2 5   -565.2968 -55.0455
    1 1 1 1 1 2 2 2 2 2   1 4 7 9 2 8 10 5 6 3   -624.0732 -55.9047
    1 1 2 2 2 1 1 1 2 2   4 8 7 9 10 6 2 5 3 1   -517.1973 -54.2731
    1 2 1 2 2 1 2 2 1 1   1 8 10 7 9 4 2 5 3 6   -454.0288 -53.1417
    1 2 2 1 2 2 2 2 1 2   4 8 9 7 2 10 5 6 3 1   -674.2050 -56.5758
    1 2 2 2 1 2 1 1 2 1   10 7 2 6 4 3 8 9 1 5   -523.9099 -54.3851
    2 1 2 2 1 1 2 2 1 2   8 3 7 4 6 9 10 5 2 1   -724.4954 -57.2007
    2 1 2 1 2 2 1 1 1 1   4 10 9 8 6 1 7 3 2 5   -708.6616 -57.0088
    2 1 1 2 2 2 1 2 2 1   8 1 10 7 4 9 2 6 3 5   -408.5810 -52.2256
    2 2 2 1 1 1 1 2 2 1   8 10 5 1 4 7 9 6 3 2   -435.3097 -52.7760
    2 2 1 2 1 2 2 1 1 2   7 4 1 2 8 10 5 3 9 6   -499.7075 -53.9743
    2 2 1 1 2 1 2 1 2 2   7 4 1 8 2 3 10 9 5 6   -637.6585 -56.0918""".splitlines()
)


def test_table_1():
    printed = TABLE_1[:, 10:12].copy()
    printed[[2, 9]] = [860, 290], [819, 352]
    values = gpushop.Evaluator(YANG, ["makespan", "max_tardiness"])(TABLE_1[:, :10].astype(int) - 1)
    assert (values == printed).all()
    assert np.delete(normalised(values), 2, 0) == pytest.approx(np.delete(TABLE_1[:, 12:], 2, 0), abs=6e-5)


def test_table_5():
    parents = np.array([[1, 10, 4, 8, 7, 3, 6, 9, 2, 5], [8, 7, 4, 9, 2, 10, 5, 6, 3, 1]]) - 1
    columns = np.argsort([4, 2, 1, 7, 9, 6, 5, 8, 3, 10])

    def offspring(levels):
        return (
            crossed(np, np.tile(parents, (len(levels), 1, 1)), np.tile(columns, (len(levels), 1)), levels) + 1
        )

    levels = TABLE_5[:, :10].astype(np.uint8) - 1
    differing = (offspring(levels) != TABLE_5[:, 10:20]).any(axis=1)
    assert (np.flatnonzero(differing) + 1).tolist() == [10, 12]  # misprinted
    ratios = signal_to_noise(TABLE_5[:, 20])
    assert ratios == pytest.approx(TABLE_5[:, 21], abs=1e-4)
    best = best_levels(ratios[None], levels.T)
    assert (best + 1).tolist() == [[2, 2, 1, 2, 1, 1, 1, 2, 2, 1]]
    assert offspring(best).tolist() == [[8, 7, 1, 4, 10, 6, 9, 2, 3, 5]]


@pytest.mark.parametrize("weights", ["fuzzy", "random"])
def test_table_8(weights):
    result = gpushop.solve(YANG, algorithm="htga", generations=300, seed=0, params={"weights": weights})
    assert result.objectives == ("makespan", "max_tardiness")
    assert result.front.tolist() == oracle.YANG_FRONT


def test_the_papers_archive_rule_sees_fewer_schedules():
    shop = cases.flow_shop(0, 30, 10)
    fronts = [
        gpushop.solve(shop, algorithm="htga", generations=1, seed=0, params={"archive": rule}).front.tolist()
        for rule in ("all", "survivors")
    ]
    assert fronts[0] != fronts[1]
    assert oracle.front(fronts[0] + fronts[1]) == fronts[0]


@pytest.mark.parametrize("neighbourhood, size", [("full", 45), ("adjacent", 9)])
def test_a_generation_evaluates_trials_population_and_neighbourhoods(neighbourhood, size):
    params = {"neighbourhood": neighbourhood, "crossover_rate": 1}
    result = gpushop.solve(YANG, algorithm="htga", generations=1, params=params)
    assert result.evaluations == 20 + 17 * 12 + 20 + 20 * size
