"""Every back end agrees exactly with the oracle."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import gpushop
import mock_device
import oracle
from gpushop.evaluation.backends import simulated
from gpushop.operators.orthogonal import two_level_array

FEW_JOBS = cases.SIZES[:8]  # where the oracle is slow
QUICK_JOBS = [1, 2, 3, 7, 8, 17]  # the last fills more than one vector
SHOPS = [
    pytest.param(cases.flow_shops(cases.NARROW, QUICK_JOBS), id="narrow flow", marks=pytest.mark.narrow),
    pytest.param(cases.hybrid_shops((2, 99), QUICK_JOBS), id="narrow hybrid", marks=pytest.mark.narrow),
    pytest.param(cases.flow_shops(), id="flow", marks=pytest.mark.slow),
    pytest.param(cases.hybrid_shops(), id="hybrid", marks=pytest.mark.slow),
    pytest.param(cases.unbuffered_shops(sizes=FEW_JOBS), id="unbuffered", marks=pytest.mark.slow),
]


@pytest.fixture(scope="module", params=SHOPS)
def shops(request):
    return request.param


@given(
    drawn=st.data(), names=cases.objective_sets, seed=cases.seeds, count=st.sampled_from([1, 5, 16, 17, 70])
)
def test_population(backend, shops, drawn, names, seed, count):
    shop = drawn.draw(shops)
    orders = cases.orders(seed, count, len(shop.job_names))
    got = gpushop.Evaluator(shop, names, backend)(orders)
    assert got.tolist() == [oracle.values(shop, order, names) for order in orders]


@given(drawn=st.data(), seed=cases.seeds)
def test_completions(backend, shops, drawn, seed):
    shop = drawn.draw(shops | cases.flexible_shops())
    evaluate, rows = (
        gpushop.Evaluator(shop, cases.MOCK_OBJECTIVES, backend),
        cases.chromosomes(shop, seed, 19),
    )
    assert evaluate.completions(rows).tolist() == [
        oracle.values(shop, row, ["completions"])[0] for row in rows
    ]
    rows[-1, -1] = 999
    with pytest.raises(gpushop.InputError, match="Row 18 "):
        evaluate.completions(rows)


def test_completions_in_a_plant_and_in_the_users_units(backend):
    plant, tenths = cases.plant(0, 7, 3), gpushop.FlowShop([[0.3, 0.2], [0.1, 0.4]])
    rows = cases.chromosomes(plant, 0, 5)
    for row, got in zip(rows, gpushop.Evaluator(plant, backend=backend).completions(rows), strict=True):
        schedule = plant.schedule(*row.reshape(2, -1))
        assert got.tolist() == [schedule["end"][schedule["job"] == job].max() for job in range(7)]
    evaluate = gpushop.Evaluator(tenths, backend=backend)
    assert evaluate.completions([[1, 0]]).tolist() == [[0.7, 0.5]]
    assert evaluate.completions(np.empty((0, 2))).shape == (0, 2)


@given(drawn=st.data(), names=cases.objective_sets, seed=cases.seeds, left_out=st.sampled_from([0, 0, 1, 4]))
def test_insertions(backend, shops, drawn, names, seed, left_out):
    shop = drawn.draw(shops)
    orders = cases.orders(seed, 2, len(shop.job_names))[:, : max(1, len(shop.job_names) - left_out)]
    got = gpushop.Evaluator(shop, names, backend).insertions(orders[:, :-1], orders[:, -1])
    assert got.tolist() == [
        [oracle.values(shop, [*order[:at], order[-1], *order[at:-1]], names) for at in range(len(order))]
        for order in orders
    ]


@given(drawn=st.data(), names=cases.objective_sets, seed=cases.seeds)
def test_swaps_and_adjacent_swaps(backend, shops, drawn, names, seed):
    shop = drawn.draw(shops)
    n, evaluate = len(shop.job_names), gpushop.Evaluator(shop, names, backend)
    orders = cases.orders(seed, 2 if n < 20 else 1, n)
    for got, pairs in [
        (evaluate.swaps(orders), list(itertools.combinations(range(n), 2))),
        (evaluate.adjacent_swaps(orders), list(itertools.pairwise(range(n)))),
    ]:
        assert got.tolist() == [
            [oracle.values(shop, oracle.swapped(order, *pair), names) for pair in pairs] for order in orders
        ]


@given(drawn=st.data(), names=cases.objective_sets, seed=cases.seeds)
def test_trials(backend, shops, drawn, names, seed):
    shop = drawn.draw(shops)
    n = len(shop.job_names)
    first, second, factors = cases.orders(seed, 6, n).reshape(3, 2, n)
    got = gpushop.Evaluator(shop, names, backend).trials(first, second, factors)
    assert got.tolist() == [
        [oracle.values(shop, oracle.taguchi_offspring(*pair, run), names) for run in two_level_array(n).T]
        for pair in zip(first, second, factors, strict=True)
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "makespan", [edge + step for edge in (0x7C00, 2**15, 2**16, 2**31, 2**32) for step in (-1, 0)]
)
def test_values_at_the_edges_of_the_lanes(backend, makespan):
    for times, due in [
        ([[makespan - 3], [1], [2]], [0, -7, 2 * makespan]),
        ([[1, makespan - 3, 2]], [makespan]),
    ][: 1 if mock_device.installed else 2]:
        shop = gpushop.FlowShop(times, due=due, weights=np.full(len(due), 70_000))
        orders = np.array(list(itertools.permutations(range(len(due)))))
        cuts = itertools.pairwise([0, *range(2, len(cases.ORDER_OBJECTIVES), 4), None])
        sets = [cases.ORDER_OBJECTIVES[first:stop] for first, stop in cuts]
        for names in [cases.MOCK_OBJECTIVES] if mock_device.installed else sets:
            evaluate, want = (
                gpushop.Evaluator(shop, names, backend),
                [oracle.values(shop, o, names) for o in orders],
            )
            assert evaluate(orders).tolist() == want
            assert evaluate.insertions(orders[:, :-1], orders[:, -1])[:, -1].tolist() == want


@pytest.mark.slow
@pytest.mark.parametrize("first", [900, 1500])
@pytest.mark.parametrize("rise", [0, 50, 190])
def test_end_times_beyond_half_a_word_that_lie_close_together(backend, first, rise):
    """The CUDA kernels still price two at once, by counting from the first machine's time."""
    rng = np.random.default_rng(0)
    shop = gpushop.FlowShop(
        first + rng.integers(0, 60, (34, 5)) + rise * np.arange(5), due=1000 * np.arange(34)
    )
    orders = cases.orders(0, 70, 34)
    got = gpushop.Evaluator(shop, cases.MOCK_OBJECTIVES, backend)(orders)
    assert got.tolist() == [oracle.values(shop, order, cases.MOCK_OBJECTIVES) for order in orders]


