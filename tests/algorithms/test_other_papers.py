import numpy as np
import pytest
from hypothesis import given

import cases
import gpushop
from gpushop.indicators import hypervolume_ratio, nondominated
from gpushop.operators.mining import OPEN, cast_votes, fabricate, mined_order

FIGURE_3_1 = np.array(
    [
        [0.1085, 3.1427, 3.8773, 1.7340, 1.1773, 1],
        [1, 0.1085, 3.1427, 2.5957, 1.7340, 2.4588],
        [2.0874, 1.4184, 0.1085, 1.3036, 2.1552, 3.9665],
        [3.0485, 1.9101, 2.0012, 1.2637, 1.3978, 1.4184],
        [2.8163, 4.4600, 0.9101, 2.7448, 0.1085, 0],
        [1.9791, 1.3036, 1, 1.3978, 3.1633, 2.1959],
    ]
)


def test_figures_3_1_and_3_2_of_chang_chen_and_liu():
    mined = mined_order(FIGURE_3_1, threshold=2)
    assert (mined + 1).tolist() == [0, 5, 1, 0, 6, 3]
    made = fabricate(np.random.default_rng(0), mined, 20) + 1
    assert set(map(tuple, made.tolist())) == {(2, 5, 1, 4, 6, 3), (4, 5, 1, 2, 6, 3)}


@given(seed=cases.seeds)
def test_mining_takes_the_largest_remaining_vote_again_and_again(seed):
    votes, want = np.random.default_rng(seed).random((9, 9)), [OPEN] * 9
    got = mined_order(votes, 3).tolist()
    for _ in range(6):
        job, position = np.unravel_index(votes.argmax(), votes.shape)
        want[position], votes[job], votes[:, position] = job, -1, -1
    assert got == want


def test_votes_are_by_job_and_position():
    votes = np.zeros((1, 3, 3))
    cast_votes(votes, np.array([[[2, 0, 1], [2, 1, 0]]]), np.array([[1, 0.25]]))
    assert votes[0].tolist() == [[0, 1, 0.25], [0, 0.25, 1], [1.25, 0, 0]]


def test_tables_1_and_2_of_shahsavari_pour():
    shop = gpushop.read("ho5x4")
    orders = [
        [4, 2, 5, 1, 3],
        [5, 1, 2, 3, 4],
        [2, 1, 5, 3, 4],
        [4, 2, 1, 5, 3],
        [5, 2, 4, 1, 3],
        [4, 5, 2, 1, 3],
    ]
    assert gpushop.Evaluator(shop, ["makespan"])(np.array(orders) - 1).ravel().tolist() == [
        213,
        256,
        251,
        246,
        245,
        236,
    ]
    assert (
        sum(
            gpushop.solve(shop, algorithm="ga-tabu", generations=3, seed=s).front.item() == 213
            for s in range(100)
        )
        >= 97
    )


def test_the_planners_weights_steer_ga_tabu():
    shop = cases.flow_shop(0, 30, 5)
    first, second = (
        gpushop.solve(
            shop, algorithm="ga-tabu", generations=60, seed=0, params={"weights": weights}
        ).front.min(axis=0)
        for weights in ("1,0", [0, 1])
    )
    assert first[0] < second[0] and first[1] > second[1]


@pytest.mark.parametrize(
    "algorithm, params",
    [
        ("ga-tabu", {}),
        ("ga-tabu", {"plain": True}),
        ("spga", {"converge_after": 20}),
        *(("mgspga", {"mining": method, "interval": 5}) for method in ("mgs", "wmgs", "tmgs")),
        ("nsga2", {"crossover": "order", "mutation": "inversion"}),
        ("spea2", {"archive_size": 10}),
        ("mogls", {}),
        ("mogls", {"modified": "true"}),
    ],
)
def test_every_form_beats_random_sampling(algorithm, params):
    shop, names = cases.flow_shop(0, 30, 8), ["makespan", "total_tardiness"]
    front = gpushop.solve(shop, names, algorithm, evaluations=12_000, seed=0, params=params).front
    sampled = nondominated(gpushop.Evaluator(shop, names)(cases.orders(0, 12_000, 30)))
    assert hypervolume_ratio(front, sampled) > 1.2
