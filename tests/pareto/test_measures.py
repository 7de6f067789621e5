import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import gpushop
import oracle
from gpushop import indicators
from gpushop.pareto.ranking import crowding, pareto_ranks, raw_fitness, truncated

A, B = [[1, 4], [3, 2]], [[2, 4], [4, 1]]


def dominates(a, b):
    return (a <= b).all() and (a < b).any()


@given(seed=cases.seeds, objectives=st.integers(1, 4))
def test_ranks_and_strengths_follow_their_definitions(seed, objectives):
    values = np.random.default_rng(seed).integers(0, 6, (25, objectives))
    ranks, above = (
        pareto_ranks(values),
        [[i for i, a in enumerate(values) if dominates(a, b)] for b in values],
    )
    assert ranks.tolist() == [max((ranks[i] + 1 for i in own), default=0) for own in above]
    strength = [sum(i in own for own in above) for i in range(25)]
    assert raw_fitness(values).tolist() == [sum(strength[i] for i in own) for own in above]


def test_crowding_and_truncation():
    values = np.array([[0, 10], [1, 8], [2, 7], [10, 0], [11, 11]])
    assert crowding(values, pareto_ranks(values)).tolist() == [
        np.inf,
        0.5,
        pytest.approx(1.7),
        np.inf,
        np.inf,
    ]
    assert truncated(values[[0, 1, 1, 2, 3]], 3).tolist() == [0, 3, 4]


def test_ranking_50000_needs_no_quadratic_memory():
    values = np.random.default_rng(0).integers(0, 10**6, (50_000, 2))
    tracemalloc.start()
    ranks = pareto_ranks(values)
    crowding(values, ranks)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 << 20
    assert indicators.nondominated(values).tolist() == sorted(values[ranks == 0].tolist())


def test_each_measure_by_hand():
    assert indicators.hypervolume(A, [5, 5]) == 2 * 1 + 2 * 3
    assert indicators.hypervolume([[2], [3]], [5]) == 3
    assert indicators.hypervolume_ratio([[0, 0]], [[0, 10], [10, 0]]) == pytest.approx(1.44 / 0.44)
    assert indicators.epsilon(A, B) == 1
    assert indicators.d1r([[0, 10]], [[0, 10], [20, 0]]) == pytest.approx(100 * 2**0.5 / 2)
    assert (indicators.coverage(A, B), indicators.coverage(B, A)) == (0.5, 0)
    assert indicators.points([*A, *A, [9, 9]]) == 2
    assert indicators.net_nondominated([A, B]).tolist() == [2, 1]
    assert indicators.fdh_efficiency([A, B]).tolist() == [1, (0.75 + 1) / 2]
    assert indicators.relative_increase([A, B], weights=[3, 1]).tolist() == [25, 75]


def test_zeros_and_single_points_are_harmless():
    with np.errstate(all="raise"):
        assert indicators.fdh_efficiency([[[4, 0]], [[5, 0]]]).tolist() == [1, 0.9]
        assert indicators.relative_increase([[[4, 0]], [[4, 7]]]).tolist() == [0, 50]
        assert indicators.hypervolume_ratio([[4, 0]], [[4, 0]]) == 1


@given(seed=cases.seeds)
def test_nondominated_is_the_oracles_front(seed):
    values = np.random.default_rng(seed).integers(0, 6, (2, 15, 3))
    assert indicators.nondominated(*values).tolist() == oracle.front(values.reshape(-1, 3).tolist())


def test_fronts_of_different_widths_are_refused():
    with pytest.raises(gpushop.InputError, match="same number of objectives"):
        indicators.coverage(A, [[1, 2, 3]])
