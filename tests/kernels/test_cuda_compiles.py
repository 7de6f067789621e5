"""Second check of the CUDA kernels: they type-check, assemble, and keep the front in registers."""

import numpy as np
import pytest

import cases
import gpushop
import ptx

pytestmark = [ptx.needs_compiler, pytest.mark.parametrize("architecture", ptx.ARCHITECTURES)]
ORDERS, VALUES = np.zeros((2, 2), np.uint16), np.zeros((2, 2), np.int64)
VARIANTS = {
    "5 machines": (5, {}, ["makespan", "max_tardiness"]),
    "20 machines": (20, {}, ["makespan", "total_tardiness"]),
    "60 machines": (60, {}, ["makespan", "max_tardiness"]),
    "60 with setups": (
        60,
        {"setups": "anticipatory"},
        ["total_setup_time", "max_earliness_tardiness", "tardy_jobs"],
    ),
    "60 in global memory": (60, {"jobs": 800}, ["makespan", "total_flow_time"]),
    "20 in 64 bits": (20, {"longest": 10**10, "setups": "waiting"}, ["weighted_tardiness"]),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_flow_shop_kernels_do_not_spill(variant, architecture, tmp_path):
    from gpushop_kernels.cuda.flowshop import launch, neighbours, population, tables

    machines, options, names = VARIANTS[variant]
    shop = cases.flow_shop(0, machines=machines, **{"jobs": 30} | options)
    data = gpushop.Evaluator(shop, names, "numpy")._pricer.data
    layout = tables.make_layout(data)
    assert layout.shared == ("global" not in variant)
    for work, batch in {
        population.population: (ORDERS,),
        population.trials: (ORDERS[None], ORDERS, ORDERS.astype(np.uint8)),
        neighbours.insertions: (ORDERS,),
        neighbours.swaps: (ORDERS, VALUES[0]),
        neighbours.adjacent_swaps: (ORDERS,),
    }.items():
        arguments = tables.make_tables(np, data, layout), batch, VALUES
        registers, local = ptx.usage(launch.source(work, layout), arguments, architecture, tmp_path)
        assert local == 0, work
        assert registers <= 168, work  # three blocks of 128 threads on a multiprocessor


def test_the_sieve_does_not_spill(architecture, tmp_path):
    from gpushop_kernels.cuda import sieve

    arguments = VALUES[None], VALUES, VALUES, VALUES, VALUES > 0
    assert ptx.usage(sieve.sift.py_func, arguments, architecture, tmp_path)[1] == 0