@pytest.mark.parametrize("fault, message", [(3, "job 3 is in it more than once"), (9, "holds job 9")])
def test_what_is_no_permutation_is_refused(backend, fault, message):
    evaluate = gpushop.Evaluator(cases.flow_shop(0, 9, 5), cases.MOCK_OBJECTIVES, backend)
    orders = np.tile(np.arange(9, dtype=np.uint16), (40, 1))
    orders[37, 5] = fault
    for call in evaluate, evaluate.swaps, lambda rows: evaluate.insertions(rows[:, :5], rows[:, 5]):
        with pytest.raises(gpushop.InputError, match=f"Row 37 .*{message}"):
            call(orders)
    assert len(evaluate(orders[:37])) == 37


@pytest.mark.slow
@pytest.mark.skipif(simulated(), reason="too large for the simulator")
def test_large_batches_on_several_threads(other_backend):
    if other_backend == "cupy" and mock_device.installed:
        pytest.skip("too large for CuPy's kernels on the mock")
    shop, names = cases.flow_shop(1, 120, 20, release=True), ["makespan", "max_tardiness"]
    orders = cases.orders(0, 9000, 120)
    cpu, other = (
        gpushop.Evaluator(shop, names, "cpu", threads=3),
        gpushop.Evaluator(shop, names, other_backend),
    )
    assert (cpu(orders) == other(orders)).all()
    partial, jobs = orders[:80, 1:], orders[:80, 0]
    assert (cpu.insertions(partial, jobs) == other.insertions(partial, jobs)).all()
