"""What a call costs the mock device in launches, waits and bytes; and CuPy's arrays, several GPUs and the clock."""

import time
from importlib import import_module

import numpy as np
import pytest

import cases
import gpushop
from gpushop.algorithms.htga import Htga
from gpushop.evaluation import backends

pytestmark = pytest.mark.gpu
NAMES = cases.MOCK_OBJECTIVES
FLOW, HYBRID = cases.flow_shop(0, 21, 5), cases.hybrid_shop(0, 21, 2, 10**10, "waiting")
IN_TENTHS = gpushop.FlowShop(FLOW.times / 10, due=FLOW.due / 10, weights=FLOW.weights)
ORDERS = cases.orders(0, 300, 21)
CALLS = {
    "population": lambda evaluate, orders: evaluate(orders),
    "completions": lambda evaluate, orders: evaluate.completions(orders),
    "insertions": lambda evaluate, orders: evaluate.insertions(orders[:9, :0:-1], orders[:9, 0]),
    "swaps": lambda evaluate, orders: evaluate.swaps(orders[:3]),
    "adjacent_swaps": lambda evaluate, orders: evaluate.adjacent_swaps(orders[:40:4]),
    "trials": lambda evaluate, orders: evaluate.trials(orders[:5], orders[5:10], orders[10:15]),
}


def to(place, array):
    return import_module(place).asarray(array)


@pytest.mark.parametrize("place", ["numpy", "cupy"])
@pytest.mark.parametrize("shop", [FLOW, IN_TENTHS, HYBRID], ids=["flow", "decimals", "hybrid"])
@pytest.mark.parametrize("method", CALLS)
def test_a_call_is_one_launch_and_one_wait(gpu, method, shop, place):
    evaluate, orders = gpushop.Evaluator(shop, NAMES, "cuda"), to(place, ORDERS)
    with gpu.recording() as record:
        values = CALLS[method](evaluate, orders)
    assert (len(record.launches), record.waits) == (1, 1)
    assert type(values) is type(orders)
    assert values.tolist() == CALLS[method](gpushop.Evaluator(shop, NAMES, "numpy"), ORDERS).tolist()


@pytest.mark.parametrize("name", ["cuda", "cupy", "auto"])
@pytest.mark.parametrize(
    "fault, message", [(3, "more than once"), (21, "job 21"), (-1, "job -1"), (2**32, "job 4294")]
)
def test_faults_in_cupy_arrays_are_named(gpu, name, fault, message):
    orders = np.tile(np.arange(21), (300, 1))
    orders[299, 0] = fault
    evaluate, on_device = gpushop.Evaluator(FLOW, NAMES, name), to("cupy", orders)
    for call in evaluate, evaluate.swaps, lambda rows: evaluate.insertions(rows[:, :5], rows[:, 5]):
        with pytest.raises(gpushop.InputError, match=f"Row 299 .*{message}"):
            call(on_device)
    want = gpushop.Evaluator(FLOW, NAMES, "numpy")(orders[:299:2, ::-1])
    assert evaluate(on_device[:299:2, ::-1]).tolist() == want.tolist()


def test_cupy_arrays_need_a_back_end_on_their_gpu(gpu):
    with pytest.raises(gpushop.InputError, match="on a GPU, but the back end is cpu"):
        gpushop.Evaluator(FLOW, NAMES, "cpu")(to("cupy", ORDERS))
    with pytest.raises(gpushop.InputError, match="on GPU 0, but the back end is cuda:1"):
        gpushop.Evaluator(FLOW, NAMES, "cuda:1")(to("cupy", ORDERS))


def test_a_generation_of_htga_is_three_launches_and_only_survivors_come_back(gpu, monkeypatch):
    records, step = [], Htga.step

    def recorded(*arguments):
        with gpu.recording() as record:
            records.append(record)
            return step(*arguments)

    monkeypatch.setattr(Htga, "step", recorded)
    monkeypatch.setattr("gpushop.run.slicer.SLICE_SECONDS", 1e9)  # the mock is slow
    gpushop.solve(FLOW, NAMES, "htga", generations=5, seed=0, backend="cuda")
    assert (len(records[-1].launches), records[-1].waits) == (3, 3)
    all_neighbours = 42 * 210 * 4 * 8
    assert records[-1].bytes_down < all_neighbours / 3


