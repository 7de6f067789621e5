import graphlib
import itertools

import numpy as np
import pytest
from hypothesis import given, settings

import cases
import gpushop
import oracle
from gpushop.evaluation.backends import simulated
from gpushop.operators import flexible
from gpushop.pareto.compromise import global_criterion
from gpushop.run.audit import audit
from gpushop.shops.interface import data_of, encoding_of
from gpushop.solving import fitting

SMALL = gpushop.read("kacem4x5")
FRONTS = {
    "kacem4x5": [[11, 9, 34], [11, 10, 32], [12, 8, 32], [13, 7, 33]],
    "kacem8x8": [[14, 12, 77], [15, 12, 75], [16, 11, 77], [16, 13, 73]],
    "kacem15x10": [[11, 10, 93], [11, 11, 91]],
}
each_algorithm = pytest.mark.parametrize("algorithm", list(fitting(SMALL)))


@given(shop=cases.flexible_shops(), names=cases.flexible_objectives, seed=cases.seeds)
def test_the_decoder_agrees_with_the_oracle(backend, shop, names, seed):
    solutions = cases.chromosomes(shop, seed, 9)
    assert gpushop.Evaluator(shop, names, backend)(solutions).tolist() == [
        oracle.values(shop, s, names) for s in solutions
    ]


@pytest.mark.parametrize(
    "row, message",
    [([0, 0, 0, 0, 0, 1], "operation 1 of job 0 machine 0"), ([0, 1, 0, 0, 1, 1], "mention each job")],
)
def test_what_is_no_solution_is_refused(backend, row, message):
    evaluate = gpushop.Evaluator(gpushop.FlexibleJobShop([[{0: 3}, {1: 2}], [{0: 1}]]), backend=backend)
    with pytest.raises(gpushop.InputError, match=f"Row 1 .*{message}"):
        evaluate([[0, 1, 0, 0, 0, 1], row])


@each_algorithm
@settings(max_examples=15)
@given(shop=cases.flexible_shops(), names=cases.flexible_objectives)
def test_any_shop_gives_a_right_result(algorithm, shop, names):
    params = {} if algorithm == "auto" else {"population": 9}
    assert audit(gpushop.solve(shop, names, algorithm, generations=12, seed=0, params=params)) == []


@each_algorithm
@pytest.mark.variants
def test_a_seed_and_a_work_budget_give_one_front_everywhere(algorithm, other_backend):
    shop, names = cases.flexible_shop(1, 4, 3, release=True), ["makespan", "total_tardiness", "max_workload"]
    runs = [
        gpushop.solve(
            shop,
            names,
            algorithm,
            evaluations=800 if simulated() else 3000,
            seed=1,
            backend=name,
            threads=threads,
        )
        for name, threads in [("cpu", 3), (other_backend, 1)]
    ]
    assert cases.solutions(runs[0]) == cases.solutions(runs[1])


@pytest.mark.parametrize("name", FRONTS)
def test_auto_finds_kacems_exact_fronts(name):
    result = gpushop.solve(
        gpushop.read(name), evaluations=10**7, seed=0, callback=lambda p: p.front.tolist() == FRONTS[name]
    )
    assert result.front.tolist() == FRONTS[name]


def test_the_criterion_column_of_table_5():
    points, ideal = np.array([[16, 10, 34], [11, 10, 32], [13, 7, 33], [12, 8, 32]]), np.array([11, 7, 32])
    assert global_criterion(points, ideal) == pytest.approx([0.9456, 0.4286, 0.2131, 0.2338], abs=5e-5)
    assert global_criterion(points, ideal, 2)[3] == pytest.approx(np.hypot(1 / 11, 1 / 7))
    assert global_criterion(points, ideal, np.inf)[3] == pytest.approx(1 / 7)


def test_the_global_criterion_picks_the_papers_points_from_the_exact_front():
    result = gpushop.solve(SMALL, generations=20, seed=0)
    assert result.front.tolist() == [[11, 9, 34], [11, 10, 32], [12, 8, 32], [13, 7, 33]]
    assert result.front[result.compromise()].tolist() == [13, 7, 33]
    assert result.front[result.compromise(np.inf)].tolist() == [12, 8, 32]


