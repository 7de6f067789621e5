import itertools

import numpy as np
import pytest

import gpushop
from gpushop.operators import chunks
from gpushop.operators.mining import OPEN, mined_order
from gpushop.operators.mutation import random_orders, shift
from gpushop.operators.orthogonal import two_level_array
from gpushop.operators.rules import rule_orders
from gpushop.operators.selection import distinct_pairs, roulette
from gpushop.operators.taguchi import best_levels, signal_to_noise
from gpushop.operators.weights import first_and_rest, fuzzy_weights, integer_weights
from gpushop.shops.interface import data_of


def test_two_level_arrays_are_orthogonal_and_short():
    for factors in [*range(1, 130), 500, 800]:
        levels = two_level_array(factors)
        signs = np.vstack([np.ones(levels.shape[1]), 1 - 2.0 * levels])
        assert (signs @ signs.T == levels.shape[1] * np.eye(factors + 1)).all()
        assert not levels[:, 0].any()
        assert factors < levels.shape[1] <= factors + 12


def rule_by_rule(x, y):
    rules = [[0.5, 0.75, 1], [0.25, 0.5, 0.75], [0, 0.25, 0.5]]  # Table 2 of Yang, Chou and Chang
    firing = {
        (i, j): min(max(0, 1 - abs(2 * x - i)), max(0, 1 - abs(2 * y - j)))
        for i, j in itertools.product(range(3), repeat=2)
    }
    return sum(strength * rules[i][j] for (i, j), strength in firing.items()) / sum(firing.values())


def test_fuzzy_weights_follow_the_rule_base():
    grid = np.array(list(itertools.product(range(21), repeat=2)))
    weights = fuzzy_weights(grid * [3, 7] + [100, 5])
    assert weights[:, 0] == pytest.approx([rule_by_rule(*point) for point in grid / 20])
    assert weights.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_no_spread_and_zero_fitness_are_harmless(objectives):
    with np.errstate(all="raise"):
        assert fuzzy_weights(np.zeros((5, objectives), int)) == pytest.approx(1 / objectives)
        assert np.isfinite(signal_to_noise(np.zeros(3))).all()


def test_roulette_chances_are_the_fitness_above_the_worst_plus_one():
    drawn = roulette(np.random.default_rng(0), np.array([-10.0, -8, -5]), 100_000)
    assert np.bincount(drawn) / 100_000 == pytest.approx([0.1, 0.3, 0.6], abs=0.01)


def test_a_shift_moves_exactly_one_job():
    rng = np.random.default_rng(0)
    orders = random_orders(rng, 200, 6)
    for before, after in zip(orders, shift(rng, orders), strict=True):
        assert (before != after).any()
        assert any((before[before != job] == after[after != job]).all() for job in range(6))


def test_beyond_two_objectives_each_is_weighed_against_the_mean_of_the_others():
    values = np.array([[0, 0, 0], [10, 10, 10], [2, 5, 9]])
    shares = np.array([rule_by_rule(0.2, 0.7), rule_by_rule(0.5, 0.55), rule_by_rule(0.9, 0.35)])
    assert fuzzy_weights(values)[2] == pytest.approx(shares / shares.sum())


def test_weights_for_the_first_objective_and_for_the_kernels():
    assert [first_and_rest(0.4, count).tolist() for count in (1, 2, 3)] == [[1], [0.4, 0.6], [0.4, 0.3, 0.3]]
    assert integer_weights(np.array([6, 2, 1e-9]), 103).tolist() == [75, 25, 1]


def test_each_dispatching_rule_sorts_by_its_own_key():
    rng = np.random.default_rng(0)
    times, (due, release, weights) = rng.integers(1, 30, (12, 3)), rng.integers(1, 99, (3, 12))
    data, work = data_of(gpushop.FlowShop(times, due, release, weights)), times.sum(axis=1)
    plain = [np.zeros(12), times[:, 0] - times[:, 2], work, work + release, release]
    dated = [due, due - work, np.maximum(due, release + work), due / weights, work / weights]
    for with_due_dates, keys in (False, plain), (True, plain + dated):
        assert rule_orders(data, with_due_dates).tolist() == [
            sorted(range(12), key=key.__getitem__) for key in keys
        ]


def test_a_tie_between_levels_goes_to_the_first():
    assert best_levels(np.array([[1.0, 1], [1, 2]]), two_level_array(1)).tolist() == [[False], [True]]


def test_a_position_without_a_vote_stays_open():
    assert mined_order(np.array([[0.0, 0], [0, 3]]), 0).tolist() == [OPEN, 1]


def test_pairs_differ_unless_there_is_only_one_to_draw():
    pairs = [set(map(tuple, distinct_pairs(np.random.default_rng(0), size, 50).tolist())) for size in (1, 2)]
    assert pairs == [{(0, 0)}, {(0, 1), (1, 0)}]


def test_an_operator_gets_few_rows_at_a_time_and_at_least_one(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_GENES", 8)
    for width, expected in (4, [2, 2, 2, 2, 1]), (9, [1] * 5):
        sizes = chunks.in_chunks(lambda rows: np.full(len(rows), len(rows)), np.zeros((5, width)))
        assert sizes.tolist() == expected
    assert chunks.chunks(0, 4) == [slice(0, 0)]
