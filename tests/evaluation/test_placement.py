"""`auto` gives the GPU only the work that measured costs say it does faster, and leaves it alone otherwise."""

import gc
from types import SimpleNamespace

import pytest

import cases
import gpushop
import seeded
from gpushop.evaluation import backends, cost_book, costs, placement
from gpushop.evaluation.backends import Backend
from gpushop.evaluation.costs import Comparison, Cost, Work

HOST, FAST, SLOW = Cost(1e-5, 1e-9, 1e-9), Cost(1e-3, 5e-9, 1e-11), Cost(1e-3, 1e-6, 1e-7)
SHOP, NAMES = cases.flow_shop(0, 21, 5), cases.MOCK_OBJECTIVES
DATA = cases.problem(SHOP, NAMES).data


@pytest.fixture(autouse=True)
def empty_book(tmp_path, monkeypatch):
    monkeypatch.setattr(cost_book, "folder", lambda: tmp_path)
    placement.placement_for.cache_clear()
    yield
    placement.placement_for.cache_clear()


def work_of(items, moves=0, cells=1000):
    return Work("population", items, cells, lambda kernels, items, moves: (items, None), moves)


@pytest.mark.parametrize("moves", [0, 50])
@pytest.mark.parametrize("cost", [HOST, FAST, SLOW])
def test_a_measurement_finds_the_costs(cost, moves, monkeypatch):
    now, cost = [0.0], cost if moves else cost._replace(alone=0)
    monkeypatch.setattr(costs, "time", SimpleNamespace(perf_counter=lambda: now[-1]))

    def rehearsal(kernels, items, steps):
        return items, lambda: now.append(now[-1] + cost.seconds(work_of(items, steps)))

    found = costs.measure(work_of(7, moves)._replace(rehearsal=rehearsal), None)
    assert found == pytest.approx(cost, rel=0.02)
    assert now[-1] < 2


def test_break_even_is_where_the_saving_begins():
    for device, moves in (FAST._replace(alone=0), 0), (FAST, 5000), (FAST._replace(busy=9e-10), 5):
        comparison = Comparison(HOST, device)
        items = comparison.break_even(work_of(1, moves))
        fewer, enough = (comparison.saving(work_of(count, moves)) for count in (items - 1, items))
        assert round(fewer, 12) <= 0 <= round(enough, 12)
    assert Comparison(HOST, SLOW).break_even(work_of(1)) is None


@pytest.fixture
def machine(monkeypatch):
    """One with a GPU, in name. It lists the back ends that are started and measured."""
    machine = SimpleNamespace(
        started=[], measured=[], lacks=(), costs={"cpu": HOST, "cuda": FAST, "cupy": SLOW}
    )

    def obstacle(name, device=None):
        machine.started += [name] * (name in backends.ON_DEVICE)

    monkeypatch.setattr(backends, "simulated", lambda: False)
    monkeypatch.setattr(backends, "missing", lambda name: name in machine.lacks)
    monkeypatch.setattr(backends, "obstacle", obstacle)
    monkeypatch.setattr(backends, "selected", lambda _: pytest.MonkeyPatch.context())
    monkeypatch.setattr(backends, "build", lambda name, *_: name)
    monkeypatch.setattr(
        placement, "measure", lambda _, name: (machine.measured.append(name), machine.costs[name])[1]
    )
    return machine


def test_costs_are_measured_once_and_only_for_enough_work(machine):
    first = placement.Placement(None, 1)
    assert [first.backend_for(DATA, work_of(10**6)).name for _ in range(4)] == ["cpu"] * 4
    assert not machine.started
    assert first.backend_for(DATA, work_of(10**6)).name == "cuda"
    assert first.backend_for(DATA, work_of(500)).name == "cpu"
    assert placement.Placement(None, 1).backend_for(DATA, work_of(10**7)).name == "cuda"
    assert machine.measured == ["cuda", "cpu"]


def test_the_gpu_starts_once_it_would_have_saved_its_start(machine):
    placement.Placement(None, 1).measure(DATA, work_of(1))
    machine.started.clear()
    later = placement.Placement(None, 1)
    assert [later.backend_for(DATA, work_of(10**6)).name for _ in range(2)] == ["cpu"] * 2
    assert not machine.started
    assert later.backend_for(DATA, work_of(10**6)).name == "cuda"


def test_without_numba_cuda_the_same_costs_decide(machine):
    machine.lacks = ("cuda",)
    assert placement.Placement(None, 1).backend_for(DATA, work_of(10**4, 10**4)).name == "cpu"
    assert machine.measured == ["cupy", "cpu"]


def test_a_timed_run_fills_the_gpu_only_with_searches_that_get_deep_enough(machine):
    for device, seconds, name in (FAST, 10, "cuda"), (FAST, 1, "cpu"), (FAST._replace(alone=1e-7), 10, "cpu"):
        machine.costs["cuda"] = device
        placement.Placement(None, 1).measure(DATA, work_of(1))
        assert placement.Placement(None, 1).backend_to_fill(DATA, "population", seconds).name == name


@pytest.mark.parametrize("content", ["", "[1]", '{"a": [[1], [2]]}'])
def test_a_damaged_book_is_measured_again(machine, tmp_path, content):
    placement.Placement(None, 1).measure(DATA, work_of(1))
    next(tmp_path.iterdir()).write_text(content)
    assert placement.Placement(None, 1).backend_for(DATA, work_of(10**7)).name == "cuda"
    assert machine.measured == ["cuda", "cpu"] * 2


@pytest.mark.gpu
def test_a_small_run_never_touches_the_gpu(gpu):
    gc.collect()  # or earlier tests' arrays would be freed meanwhile
    with gpu.recording() as record:
        result = gpushop.solve(gpushop.read("ta011"), generations=3, seed=0)
        gpushop.Evaluator(SHOP)(cases.orders(0, 5000, 21))
    assert (result.settings["backend"], record.calls) == ("cpu", {})


RUNS = {
    "flow": (cases.flow_shop(0, 14, 20), ["makespan", "max_tardiness"], "auto", 8),
    "htga": (SHOP, NAMES, "htga", 2),
    "plant": (seeded.shop_of("plant", 8), ["weighted_tardiness"], "auto", 6),
}


@pytest.mark.gpu
@pytest.mark.parametrize("name", RUNS)
def test_fronts_stay_the_same_wherever_a_batch_runs(gpu, name, monkeypatch):
    """Every kind of work is really measured, and then placed by turns."""
    (shop, names, algorithm, generations), turns = RUNS[name], iter(range(10**6))
    monkeypatch.setattr(placement, "PLACEMENT", placement.PlacementParams(0, 0, 0))
    monkeypatch.setattr(costs, "TIMING", costs.TimingParams(1e-3, 1, 2, 1, 4))
    monkeypatch.setattr(Comparison, "saving", lambda *_: next(turns) // 2 % 2)
    with gpu.recording():
        got = gpushop.solve(shop, names, algorithm, generations=generations, seed=0)
    want = gpushop.solve(shop, names, algorithm, generations=generations, seed=0, backend="cpu")
    assert cases.solutions(got) == cases.solutions(want)
    assert got.settings["backend"] == "cuda"
    book = cost_book.CostBook(Backend("cpu"), Backend("cuda"), backends.count_threads(None))
    kinds = {
        "flow": {"branch", "iterated_greedy"},
        "htga": {"trials", "swaps"},
        "plant": {"dispatch", "anneal"},
    }
    assert {kind.split()[1].strip(",") for kind in book.entries} >= {"population", *kinds[name]}
    assert all(cost.busy > 0 and min(cost) >= 0 for pair in book.entries.values() for cost in pair)
