"""What the papers' algorithms do at the edges of their parameters, and with solutions to start from."""

import numpy as np
import pytest

import gpushop
from gpushop.algorithms import boga
from gpushop.operators import chunks
from seeded import ON_ORDERS
from steps import Bench, blank_shop, priced, rows_of, shifts_of, swaps_of

NO_SHARES = {"crossover_rate": 0, "mutation_rate": 0, "neighbourhood_rate": 0}


@pytest.mark.parametrize(
    "name, refused, taken, words",
    [
        ("boga", {"mutation_rate": 0.16}, {"mutation_rate": 0.15}, "add up to more than 1"),
        ("ga-tabu", {"weights": (1, 1, 1)}, {"weights": (1, 1)}, "a number for each"),
        ("htga", {"population": 3}, {"population": 4}, "larger than the number of elites"),
        ("mogls", {"population": 3}, {"population": 4}, "larger than the number of elites"),
        ("spga", {"population": 50}, {"population": 60}, "20 equal parts"),
        ("spga", {"population": 20}, {"population": 40}, "20 equal parts"),
    ],
)
def test_parameters_that_contradict_each_other(name, refused, taken, words):
    with pytest.raises(gpushop.InputError, match=words):
        Bench(name, blank_shop(4), **refused).start()
    bench = Bench(name, blank_shop(4), **taken)
    assert bench.start()["orders"].size == 4 * bench.algorithm.population


@pytest.mark.parametrize("name", ON_ORDERS)
def test_the_first_population_holds_the_solutions_to_start_from(name):
    bench, order = Bench(name, blank_shop(12)), (5, 2, 9, 0, 7, 11, 1, 4, 10, 3, 8, 6)
    bench.run.warm_start.chromosomes = np.array([order], np.uint16)
    bench.start()
    assert order in bench.evaluated[0]


@pytest.mark.parametrize(
    "name, params",
    [("htga", {}), ("htga", {"survival_weights": "chromosome"}), ("boga", {"neighbourhood": "all-swaps"})],
)
def test_one_job_has_no_neighbour_and_two_have_one(name, params):
    alone = Bench(name, blank_shop(1), **params)
    assert set(rows_of(alone.step(alone.start())["orders"])) == {(0,)}
    rates = (
        NO_SHARES | {"neighbourhood_rate": 1} if name == "boga" else {"crossover_rate": 0, "mutation_rate": 0}
    )
    pair = Bench(name, gpushop.FlowShop([[9, 1], [1, 9]], due=[0, 0]), **params | rates)
    assert (1, 0) in rows_of(pair.step(pair.state([(0, 1)] * 8))["orders"])


def test_boga_rounds_its_shares_and_survives_a_cost_of_zero():
    order = (0, 1, 2, 3)
    rates = NO_SHARES | {"crossover_rate": 0.2, "mutation_rate": 0.19}
    bench = Bench("boga", blank_shop(4), price=priced({order: (0, 0)}), **rates)
    with np.errstate(all="raise"):
        population = rows_of(bench.step(bench.state([order] * 10))["orders"])
    assert sum(member in swaps_of(order) for member in population) == 2


def test_rips_reaches_every_member_of_a_front_that_takes_several_chunks(monkeypatch):
    front = {(0, 1, 2, 3): (1, 3), (3, 2, 1, 0): (2, 2), (1, 3, 0, 2): (3, 1)}
    monkeypatch.setattr(boga, "RIPS_GENES", 30)
    monkeypatch.setattr(chunks, "CHUNK_GENES", 16)
    bench = Bench("boga", blank_shop(4), price=priced(front), rips_every=1, **NO_SHARES)
    bench.step(bench.state(list(front)))
    perturbed = [order for batch in bench.evaluated for order in batch]
    assert len(perturbed) == 3 * 6
    assert all(set(perturbed[6 * at : 6 * at + 6]) <= shifts_of(member) for at, member in enumerate(front))


def test_spga_draws_weights_for_any_other_number_of_objectives_than_two():
    weights = Bench("spga", blank_shop(4), "makespan,total_tardiness,total_flow_time").start()["weights"]
    assert weights.shape == (20, 3)
    assert weights.sum(axis=1) == pytest.approx(1)


def test_under_mgs_a_member_has_no_vote_if_another_is_as_good_in_all_and_better_in_one():
    algorithm, values = (
        Bench("mgspga", blank_shop(4), mining="mgs").algorithm,
        np.array([[[1, 5], [1, 6], [2, 4]]]),
    )
    assert algorithm._voting_power(values, None).tolist() == [[True, False, True]]  # noqa: SLF001


@pytest.mark.parametrize("jobs, neighbours", [(100, 100 * 99 // 2), (101, 100)])
def test_htga_swaps_only_adjacent_jobs_beyond_a_hundred(jobs, neighbours):
    bench = Bench("htga", blank_shop(jobs), population=2, elites=0, crossover_rate=0, mutation_rate=0)
    bench.step(bench.state([tuple(range(jobs))] * 2))
    assert bench.run.meter.evaluations == 2 * (1 + neighbours)
