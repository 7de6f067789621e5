"""The mechanisms of the papers' baselines, one step at a time: MOGLS, NSGA-II and SPEA2."""

import itertools
import math

import numpy as np
import pytest

from gpushop.algorithms import mogls
from steps import Bench, blank_shop, priced, rows_of, shares, shifts_of

NO_VARIATION = {"crossover_rate": 0, "mutation_rate": 0}
A, B, C = (0, 1, 2, 3), (3, 2, 1, 0), (1, 3, 0, 2)
PRICES = {A: (10, 40), B: (40, 10), C: (20, 20)}


@pytest.fixture
def by_turns(monkeypatch):
    """MOGLS weighs only the first objective in even places, and only the second in odd ones."""
    monkeypatch.setattr(mogls, "random_weights", lambda _, shape: np.resize(np.eye(2), shape))


def mogls_bench(price, **params):
    return Bench("mogls", blank_shop(4), price=price, **NO_VARIATION | {"elites": 0} | params)


def test_mogls_draws_each_childs_parents_under_its_own_weights(by_turns):
    bench = mogls_bench(priced(PRICES), population=3000)
    children = rows_of(bench.step(bench.state([A, B, C]))["orders"])
    assert shares(children[::2], A, B, C) == pytest.approx(
        [0.6, 0, 0.4], abs=0.04
    )  # 30, 0 and 20 below the worst
    assert shares(children[1::2], A, B, C) == pytest.approx([0, 0.6, 0.4], abs=0.04)


def test_mogls_searches_in_each_childs_direction(by_turns):
    def price(order):  # job 0 should be first, or last
        return order.index(0), 3 - order.index(0)

    bench = mogls_bench(price, population=2, patience=40)
    assert rows_of(bench.step(bench.state([C]))["values"]) == [(0, 3), (3, 0)]


def test_mogls_ends_a_search_after_so_many_failures_in_a_row():
    bench = mogls_bench(priced({}), population=2, patience=3)
    state = bench.step(bench.state([A]))
    assert [len(batch) for batch in bench.evaluated] == [2] + [2] * 3
    assert set(itertools.chain(*bench.evaluated[1:])) <= shifts_of(A)
    assert rows_of(state["orders"]) == [A, A]


def test_mogls_counts_failures_anew_after_each_success():
    bench = mogls_bench(priced({}), population=2, patience=3)
    state = bench.state([A])
    # The children cost 9. Their third and sixth neighbours are better, and no other is.
    costs = iter([9, 9, 9, 8, 9, 9, 7, 9, 9, 9])
    bench.run.evaluate = lambda orders: np.full((len(orders), 2), next(costs))
    assert rows_of(bench.step(state)["values"]) == [(7, 7), (7, 7)]
    assert list(costs) == []


def test_mogls_takes_elites_from_the_front():
    bench = mogls_bench(priced({A: (1, 2), B: (2, 1)}), population=4, elites=2)
    bench.archive([A, B])
    assert set(rows_of(bench.step(bench.state([C]))["orders"])[2:]) == {A, B}


def test_the_modified_mogls_searches_from_a_share_of_the_winners_of_tournaments(by_turns):
    bench = mogls_bench(
        priced(PRICES), population=400, modified=True, tournament=40, patience=1, search_rate=0.3
    )
    assert rows_of(bench.step(bench.state([A, B, C]))["orders"]) == [A, B] * 200
    assert len(bench.evaluated[1]) == pytest.approx(120, abs=30)


def survivors(name, points, **params):
    bench = Bench(name, blank_shop(4), **params)
    return [points[row] for row in bench.algorithm.survivors(bench.run, np.array(points))]


def test_nsga2_keeps_the_better_ranks_and_then_the_less_crowded():
    # In the second rank the ends come first. The crowding distance of (4, 9) is 0.6, and that of (5, 8) is 1.6.
    points = [(4, 9), (13, 13), (2, 11), (5, 8), (12, 1), (1, 1)]
    assert survivors("nsga2", points, population=4) == [(1, 1), (2, 11), (12, 1), (5, 8)]


def test_spea2_fills_its_archive_by_the_strength_of_those_that_dominate():
    # (0, 5) dominates three points and (5, 0) one. So (9, 1) has a raw fitness of 1, and (1, 6) of 3.
    points = [(1, 6), (2, 7), (3, 8), (9, 1), (0, 5), (5, 0)]
    assert set(survivors("spea2", points, archive_size=3)) == {(0, 5), (5, 0), (9, 1)}


def test_spea2_prefers_the_point_with_the_more_distant_neighbours():
    # All but the first have a raw fitness of 4. The second nearest to (10, 1) is far.
    points = [(0, 0), (1, 10), (2, 9), (3, 8), (10, 1)]
    assert survivors("spea2", points, archive_size=2) == [(0, 0), (10, 1)]


@pytest.mark.parametrize("count, k", [(9, 3), (16, 4), (25, 5)])
def test_spea2_measures_density_at_the_kth_neighbour_where_k_is_the_root_of_the_count(count, k):
    # The origin dominates all others. Those lie on a line, so that density alone orders them.
    places = np.random.default_rng(count).choice(np.arange(1, 1000), count - 1, replace=False).tolist()
    points = [(0, 0)] + [(place, 1000 - place) for place in places]
    scaled = np.array(points) / np.max(points, axis=0)
    room = {
        point: sorted(math.dist(own, other) for other in scaled)[k]
        for point, own in zip(points, scaled, strict=True)
    }
    kept = survivors("spea2", points, archive_size=count - 1)[1:]
    assert [room[point] for point in kept] == pytest.approx(sorted(map(room.get, points[1:]))[:0:-1])


def test_spea2_drops_the_most_crowded_of_too_many_non_dominated_points():
    # The first two are the closest pair, and the second is nearer to the rest. By density, (24, 4) would go.
    points = [(0, 28), (1, 27), (20, 8), (24, 4), (28, 0)]
    assert set(survivors("spea2", points, archive_size=4)) == set(points) - {(1, 27)}


@pytest.mark.parametrize("name", ["nsga2", "spea2"])
def test_parents_win_binary_tournaments_and_compete_with_their_children(name):
    bench = Bench(name, blank_shop(4), price=priced({A: (1, 1), B: (2, 2)}), population=1000, **NO_VARIATION)
    state = bench.step(bench.state([A, B], "solutions"))
    (children,) = bench.evaluated
    assert shares(children, A) == pytest.approx([0.75], abs=0.04)
    assert rows_of(state["solutions"]).count(A) == children.count(A) + 1


def test_spea2_measures_distances_between_normalised_objectives():
    # In the objectives' own units, the third point would have the most room.
    points = [(0, 0), (1, 1000), (2, 990), (3, 500), (4, 20), (40, 10)]
    assert survivors("spea2", points, archive_size=2)[1] == (40, 10)
