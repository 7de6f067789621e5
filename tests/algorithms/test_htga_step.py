"""The mechanisms of Yang, Chou and Chang (2013), one step at a time. Numerals are its steps."""

import numpy as np
import pytest

import gpushop
import oracle
from gpushop.algorithms import htga
from gpushop.run import slicer
from steps import Bench, rows_of, shares, shifts_of, swaps_of

YANG = gpushop.read("yang10x5")
THREE = gpushop.FlowShop([[10, 50], [30, 30], [50, 10]], due=[150, 100, 60])
VALUES = {  # makespan and maximum tardiness
    (0, 1, 2): (100, 40),
    (0, 2, 1): (120, 20),
    (1, 0, 2): (120, 60),
    (1, 2, 0): (140, 30),
    (2, 0, 1): (140, 40),
    (2, 1, 0): (160, 10),
}
NO_VARIATION = {"crossover_rate": 0, "mutation_rate": 0}


def bred(bench, members):
    """The population before local search."""
    bench.step(bench.state(members))
    return bench.evaluated[0]


def draw_weights(monkeypatch, *of_makespan):
    """Weight vectors come from this list, round and round, in place of random ones."""

    def weights(_, shape):
        first = np.resize(of_makespan, shape[:-1])
        return np.stack([first, 1 - first], axis=-1)

    monkeypatch.setattr(htga, "random_weights", weights)


def test_the_values_that_these_tests_assume():
    assert rows_of(Bench("htga", THREE).values(list(VALUES))) == list(VALUES.values())


@pytest.mark.parametrize(
    "weights, chances",
    [
        # III: scaled, the three are (0, 1), (1/3, 1/3) and (1, 0). By the rules, the makespan weighs 1, 1/2 and 0.
        # IV: so their fitness is -100, -70 and -10, and a chance is that less the worst, plus one.
        ("fuzzy", [1, 31, 91]),
        ("random", [61, 41, 1]),  # with all weight on the makespan: -100, -120 and -160
    ],
)
def test_the_roulette_wheel_goes_by_each_members_weighted_sum(weights, chances, monkeypatch):
    draw_weights(monkeypatch, 1.0)
    members = [(0, 1, 2), (0, 2, 1), (2, 1, 0)]
    chosen = bred(Bench("htga", THREE, weights=weights, elites=0, **NO_VARIATION), members * 1000)
    assert shares(chosen, *members) == pytest.approx(np.divide(chances, sum(chances)), abs=0.025)


@pytest.mark.parametrize("weights, child", [("fuzzy", (1, 0, 2)), ("random", (2, 1, 0))])
def test_taguchi_crossover_takes_the_levels_with_the_higher_signal_to_noise(weights, child, monkeypatch):
    # levels  trial   fuzzy weight  fitness  S/N     drawn weight  fitness  S/N
    # 1 1 1   2 1 0   0              10      -20     0             10       -20
    # 2 1 2   2 1 0   0              10      -20     0.2           40       -32
    # 1 2 2   0 2 1   0.5            70      -36.9   0.2           40       -32
    # 2 2 1   0 1 2   1             100      -40     0.6           76       -37.6
    # Fuzzy: level 1 has -56.9, -40 and -60, and level 2 has -60, -76.9 and -56.9. So the levels are 1 1 2.
    # Drawn: they are 1 1 1. The third has -57.6 against -64, where plain sums of fitness would choose level 2.
    draw_weights(monkeypatch, 0, 0.2, 0.2, 0.6)
    monkeypatch.setattr(htga, "roulette", lambda *_: np.arange(2))
    monkeypatch.setattr(htga, "distinct_pairs", lambda *_: np.array([[0, 1], [0, 1]]))
    monkeypatch.setattr(htga, "random_orders", lambda *_: np.array([[0, 1, 2]] * 2, np.uint16))
    bench = Bench("htga", THREE, weights=weights, elites=0, crossover_rate=1, mutation_rate=0)
    assert bred(bench, [(2, 1, 0), (2, 0, 1)]) == [child] * 2


def test_the_crossover_rate_is_the_share_of_the_population_that_gets_trials():
    bench = Bench("htga", THREE, elites=0, crossover_rate=0.7)
    bred(bench, [(0, 1, 2)] * 1000)
    trials = bench.run.meter.evaluations - 1000 * (1 + 3)  # less the population and its neighbours
    assert trials / 4 == pytest.approx(700, abs=45)


def test_mutation_shifts_one_job():
    order = (0, 1, 2, 3)
    shop = gpushop.FlowShop(np.ones((4, 1), int), due=[1] * 4)
    children = bred(Bench("htga", shop, elites=0, crossover_rate=0), [order] * 1000)
    assert set(children) == shifts_of(order) | {order}
    assert shares(children, order) == pytest.approx([0.7], abs=0.045)


