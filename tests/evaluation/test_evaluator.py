import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cases
import gpushop
from gpushop.evaluation import backends
from gpushop_kernels.array import blocks

SHOP = gpushop.FlowShop([[3, 2], [1, 4], [2, 2]], due=[6, 5, 9])


def test_decimals_are_exact_and_come_back_in_the_users_units():
    shop = gpushop.FlowShop([[0.1, 0.2], [0.1 + 0.2, 1.25]], due=[0.25, 1], weights=[0.5, 2])
    values = gpushop.Evaluator(shop, ["makespan", "weighted_tardiness", "tardy_jobs"])([[0, 1]])
    assert values.tolist() == [[1.65, 1.325, 2]]


@pytest.mark.parametrize(
    "population, message",
    [
        ([0, 1, 2], r"shape \(any, 3\), not \(3,\)"),
        ([[0, 1]], "shape"),
        ([[0, 1, 2], [0]], "differ in length"),
        ([[0.0, 1.0, 2.0]], "as integers"),
        ([[0, 1, -1]], "holds job -1"),
        ([[0, 1, 65538]], "holds job 65538"),
    ],
)
def test_bad_populations(population, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.Evaluator(SHOP)(population)


def test_any_memory_layout_and_empty_batches():
    evaluate, orders = gpushop.Evaluator(SHOP), np.array([[0, 1, 2], [2, 0, 1]], np.uint16)
    frozen = np.asfortranarray(orders)
    frozen.flags.writeable = False
    assert (evaluate(frozen) == evaluate(orders)).all()
    assert evaluate(orders[:0]).shape == (0, 2)
    assert evaluate.insertions([[]], [1]).tolist() == [[[5, 0]]]


@pytest.mark.parametrize(
    "objectives, message",
    [
        (["makspan"], "Did you mean 'makespan'"),
        ([], "one to 4"),
        ("makespan,makespan", "twice"),
        (["max_workload"], "does not apply to a flow shop"),
        (["tardy_jobs"], "needs due dates.*'due' column"),
    ],
)
def test_bad_objectives(objectives, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.Evaluator(gpushop.read("ho5x4"), objectives)


def test_totals_that_could_overflow_are_refused():
    shop = gpushop.FlowShop([[2**50]] * 2, due=[0, 0], weights=[2**20, 1])
    with pytest.raises(gpushop.InputError, match="could exceed"):
        gpushop.Evaluator(shop, ["weighted_tardiness"])


@pytest.mark.parametrize("name", backends.ON_DEVICE)
def test_a_back_end_that_cannot_run_says_how_to_install_it(name, monkeypatch):
    monkeypatch.setattr(backends, "obstacle", lambda *_: "no NVIDIA driver was found")
    with pytest.raises(gpushop.BackendError, match=r'no NVIDIA driver.*pip install "\.\[cuda13\]"'):
        gpushop.Evaluator(SHOP, backend=name)


@pytest.mark.parametrize("architecture, is_old", [(61, True), (70, True), (75, False), (None, False)])
def test_the_advice_for_a_gpu_below_sm_75_is_cuda12_whatever_the_driver(
    architecture, is_old, monkeypatch, command
):
    monkeypatch.setattr(
        backends, "obstacle", lambda name, *_: "CuPy is not installed" * (name[:2] == "cu") or None
    )
    monkeypatch.setattr(backends, "architecture", lambda _: architecture)
    with pytest.raises(gpushop.BackendError) as error:
        gpushop.Evaluator(SHOP, backend="cuda")
    for text in str(error.value), command("info")[1]:
        assert '".[cuda12]"' in text and "below sm_75" in text
        assert ('".[cuda13]"' in text) != is_old


@pytest.mark.parametrize(
    "backend, message",
    [("cuda:x", "number of a GPU, as in cuda:0"), ("cpu:1", "uses none"), ("cudo", "Did you mean 'cuda'")],
)
def test_bad_back_ends(backend, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.Evaluator(SHOP, backend=backend)


@pytest.mark.parametrize("backend", backends.ON_HOST)
def test_completions_come_in_chunks_that_fit_a_block(backend, monkeypatch):
    shop, orders = cases.flow_shop(0, 30, 5), cases.orders(0, 100, 30)
    want, sizes = gpushop.Evaluator(shop, cases.MOCK_OBJECTIVES, backend).completions(orders), []
    kernels = type(cases.kernels(shop, cases.MOCK_OBJECTIVES, backend))
    completions = kernels.completions

    def noted(*arguments):
        ends = completions(*arguments)
        sizes.append(ends.nbytes)
        return ends

    monkeypatch.setattr(blocks, "BLOCK_BYTES", 5000)
    monkeypatch.setattr(kernels, "completions", noted)
    assert (gpushop.Evaluator(shop, cases.MOCK_OBJECTIVES, backend, 1).completions(orders) == want).all()
    assert 2500 < max(sizes) <= 5000


@pytest.mark.parametrize("backend", backends.ON_HOST)
@pytest.mark.parametrize("fault, message", [(1, "job 1 is in it more"), (3, "it holds job 3")])
@pytest.mark.parametrize("name", ["first", "second", "factors"])
def test_bad_trials(backend, fault, message, name):
    given = {each: np.array([[0, 1, 2], [2, 1, 0]], np.uint16) for each in ("first", "second", "factors")}
    given[name][1, 0] = fault
    with pytest.raises(gpushop.InputError, match=f"Row 1 of {name} is no permutation: {message}"):
        gpushop.Evaluator(SHOP, backend=backend).trials(**given)


def test_one_evaluator_serves_four_threads(backend):
    shop = cases.flow_shop(0, 5 if backends.simulated() else 30, 5)
    evaluate = gpushop.Evaluator(shop, cases.MOCK_OBJECTIVES, backend)
    batches = [cases.orders(seed, 50, len(shop.due)) for seed in range(40)]
    with ThreadPoolExecutor(4) as threads:
        got = list(threads.map(evaluate, batches))
    assert np.array_equal(got, list(map(gpushop.Evaluator(shop, cases.MOCK_OBJECTIVES, "numpy"), batches)))


def test_auto_falls_back_to_numpy_and_imports_no_cuda():
    script = (
        "import sys, gpushop; e = gpushop.Evaluator(gpushop.read('ho5x4'), ['makespan']);"
        "print(e.backend, e([[3, 1, 4, 0, 2]]).item(), 'cupy' in sys.modules or 'numba.cuda' in sys.modules)"
    )
    if backends.obstacle("cupy") is None:
        pytest.skip("there is a device")
    output = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
    )
    assert output.split() == [b"numpy", b"213", b"False"]
