import itertools

import numpy as np
import pytest

from gpushop.operators.mutation import random_orders, shift
from gpushop.operators.orthogonal import two_level_array
from gpushop.operators.selection import roulette
from gpushop.operators.taguchi import signal_to_noise
from gpushop.operators.weights import fuzzy_weights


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