def test_elites_come_at_random_from_the_front_and_not_from_the_population():
    bench, seen = Bench("htga", THREE, elites=2, **NO_VARIATION), set()
    bench.archive(list(VALUES))
    for _ in range(15):
        population = bred(bench, [(1, 0, 2)] * 5)
        assert population[:3] == [(1, 0, 2)] * 3
        assert len(set(population[3:])) == 2
        seen |= set(population[3:])
    assert seen == {(0, 1, 2), (0, 2, 1), (2, 1, 0)}


@pytest.mark.parametrize(
    "neighbourhood, of_makespan, survivors",
    [
        # The neighbours of 1 0 2 are 0 1 2 and 1 2 0, and by the swap of its ends 2 0 1.
        ("full", 1.0, [(0, 1, 2)] * 2),
        ("full", 0.0, [(1, 2, 0)] * 2),
        ("full", 0.4, [(0, 1, 2)] * 2),  # 64 against 74
        ("adjacent", 0.1, [(1, 2, 0)] * 2),  # 41 against 46
    ],
)
def test_the_best_of_the_population_and_its_neighbours_survive(
    neighbourhood, of_makespan, survivors, monkeypatch
):
    draw_weights(monkeypatch, of_makespan)
    bench = Bench("htga", THREE, elites=0, neighbourhood=neighbourhood, **NO_VARIATION)
    state = bench.step(bench.state([(1, 0, 2)] * 2))
    assert rows_of(state["orders"]) == survivors
    assert rows_of(state["values"]) == [VALUES[order] for order in survivors]


@pytest.mark.parametrize("survival_weights", ["generation", "chromosome"])
@pytest.mark.parametrize("neighbourhood, survivor", [("full", (2, 1, 0)), ("adjacent", (0, 2, 1))])
def test_only_the_full_neighbourhood_swaps_distant_jobs(
    survival_weights, neighbourhood, survivor, monkeypatch
):
    draw_weights(monkeypatch, 0.0)
    params = {"survival_weights": survival_weights, "neighbourhood": neighbourhood}
    bench = Bench("htga", THREE, elites=0, **params, **NO_VARIATION)
    assert rows_of(bench.step(bench.state([(0, 1, 2)] * 2))["orders"]) == [survivor] * 2


def test_each_chromosome_survives_by_a_weight_vector_of_its_own(monkeypatch):
    # The two members 1 0 2 get the weights 1 and 0, for 120 and 60. Their neighbours 0 1 2, 2 0 1 and 1 2 0
    # get 1, 0, 1 for 100, 40, 140; and then 0, 1, 0 for 40, 140, 30. Of the two with 40, the earlier stays.
    draw_weights(monkeypatch, 1.0, 0.0)
    bench = Bench("htga", THREE, elites=0, survival_weights="chromosome", **NO_VARIATION)
    state = bench.step(bench.state([(1, 0, 2)] * 2))
    assert rows_of(state["orders"]) == [(1, 2, 0), (2, 0, 1)]
    assert rows_of(state["values"]) == [(140, 30), (140, 40)]


@pytest.mark.parametrize("archive", ["all", "survivors"])
@pytest.mark.parametrize("neighbourhood", ["full", "adjacent"])
def test_survival_by_own_weights_does_not_depend_on_the_slices(archive, neighbourhood, monkeypatch):
    def after_a_step():
        params = {"archive": archive, "neighbourhood": neighbourhood}
        bench = Bench("htga", YANG, population=5, survival_weights="chromosome", **params)
        state = bench.step(bench.start())
        assert (state["values"] == bench.values(state["orders"])).all()
        assert set(rows_of(state["orders"])) <= set(bench.evaluated[0]).union(
            *map(swaps_of, bench.evaluated[0])
        )
        return rows_of(state["orders"])

    whole = after_a_step()
    monkeypatch.setattr(slicer, "FIRST_CELLS", 1000)
    monkeypatch.setattr(slicer, "GROWTH", 1)
    assert after_a_step() == whole


@pytest.mark.parametrize("survival_weights", ["generation", "chromosome"])
@pytest.mark.parametrize(
    "archive, seen", [("all", [(0, 1, 2), (1, 2, 0)]), ("survivors", [(1, 0, 2), (1, 2, 0)])]
)
def test_under_the_papers_rule_only_survivors_reach_the_front(survival_weights, archive, seen, monkeypatch):
    draw_weights(monkeypatch, 0.0)
    bench = Bench("htga", THREE, elites=0, archive=archive, survival_weights=survival_weights, **NO_VARIATION)
    bench.step(bench.state([(1, 0, 2)] * 2))
    assert bench.run.archive.values.tolist() == oracle.front([list(VALUES[order]) for order in seen])