def test_ga_hill_finds_the_papers_points():
    front = gpushop.solve(SMALL, algorithm="ga-hill", generations=100, seed=0).front.tolist()
    assert [13, 7, 33] in front
    assert [12, 8, 32] in front


def makespan_of(data, times, queues):
    """With the operations in these orders on their machines. It is infinite if they wait for each other."""
    routes = np.split(np.arange(data.operations), data.firsts[1:-1])
    before = {v: set() for v in range(data.operations)}
    for first, second in itertools.chain(*map(itertools.pairwise, [*routes, *queues])):
        before[second].add(first)
    ends = {}
    try:
        for v in graphlib.TopologicalSorter(before).static_order():
            ends[v] = times[v] + max([data.release[data.job_of[v]], *(ends[u] for u in before[v])])
    except graphlib.CycleError:
        return np.inf
    return max(ends.values())


@pytest.mark.parametrize("seed", range(3))
def test_the_swaps_that_are_not_listed_cannot_shorten_the_makespan(seed):
    rng = np.random.default_rng(seed)
    routes = [[dict(enumerate(rng.integers(1, 4, 3).tolist())) for _ in range(3)] for _ in range(4)]
    shop = gpushop.FlexibleJobShop(routes, release=rng.integers(0, 3, 4))
    data, problem = data_of(shop), cases.problem(shop, ["makespan"], "numpy")
    solutions = cases.chromosomes(shop, seed, 60)
    times, ends = flexible.processing_times(data, solutions), problem.ends(solutions)
    ((neighbours, owners),) = flexible.critical_swaps(data, solutions, times, ends)
    best = ends.max(axis=1)
    np.minimum.at(best, owners, problem.values(neighbours)[:, 0])

    for solution, own_ends, own_times, listed in zip(solutions, ends, times, best, strict=True):
        queues = [
            sorted(np.flatnonzero(solution[: data.operations] == k), key=own_ends.item) for k in range(3)
        ]
        makespans = [own_ends.max()]
        for k, queue in enumerate(queues):
            for at in range(len(queue) - 1):
                swapped = [*queue[:at], queue[at + 1], queue[at], *queue[at + 2 :]]
                makespans.append(makespan_of(data, own_times, [*queues[:k], swapped, *queues[k + 1 :]]))
        assert min(makespans) == listed
    assert (flexible.least_makespans(data, solutions, times) <= best).all()
    assert (best < ends.max(axis=1)).sum() > 10


def test_a_critical_swap_changes_one_pair_on_one_machine():
    shop = gpushop.read("kacem8x8")
    solutions = cases.chromosomes(shop, 0, 20)

    def pairs(solution):
        rows = encoding_of(shop).schedule(solution).tolist()
        return {(a[:2], b[:2]) for i, a in enumerate(rows) for b in rows[i + 1 :] if a[2] == b[2]}

    ((neighbours, owners),) = flexible.critical_swaps(
        data_of(shop),
        solutions,
        flexible.processing_times(data_of(shop), solutions),
        cases.problem(shop).ends(solutions),
    )
    assert len(neighbours) > 10
    for neighbour, owner in zip(neighbours, owners, strict=True):
        assert len(pairs(neighbour) - pairs(solutions[owner])) == 1


def test_crossover_swaps_a_segment_of_machines_and_keeps_each_parents_jobs_in_place():
    parents = cases.chromosomes(SMALL, 0, 2)[None]
    (machines, operations), (their_machines, _) = (
        np.hsplit(rows, 2) for rows in (parents[0], parents[0, ::-1])
    )
    children = flexible.cross(np.random.default_rng(3), data_of(SMALL), parents)
    assert (np.sort(children[:, :12], axis=0) == np.sort(machines, axis=0)).all()
    assert ((children[:, :12] == machines) | (children[:, :12] == their_machines)).all()
    for job in range(4):
        assert ((children[:, 12:] == job) == (operations == job)).all(axis=1).any()


def test_a_misfit_is_a_clear_error():
    with pytest.raises(
        gpushop.InputError, match=r"htga does not fit a flexible job shop\. Choose from: auto, ga-hill"
    ):
        gpushop.solve(SMALL, algorithm="htga")
    with pytest.raises(gpushop.InputError, match="ga-hill does not fit a flow shop"):
        gpushop.solve(gpushop.read("ta001"), algorithm="ga-hill")
