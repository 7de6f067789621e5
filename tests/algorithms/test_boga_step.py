"""The mechanisms of Mousavi and Shahnazari-Shahrezaei (2023), one step at a time."""

import pytest

import gpushop
from steps import Bench, blank_shop, inversions_of, priced, rows_of, shares, shifts_of, swaps_of

NO_SHARES = {"crossover_rate": 0, "mutation_rate": 0, "neighbourhood_rate": 0}
A, B, C = (0, 1, 2, 3), (3, 2, 1, 0), (1, 3, 0, 2)
PRICES = {A: (10, 70), B: (15, 5), C: (20, 20)}  # 40, 10 and 20 at equal weights


def stepped(members, prices=PRICES, **params):
    """The next population. Its parts are the copies, the crossed, the mutated and the neighbours."""
    bench = Bench("boga", blank_shop(len(members[0])), price=priced(prices), **NO_SHARES | params)
    state = bench.step(bench.state(members))
    assert (state["values"] == bench.values(state["orders"])).all()
    return rows_of(state["orders"])


@pytest.mark.parametrize("initial, has_rules", [("rules", True), ("random", False)])
def test_the_first_population_holds_the_orders_of_the_rules(initial, has_rules):
    times = [[1, 9], [3, 2], [2, 4], [8, 1], [4, 8]]
    bench = Bench(
        "boga", gpushop.HybridFlowShop(times, [2, 1], due=[9, 7, 6, 5, 8]), population=10, initial=initial
    )
    due, total, first, second = (3, 2, 1, 4, 0), (1, 2, 3, 0, 4), (0, 2, 1, 4, 3), (3, 1, 2, 4, 0)
    built = {order[::step] for order in (due, total, first, second) for step in (1, -1)}
    assert (built <= set(rows_of(bench.start()["orders"]))) == has_rules


@pytest.mark.parametrize(
    "dispatch, ends", [("fifo", [11, 13, 18, 21]), ("at-rpt", [11, 21, 16, 19]), ("slack", [11, 16, 21, 14])]
)
def test_the_dispatching_rule_orders_the_later_stages(dispatch, ends):
    # Job 0 holds the second stage until 11. By then the others wait, with work of 2, 5 and 3 and slack of 13, 25 and 7.
    shop = gpushop.HybridFlowShop([[1, 10], [1, 2], [1, 5], [1, 3]], [1, 1], due=[11, 15, 30, 10])
    bench = Bench("boga", shop, "total_flow_time,total_tardiness", dispatch=dispatch)
    late = sum(max(end - due, 0) for end, due in zip(ends, shop.due, strict=True))
    assert rows_of(bench.run.evaluate(bench.state([A])["orders"])) == [(sum(ends), late)]


def test_the_four_shares_make_up_the_next_population():
    order = tuple(range(12))
    rates = {"crossover_rate": 0.5, "mutation_rate": 0.15, "neighbourhood_rate": 0.25}
    bench = Bench("boga", blank_shop(12), price=priced({order: (1, 1)}), **rates)
    population = rows_of(bench.step(bench.state([order] * 20))["orders"])
    assert [len(batch) for batch in bench.evaluated] == [10 + 3, 5]
    assert population[:12] == [order] * 12  # 2 copies, and 10 children of equal parents
    assert set(population[12:15]) <= swaps_of(order)
    assert set(population[15:]) <= shifts_of(order)
    assert len(population) == 20


@pytest.mark.parametrize("weight, best", [(0.5, [B, C]), (1, [A, B])])
def test_reproduction_copies_the_best_by_the_weighted_sum(weight, best):
    assert stepped([A, B, C], mutation_rate=1 / 3, weight=weight)[:2] == best


def test_parents_are_drawn_in_proportion_to_one_over_their_weighted_sum():
    first_jobs = [child[0] for child in stepped([A, B, C] * 1000, crossover_rate=1)]
    assert shares(first_jobs, A[0], B[0], C[0]) == pytest.approx([1 / 7, 4 / 7, 2 / 7], abs=0.025)


def test_crossover_cuts_at_one_point():
    children = set(stepped([A, B] * 100, {}, crossover_rate=1))
    assert children == {A, (0, 3, 2, 1), (0, 1, 3, 2), B, (3, 0, 1, 2), (3, 2, 0, 1)}


def test_mutation_swaps_two_jobs_of_any_member_however_bad():
    mutants = stepped([A, C] * 500, mutation_rate=1)
    assert set(mutants) == swaps_of(A) | swaps_of(C)
    assert sum(mutant in swaps_of(A) for mutant in mutants) == pytest.approx(500, abs=50)


@pytest.mark.parametrize(
    "move, reach", [("shift", shifts_of), ("swap", swaps_of), ("inversion", inversions_of)]
)
def test_the_neighbourhood_operator_moves_from_the_best_member(move, reach):
    assert set(stepped([A, B, C] * 50, neighbourhood_rate=1, neighbourhood=move)) == reach(B)


def test_it_moves_from_a_child_that_is_better_still():
    child = (1, 0, 2, 3)
    population = stepped([A] * 300, PRICES | {child: (1, 1)}, mutation_rate=0.5, neighbourhood_rate=0.5)
    assert set(population[150:]) == shifts_of(child)


def test_neighbourhood_swapping_keeps_the_best_of_all_swaps():
    # Swapping gives 1 0 2, 2 1 0 and 0 2 1, whose jobs end at a sum of 14, 10 and 15.
    shop = gpushop.FlowShop([[4], [2], [1]], due=[0, 0, 0])
    bench = Bench("boga", shop, **NO_SHARES | {"neighbourhood_rate": 2 / 3}, neighbourhood="all-swaps")
    assert rows_of(bench.step(bench.state([(0, 1, 2)] * 3))["orders"]) == [(0, 1, 2), (2, 1, 0), (1, 0, 2)]


@pytest.mark.parametrize(
    "done, budget, follows", [(5, 7, False), (6, 7, True), (78, None, False), (79, None, True)]
)
def test_rips_perturbs_each_member_of_the_front_after_the_last_generation(done, budget, follows):
    bench = Bench("boga", blank_shop(4), price=priced(PRICES), generations=budget, **NO_SHARES)
    bench.run.meter.generations = done
    bench.archive([A, B])
    bench.step(bench.state([C, C]))
    perturbed = [order for batch in bench.evaluated for order in batch]
    assert len(perturbed) == (2 * 6 if follows else 0)
    assert set(perturbed[:6]) <= shifts_of(A)
    assert set(perturbed[6:]) <= shifts_of(B)
