"""The mechanisms of Shahsavari Pour, Abolhasani Ashkezari and Mohammadi Andargoli (2013), one step at a time."""

import numpy as np
import pytest

from steps import TWO_POINT_CHILDREN, Bench, blank_shop, priced, rows_of, shares, swaps_of

NOTHING = {"crossover_rate": 0, "mutation_rate": 0, "immigrants": 0, "searches": 0, "elites": 0}
A, B, C = (0, 1, 2, 3), (3, 2, 1, 0), (1, 3, 0, 2)
# Within these three, equation 1 scales them to (0, 1), (1/4, 1/4) and (1, 0).
PRICES = {A: (100, 900), B: (101, 300), C: (104, 100)}


def bench_of(prices, jobs=4, **params):
    return Bench("ga-tabu", blank_shop(jobs), price=priced(prices, (200, 2000)), **NOTHING | params)


@pytest.mark.parametrize("weights, costs", [(None, [0.5, 0.25, 0.5]), ("4,1", [0.2, 0.25, 0.8])])
def test_the_roulette_wheel_goes_by_the_planners_weights_on_scaled_objectives(weights, costs):
    bench = bench_of(PRICES, population=4000, weights=weights)
    children = rows_of(bench.step(bench.state([A, B, C]))["orders"])
    chances = 1 / np.add(costs, 0.1)
    assert shares(children, A, B, C) == pytest.approx(chances / chances.sum(), abs=0.025)


def test_children_come_of_two_point_crossover_and_of_swaps():
    crossing = bench_of({}, population=300, crossover_rate=1)
    children = set(rows_of(crossing.step(crossing.state([A, B]))["orders"]))
    assert children == TWO_POINT_CHILDREN
    mutating = bench_of({}, population=100, mutation_rate=1)
    assert set(rows_of(mutating.step(mutating.state([A]))["orders"])) == swaps_of(A)


def test_random_immigrants_join_each_generation():
    order = tuple(range(12))
    bench = bench_of({}, jobs=12, population=3, immigrants=4)
    first, second = (rows_of(bench.step(bench.state([order]))["orders"]) for _ in range(2))
    assert first[:3] == second[:3] == [order] * 3
    assert len({order, *first[3:], *second[3:]}) == 1 + 4 + 4


@pytest.mark.parametrize("weights, elites", [("1,2", [B, C]), ("4,1", [A, B])])
def test_the_best_of_a_generation_pass_unchanged_to_the_next(weights, elites):
    bench = bench_of(PRICES, population=3, mutation_rate=1, elites=2, weights=weights)
    state = bench.step(bench.state([A, B, C]))
    assert rows_of(state["orders"])[3:] == elites
    assert rows_of(state["values"])[3:] == [PRICES[order] for order in elites]


def test_the_plain_form_has_no_immigrants_searches_or_elites():
    bench = bench_of(PRICES, population=3, immigrants=2, searches=2, elites=2, plain=True)
    assert rows_of(bench.step(bench.state([A]))["orders"]) == [A] * 3
    assert bench.evaluated == [[A] * 3]


def test_the_best_children_get_a_search_and_give_way_to_what_it_finds():
    better = (3, 2, 0, 1)
    bench = bench_of(PRICES | {better: (100, 100)}, population=30, searches=2, iterations=1, candidates=60)
    state = bench.step(bench.state([A, B, C]))
    children, neighbours = bench.evaluated
    assert set(neighbours) == swaps_of(B)
    for _ in range(2):
        children[children.index(B)] = better
    assert rows_of(state["orders"]) == children
    assert (state["values"] == bench.values(children)).all()


def searched(costs, iterations, **params):
    """The orders that one search from A stands on, and the one that it returns. It samples every swap."""
    prices = {order: (cost, cost) for order, cost in costs.items()}
    bench = bench_of(prices, population=2, searches=1, iterations=iterations, candidates=80, **params)
    result = rows_of(bench.step(bench.state([A]))["orders"])[0]
    return [next(at for at in costs if swaps_of(at) == set(batch)) for batch in bench.evaluated[1:]], result


# A is a local optimum. Swapping the jobs 0 and 1, and then 2 and 3, leads uphill; and then 0 and 2 down.
UP, FURTHER, BEYOND, ACROSS = (1, 0, 2, 3), (1, 0, 3, 2), (1, 2, 3, 0), (0, 1, 3, 2)
HILL = {A: 10, UP: 20, FURTHER: 30, BEYOND: 5, ACROSS: 25}


def test_a_search_climbs_out_of_a_local_optimum_since_the_way_back_is_tabu():
    assert searched(HILL, 4) == ([A, UP, FURTHER, BEYOND], BEYOND)


def test_a_search_that_finds_nothing_better_returns_its_start():
    assert searched(HILL, 2) == ([A, UP], A)


@pytest.mark.parametrize("tenure, fourth", [(1, ACROSS), (2, BEYOND)])
def test_a_move_stays_tabu_for_its_tenure(tenure, fourth):
    # From FURTHER, ACROSS undoes the move before the last.
    assert searched(HILL | {BEYOND: 40}, 4, tenure=tenure)[0] == [A, UP, FURTHER, fourth]


# Three moves lead to BEYOND. From there, swapping the jobs 0 and 1 again is tabu, and leads to ASIDE.
ASIDE, ONWARDS = (0, 2, 3, 1), (3, 2, 1, 0)


@pytest.mark.parametrize(
    "aspiration, aside, fifth", [(False, 1, ONWARDS), (True, 1, ASIDE), (True, 6, ONWARDS)]
)
def test_with_aspiration_a_tabu_move_is_taken_if_it_beats_the_best_so_far(aspiration, aside, fifth):
    path, _ = searched(HILL | {ASIDE: aside, ONWARDS: 50}, 5, aspiration=aspiration)
    assert path == [A, UP, FURTHER, BEYOND, fifth]
