"""Third check of the CUDA kernels: what a thread does, compiled for the CPU and run at full size."""

import numpy as np
import pytest
from numba import njit

import cases
import gpushop
from gpushop.operators.orthogonal import two_level_array
from gpushop_kernels.cuda.flowshop import neighbours, population, tables


def on_the_cpu(work):
    @njit
    def run(plan, shop, front, batch, values):
        for thread in range(len(values)):
            work(plan, shop, shop.times, front, thread, batch, values)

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
        cpu = gpushop.Evaluator(shop, names, "cpu")._pricer.kernels()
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
            layout.plan, tables.make_tables(np, cpu.data, layout), np.empty(machines, layout.lane), batch, got
        )
        assert (got == want).all()
