"""Third check of the CUDA kernels: what a thread does, compiled for the CPU and run at full size."""

from types import SimpleNamespace

import numpy as np
import pytest
from numba import njit

import cases
import gpushop
from gpushop.operators.orthogonal import two_level_array
from gpushop_kernels.cuda.flow import iterated_greedy, neighbours, population, tables
from gpushop_kernels.cuda.flow.beam import best_of_class, extend_one
from gpushop_kernels.cuda.hybrid import decoder
from gpushop_kernels.cuda.iterated_greedy import decide, make_scratch
from gpushop_kernels.model.beam_search import Nodes
from gpushop_kernels.shared.pooling import GrowingPool


def on_the_cpu(work):
    @njit
    def run(constants, shop, free_at, batch, values):
        for thread in range(len(values)):
            work(constants, shop, shop.times, free_at, thread, batch, values)

    return run


@pytest.mark.parametrize("work", ["population", "trials", "insertions", "swaps", "adjacent_swaps"])
def test_flow_shop_threads(work):
    run = on_the_cpu(getattr(population, work, None) or getattr(neighbours, work))
    for jobs, machines, setups, names in [
        (800, 60, None, ["makespan", "max_tardiness", "total_flow_time", "weighted_tardiness"]),
        (
            200,
            20,
            "waiting",
            ["total_tardiness", "tardy_jobs", "total_setup_time", "max_earliness_tardiness"],
        ),
        (200, 20, "anticipatory", ["makespan", "max_tardiness", "total_setup_time", "total_tardiness"]),
    ]:
        shop = cases.flow_shop(0, jobs, machines, setups=setups, release=True)
        cpu = cases.problem(shop, names, "cpu").kernels()
        orders = cases.orders(0, 500, jobs).astype(np.uint16)
        crossing = orders[:4].reshape(2, 2, jobs), orders[4:6], two_level_array(jobs)
        batch, arguments = {
            "population": ((orders.T.copy(),), (orders, False)),
            "trials": (crossing, crossing),
            "insertions": ((orders[:2],), (orders[:2], False)),
            "swaps": ((orders[:2], np.array([0, 99])),) * 2,
            "adjacent_swaps": ((orders[:2],),) * 2,
        }[work]
        want = getattr(cpu, work)(*arguments).reshape(-1, 4)
        got, layout = np.empty_like(want), tables.make_layout(cpu.data)
        run(
            layout.constants,
            tables.make_tables(np, cpu.data, layout),
            np.empty(machines, layout.lane),
            batch,
            got,
        )
        assert (got == want).all()


def greedy_on_the_cpu(work):
    by_paths = work is iterated_greedy.by_paths

    @njit
    def run(constants, shop, free_at, context, moves, pool):
        count, group, _ = context[1].bests.shape
        for own in range(count):
            for _ in range(moves):
                for thread in range(group):
                    work(constants, shop, shop.times, free_at, context, own, thread)
                decide(context[0], context[1], pool, own, by_paths)

    return run


@pytest.mark.parametrize("second", ["max_tardiness", "total_tardiness"])
def test_iterated_greedy_threads(second):
    shop = cases.flow_shop(0, 100, 20, setups="waiting", release=True)
    cpu = cases.problem(shop, ["makespan", second], "cpu").kernels()
    layout, lanes = tables.make_layout(cpu.data), 16 if cpu.data.by_paths else 1
    run = greedy_on_the_cpu(iterated_greedy.by_paths if cpu.data.by_paths else iterated_greedy.in_full)
    want, got, front = (
        cases.greedy_searches(cpu, 0, removals=3),
        cases.greedy_searches(cpu, 0, removals=3),
        np.empty((0, 2), np.int64),
    )
    device = SimpleNamespace(buffer=lambda _, shape, dtype: np.empty(shape, dtype))

    def launch(searches, pool):
        work, tails = make_scratch(device, 3, 16, lanes, 100, 2), np.empty((100, 21, 3, 16), layout.lane)
        context = searches, work, front, *cpu.data.path_ends(), tails
        run(
            layout.constants,
            tables.make_tables(np, cpu.data, layout),
            np.empty(20, layout.lane),
            context,
            150,
            pool,
        )

    pool = GrowingPool(np, np.asarray).run(got, 2, launch)
    assert cases.settled(pool) == cases.settled(cpu.iterated_greedy(want, 150, front))
    assert (got.state == want.state).all()


def test_beam_threads(monkeypatch):
    @njit
    def run(level, nodes, side, columns, keys):
        for node in range(len(keys)):
            if side >= 0:
                extend_one(level, nodes, side, columns, node)
            for remainder in range(keys.shape[1]):
                keys[node, remainder] = best_of_class(level, nodes, node, remainder)

    def branch(_, level, nodes, picks):
        nodes, keys = Nodes(*(part[picks.parents] for part in nodes)), np.empty((len(picks.parents), 16), int)
        run(level, nodes, picks.side, picks.columns, keys)
        return nodes, np.sort(keys, axis=1)[:, :4]

    want = gpushop.solve(gpushop.read("ta111"), generations=8, seed=0, backend="cpu")
    monkeypatch.setattr("gpushop_kernels.cpu.flow.Kernels.branch", branch)
    got = gpushop.solve(gpushop.read("ta111"), generations=8, seed=0, backend="cpu")
    assert cases.solutions(got) == cases.solutions(want)


def test_hybrid_threads():
    run = on_the_cpu(decoder.population)
    for setups, dispatch in (None, "fifo"), ("waiting", "slack"), ("anticipatory", "at-rpt"):
        shop, orders = cases.hybrid_shop(0, 200, 10, setups=setups, release=True), cases.orders(0, 300, 200)
        evaluate = gpushop.Evaluator(
            shop, ["makespan", "total_tardiness", "total_setup_time"], dispatch=dispatch
        )
        data = cases.problem(shop, evaluate.objectives, dispatch=dispatch).data
        layout, got = decoder.make_layout(data), np.empty((300, 3), np.int64)
        on_host = decoder.make_tables(np, data, layout)._replace(keys=np.empty((200, 300), layout.lane))
        run(
            layout.constants,
            on_host,
            np.empty(layout.constants.machines, layout.lane),
            (orders.T.copy(),),
            got,
        )
        assert (got == evaluate(orders)).all()