@pytest.mark.parametrize("name", ["cuda", "cupy"])
def test_a_back_end_can_name_its_gpu(gpu, name):
    gpushop.Evaluator(FLOW, NAMES, f"{name}:1")
    with gpu.recording() as record:
        result = gpushop.solve(FLOW, NAMES, "nsga2", generations=2, seed=0, backend=f"{name}:1")
    assert {launch.device for launch in record.launches} == {1}
    assert result.settings["backend"] == f"{name}:1"
    assert cases.solutions(result) == cases.solutions(
        gpushop.solve(FLOW, NAMES, "nsga2", generations=2, seed=0)
    )
    assert to("cupy", [0]).device.id == 0
    with pytest.raises(gpushop.BackendError, match="names GPU 4, but this machine has GPUs 0 to 3"):
        gpushop.Evaluator(FLOW, backend=f"{name}:4")


def test_cupys_compilation_is_off_the_clock(gpu, monkeypatch):
    """Each kernel that CuPy looks for seems to take an hour."""
    import cupy

    hours, clock, find = [], time.perf_counter, cupy.cuda.compiler._compile_with_cache_cuda  # noqa: SLF001
    monkeypatch.setattr(time, "perf_counter", lambda: clock() + 3600 * len(hours))
    monkeypatch.setattr(
        "cupy.cuda.compiler._compile_with_cache_cuda",
        lambda *given, **named: (hours.append(1), find(*given, **named))[1],
    )
    gpushop.Evaluator(FLOW, backend="cupy")
    cupy.clear_memo()
    hours.clear()
    result = gpushop.solve(FLOW, NAMES, "nsga2", time_limit=1000, generations=1, seed=0, backend="cupy")
    assert hours
    assert result.stopped == "generations"


def test_work_too_long_for_a_launch_runs_on_the_host(gpu, monkeypatch):
    from gpushop_kernels.cuda.engine import LaunchParams

    evaluate, orders = gpushop.Evaluator(FLOW, NAMES, "cuda"), to("cupy", ORDERS)
    monkeypatch.setattr("gpushop_kernels.cuda.engine.LAUNCH", LaunchParams(seconds=1e-9))
    with gpu.recording() as record:
        values = evaluate(orders)
        result = gpushop.solve(FLOW, NAMES, "htga", generations=2, seed=0, backend="cuda")
    assert not record.launches
    assert values.tolist() == gpushop.Evaluator(FLOW, NAMES, "numpy")(ORDERS).tolist()
    assert cases.solutions(result) == cases.solutions(
        gpushop.solve(FLOW, NAMES, "htga", generations=2, seed=0)
    )


@pytest.mark.parametrize("name", ["cuda", "cupy"])
def test_cuda_13_on_a_gpu_that_it_has_dropped_leads_to_cuda12(gpu, name, monkeypatch):
    monkeypatch.setattr(gpu, "architectures", (80, 70))
    monkeypatch.setattr("cupy.cuda.nvrtc.getVersion", lambda: (13, 0))
    monkeypatch.setattr(backends, "obstacle", backends.obstacle.__wrapped__)
    with pytest.raises(
        gpushop.BackendError, match=r'is an sm_70.*whatever the driver.*install "\.\[cuda12\]"$'
    ):
        gpushop.Evaluator(FLOW, NAMES, f"{name}:1")


def test_an_uploaded_array_may_be_changed_or_dropped_at_once(gpu):
    """The mock reads an upload's source only when the device needs it, and refuses a pageable one."""
    from gpushop_kernels.cuda.device import current_device

    device, numbers, copies = current_device(), np.zeros(100, np.int64), []
    with gpu.recording() as record:
        for value in range(9):
            numbers[:] = value
            copies += device.upload(numbers), device.upload(numbers[::2], np.uint16)
    assert record.waits == 0
    assert [set(copy.tolist()) for copy in copies] == [{value // 2} for value in range(18)]
