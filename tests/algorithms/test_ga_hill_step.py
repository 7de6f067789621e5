"""The mechanisms of Motaghedi-larijani, Sabri-laghaie and Heydari (2010), one step at a time.

A solution is the machine of each operation, and then the jobs in the order of their operations.
"""

import numpy as np
import pytest

import gpushop
from steps import Bench, inversions_of, rows_of

NO_VARIATION = {"crossover_rate": 0, "mutation_rate": 0}
# Four jobs of one operation, each at home on either machine.
FOUR = gpushop.FlexibleJobShop([[{0: 1, 1: 1}]] * 4)
ZEROS, ONES = (0, 0, 0, 0, 0, 1, 2, 3), (1, 1, 1, 1, 3, 2, 1, 0)
# Johnson's rule puts job 0 first and job 2 last, for a makespan of 10.
FLOW = gpushop.FlexibleJobShop([[{0: 1}, {1: 5}], [{0: 3}, {1: 3}], [{0: 5}, {1: 1}]])
ROUTES = (0, 1, 0, 1, 0, 1)


def with_ideal(bench, solutions):
    return bench.state(solutions, "solutions") | {"ideal": bench.run.archive.values.min(axis=0)}


def on_four(price, **params):
    return Bench("ga-hill", FOUR, price=price, **{"hill_climbing": False} | params)


def twins(count=60):
    """The children of ZEROS and ONES, of which the first takes the place of ZEROS."""
    bench = on_four(lambda _: (1, 1, 1), population=2, crossover_rate=1, mutation_rate=0)
    return [rows_of(bench.step(with_ideal(bench, [ZEROS, ONES]))["solutions"]) for _ in range(count)]


def test_twins_swap_a_stretch_of_machines_and_replace_the_parent_that_they_resemble():
    # A stretch is two to four machines. After swapping three or four, a child is more like the other parent.
    nearer_to_zeros = {(1, 1, 0, 0), (0, 1, 1, 0), (0, 0, 1, 1), (0, 0, 0, 1), (1, 0, 0, 0), (0, 0, 0, 0)}
    children = twins()
    assert {first[:4] for first, _ in children} == nearer_to_zeros
    assert all(np.add(first[:4], second[:4]).tolist() == [1] * 4 for first, second in children)


def test_a_child_keeps_some_jobs_in_place_and_takes_the_others_in_its_other_parents_order():
    sequences = {first[4:] for first, _ in twins(150)}
    # Any of the jobs 0 1 2 3 stay, and the others fall in reverse into the places that are left.
    assert sequences == {
        (0, 1, 2, 3), (1, 0, 2, 3), (2, 1, 0, 3), (3, 1, 2, 0), (0, 2, 1, 3), (0, 3, 2, 1), (0, 1, 3, 2), (3, 2, 1, 0),
    }  # fmt: skip


def test_mutation_inverts_a_stretch_of_the_sequence_and_leaves_the_machines():
    parent = (0, 1, 1, 0, 0, 1, 2, 3)
    bench = on_four(lambda _: (1, 1, 1), population=600, crossover_rate=0, mutation_rate=0.25)
    bench.step(with_ideal(bench, [parent] * 600))
    mutants = [child for child in bench.evaluated[0] if child != parent]
    assert set(mutants) == {parent[:4] + sequence for sequence in inversions_of(parent[4:])}
    assert len(mutants) == pytest.approx(150, abs=35)


def test_every_member_mates_once_however_bad_and_with_a_random_partner():
    members = [
        (*machines, 0, 1, 2, 3) for machines in [(0, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 1), (0, 1, 1, 1)]
    ]
    bench, partners = on_four(lambda row: (1 + sum(row[:4]), 1, 1), population=4, **NO_VARIATION), set()
    for _ in range(20):
        assert rows_of(bench.step(with_ideal(bench, members))["solutions"]) == members
        (children,) = bench.evaluated
        assert sorted(children) == members
        partners.add(children[children.index(members[0]) ^ 1])
    assert partners == set(members[1:])


@pytest.mark.parametrize(
    "p, child, wins",
    [
        # Against the ideal (10, 10, 100), the parent (12, 12, 100) deviates by 0.2, 0.2 and 0.
        ("1", (13, 10, 105), True),  # 0.35 against 0.4, though the plain sum is higher
        ("1", (12, 12, 100), True),  # a tie goes to the child
        ("1", (15, 10, 100), False),  # 0.5
        ("2", (13, 10, 105), False),  # 0.304 against 0.283
        ("2", (11, 11, 122), True),  # 0.262
        ("inf", (11, 11, 122), False),  # 0.22 against 0.2
        ("1", (8, 13, 100), True),  # the ideal becomes (8, 10, 100): 0.3 against 0.7
        ("1", (5, 15, 100), True),  # 0.5 against 1.6; by the old ideal it would be 1.0 against 0.4
    ],
)
def test_a_child_replaces_its_parent_if_its_global_criterion_is_no_worse(p, child, wins):
    prices = {ZEROS: (12, 12, 100), ONES: (10, 10, 100)}
    bench = on_four(lambda row: prices.get(row, child), population=2, crossover_rate=0, mutation_rate=1, p=p)
    bench.archive([ONES])
    state = bench.step(with_ideal(bench, [ZEROS, ZEROS]))
    assert rows_of(state["values"]) == [child if wins else prices[ZEROS]] * 2
    assert (ZEROS in rows_of(state["solutions"])) != wins


