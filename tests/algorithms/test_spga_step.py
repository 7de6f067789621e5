"""The mechanisms of Chang, Chen and Liu (2007), one step at a time."""

import numpy as np
import pytest

from steps import TWO_POINT_CHILDREN, Bench, blank_shop, priced, rows_of, shares, shifts_of

NO_VARIATION = {"crossover_rate": 0, "mutation_rate": 0}
A, B, C, WORST = (0, 1, 2, 3), (3, 2, 1, 0), (1, 3, 0, 2), (2, 0, 3, 1)
# Between the front's best and WORST, they scale to (0, 0.8), (0.8, 0), (0.4, 0.4) and (1, 1). So they cost
# 0.6, 0.2, 0.4 and 1 under the first of two sub-populations' weights, and 0.2, 0.6, 0.4 and 1 under the second's.
PRICES = {A: (10, 900), B: (18, 100), C: (14, 500), WORST: (20, 1100)}


def started(name, groups, prices=PRICES, otherwise=(20, 1100), **params):
    """A bench, and a state with these sub-populations. The archive has seen all that has a price."""
    params = (
        NO_VARIATION | {"population": len(groups) * len(groups[0]), "subpopulations": len(groups)} | params
    )
    bench = Bench(name, blank_shop(4), price=priced(prices, otherwise), **params)
    bench.archive(list(prices))
    values = np.stack([bench.values(group) for group in groups])
    return bench, bench.start() | {"orders": np.array(groups, np.uint16), "values": values}


def test_the_sub_populations_weights_are_evenly_spread():
    _, state = started("spga", [[A, A]] * 4)
    assert (8 * state["weights"]).tolist() == [[1, 7], [3, 5], [5, 3], [7, 1]]


def test_each_sub_population_holds_binary_tournaments_under_its_own_weights():
    bench, state = started("spga", [[A, B, C] * 700 + [WORST] * 2] * 2)
    first, second = (rows_of(group) for group in bench.step(state)["orders"])
    # Of two that are drawn, the best of three kinds wins 5 times in 9, the next 3 and the last 1.
    assert shares(first, B, C, A) == pytest.approx([5 / 9, 3 / 9, 1 / 9], abs=0.035)
    assert shares(second, A, C, B) == pytest.approx([5 / 9, 3 / 9, 1 / 9], abs=0.035)


def test_sub_populations_do_not_mix():
    x, y = (0, 2, 1, 3), (3, 1, 2, 0)
    bench, state = started("spga", [[x] * 20, [y] * 20], {x: (1, 9), y: (9, 1)} | {A: (0, 9), B: (9, 0)})
    first, second = (set(rows_of(group)) for group in bench.step(state)["orders"])
    assert x in first - second
    assert y in second - first


def test_children_come_of_two_point_crossover_and_of_shifts():
    bench, state = started("spga", [[A, B] * 150], {A: (1, 1), B: (1, 1)}, crossover_rate=1)
    assert set(rows_of(bench.step(state)["orders"][0])) == TWO_POINT_CHILDREN
    bench, state = started("spga", [[A] * 200], {A: (1, 1)}, mutation_rate=1)
    assert set(rows_of(bench.step(state)["orders"][0])) == shifts_of(A)


def test_the_fronts_best_under_its_weights_replaces_the_worst_of_each_sub_population():
    # Once children must be no worse, and all are worse, the members stay where they are.
    groups = [[C, WORST, C], [WORST, C, C]]
    bench, state = started("spga", groups, otherwise=(99, 9999), mutation_rate=1, converge_after=0)
    state = bench.step(state)
    assert [rows_of(group) for group in state["orders"]] == [[C, B, C], [A, C, C]]
    assert [rows_of(group) for group in state["values"]] == [
        [PRICES[order] for order in g] for g in [[C, B, C], [A, C, C]]
    ]


@pytest.mark.parametrize("done, child, replaces", [(4, (6, 6), True), (5, (6, 6), False), (5, (5, 5), True)])
def test_after_some_generations_a_child_replaces_only_a_member_that_is_no_better(done, child, replaces):
    bench, state = started("spga", [[A, A]], {A: (5, 5)}, child, mutation_rate=1, converge_after=5)
    bench.run.archive.solutions[0], bench.run.meter.generations = A, done
    state = bench.step(state)
    assert rows_of(state["orders"][0]) == (bench.evaluated[0] if replaces else [A, A])
    assert rows_of(state["values"][0]) == [child if replaces else (5, 5)] * 2


def votes_of(*ballots):
    """[job, position]"""
    votes = np.zeros((4, 4))
    for order, weight in ballots:
        votes[order, range(4)] += weight
    return votes


@pytest.mark.parametrize(
    "mining, first, second",
    [
        # One WORST has given way to B in the first sub-population, and to A in the second.
        ("mgs", [(A, 1), (B, 1), (C, 1)], [(A, 2), (C, 1)]),  # the other WORST is dominated
        ("wmgs", [(A, 0.4), (B, 0.8), (C, 0.6)], [(A, 1.6), (C, 0.6)]),  # 1 less the cost
        ("tmgs", [(A, 0.4), (B, 0.8), (C, 0.6)], [(A, 1.6), (C, 0.6)]),
    ],
)
def test_members_vote_for_their_jobs_positions_and_the_votes_add_up(mining, first, second):
    bench, state = started("mgspga", [[A, C, WORST, WORST]] * 2, mining=mining)
    earlier = np.stack([votes_of((B, 5))] * 2).astype(np.float32)
    votes = bench.step(state | {"votes": earlier.copy()})["votes"]
    assert votes - earlier == pytest.approx(np.stack([votes_of(*first), votes_of(*second)]), abs=1e-5)


def after_fabrication(done=2, **params):
    """The children of two sub-populations of WORST, which have voted for C and for B, most clearly at the front."""
    bench, state = started("mgspga", [[WORST] * 30] * 2, {WORST: (1, 1)}, interval=3, **params)
    bench.run.meter.generations = done
    votes = np.stack([votes_of((order, [900, 800, 700, 600])) for order in (C, B)]).astype(np.float32)
    state = bench.step(state | {"votes": votes})
    return [[order for order in rows_of(group) if order != WORST] for group in state["orders"]], state[
        "votes"
    ]


@pytest.mark.parametrize("mining", ["mgs", "wmgs"])
def test_artificial_chromosomes_are_shared_among_the_mating_pools_and_the_votes_begin_anew(mining):
    artificial, votes = after_fabrication(mining=mining, artificial=5)
    assert artificial == [[C] * 3, [B] * 2]
    assert not votes.any()


@pytest.mark.parametrize("done", [0, 1, 3])
def test_between_two_intervals_there_are_none(done):
    artificial, votes = after_fabrication(done)
    assert artificial == [[], []]
    assert votes.max() >= 900


def test_a_threshold_leaves_the_least_clear_positions_to_chance():
    (first, second), _ = after_fabrication(mining="tmgs", threshold=2, artificial=40)
    assert (set(first), set(second)) == ({C, (1, 3, 2, 0)}, {B, (3, 2, 0, 1)})