@pytest.mark.parametrize("objective", range(3))
def test_each_objective_has_a_population_of_its_own_until_the_ideal_point_is_found(objective):
    members = [
        (*machines, 0, 1, 2, 3) for machines in [(0, 0, 0, 0), (1, 1, 1, 1), (0, 1, 0, 1)] for _ in range(2)
    ]
    child = tuple(4 if each == objective else 9 for each in range(3))
    bench = on_four(lambda row: (5, 5, 5) if row in members else child, population=2, mutation_rate=1)
    state = bench.step(bench.state(members, "solutions"))
    assert rows_of(state["values"]) == [child if row // 2 == objective else (5, 5, 5) for row in range(6)]
    assert [row[:4] for row in rows_of(state["solutions"])] == [row[:4] for row in members]


@pytest.mark.parametrize(
    "done, budget, ends",
    [(9, None, False), (10, None, True), (4, 20, False), (5, 20, True), (7, 20, True)],  # the last is resumed
)
def test_the_search_for_the_ideal_point_ends_after_its_generations_or_a_quarter_of_all(done, budget, ends):
    prices = {ZEROS: (3, 8, 8), ONES: (8, 2, 5)}
    bench = on_four(
        lambda row: prices.get(row, (9, 9, 9)), population=2, ideal_generations=10, generations=budget
    )
    bench.run.meter.generations = done
    state = bench.step(bench.state([ZEROS, ONES] * 3, "solutions"))
    assert len(state["solutions"]) == (2 if ends else 6)
    assert state.get("ideal", np.array([])).tolist() == ([3, 2, 5] if ends else [])


def test_a_run_that_is_resumed_with_a_longer_budget_keeps_its_population():
    bench = on_four(lambda _: (1, 1, 1), population=2, generations=40, **NO_VARIATION)
    bench.run.meter.generations = 10
    assert rows_of(bench.step(with_ideal(bench, [ZEROS, ONES]))["solutions"]) == [ZEROS, ONES]


def test_hill_climbing_takes_the_best_swap_until_none_shortens_the_makespan():
    # Machine 0 takes the jobs 1 0 2, and machine 1 takes 2 1 0: it starts at 9, and ends at 18.
    start = (*ROUTES, 1, 0, 2, 2, 1, 0)
    bench = Bench("ga-hill", FLOW, population=2, **NO_VARIATION)
    state = bench.step(with_ideal(bench, [start] * 2))
    # Machine 1 takes 1 2 0 (15), and then 1 0 2 (12). With 0 first on one machine alone, no less.
    assert [bench.values(batch)[:, 0].min() for batch in bench.evaluated[:3]] == [18, 15, 12]
    assert rows_of(state["values"]) == rows_of(bench.values(state["solutions"])) == [(12, 9, 18)] * 2


def test_hill_climbing_takes_the_steepest_of_two_descents():
    # Job 0 needs 1 on machine 0, waits for nothing, and needs 9 on machine 1. Ahead of it are jobs of 2 and 4.
    shop = gpushop.FlexibleJobShop([[{0: 1}, {1: 9}], [{2: 1}, {0: 2}], [{0: 4}]])
    # Machine 0 takes the jobs 1 2 0, from time 1: 17. Swapping 1 and 2 saves 1, and swapping 2 and 0 saves 4.
    bench = Bench("ga-hill", shop, population=2, **NO_VARIATION)
    state = bench.step(with_ideal(bench, [(0, 1, 2, 0, 0, 1, 1, 2, 0, 0)] * 2))
    makespans = [sorted(set(bench.values(batch)[:, 0].tolist())) for batch in bench.evaluated if batch]
    assert makespans == [[17], [13, 16], [10]]
    assert state["values"][:, 0].tolist() == [10, 10]


@pytest.mark.parametrize("climbing, makespans", [(True, [18, 18, 12, 12, 18, 18]), (False, [18] * 6)])
def test_only_the_makespans_population_climbs_and_only_if_asked(climbing, makespans):
    objectives = "max_workload,makespan,total_workload"
    bench = Bench("ga-hill", FLOW, objectives, population=2, hill_climbing=climbing, **NO_VARIATION)
    state = bench.step(bench.state([(*ROUTES, 1, 0, 2, 2, 1, 0)] * 6, "solutions"))
    assert state["values"][:, 1].tolist() == makespans


def test_once_the_ideal_point_is_found_every_child_may_climb():
    bench = Bench("ga-hill", FLOW, "max_workload,makespan,total_workload", population=2, **NO_VARIATION)
    state = bench.step(with_ideal(bench, [(*ROUTES, 1, 0, 2, 2, 1, 0)] * 2))
    assert state["values"][:, 1].tolist() == [12, 12]


def test_children_keep_an_assemblys_parts_before_it():
    shop = gpushop.FlexibleJobShop([[{0: 1}]] * 3, after={0: [2]})
    bench = Bench("ga-hill", shop, population=40, mutation_rate=1, hill_climbing=False)
    bench.step(with_ideal(bench, [(0, 0, 0, 2, 1, 0)] * 40))
    assert all(child[3:].index(2) < child[3:].index(0) for child in bench.evaluated[0])


def test_the_climbs_that_are_left_out_would_change_nothing(monkeypatch):
    def outcome():
        bench = Bench("ga-hill", gpushop.read("kacem4x5"), population=16, ideal_generations=4)
        state = bench.start()
        for _ in range(8):
            state = bench.step(state)
        return rows_of(state["solutions"]), rows_of(bench.run.archive.values), bench.run.meter.evaluations

    *pruned, fewer = outcome()
    monkeypatch.setattr("gpushop.algorithms.ga_hill.WORKLOADS", set())
    *whole, evaluations = outcome()
    assert pruned == whole
    assert fewer < evaluations
