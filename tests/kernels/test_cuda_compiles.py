"""Second check of the CUDA kernels: they type-check, assemble, and keep the machines' free times in registers."""

import numpy as np
import pytest

import cases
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
    from gpushop_kernels.cuda import wrappers
    from gpushop_kernels.cuda.flow import neighbours, population, tables

    machines, options, names = VARIANTS[variant]
    shop = cases.flow_shop(0, machines=machines, **{"jobs": 30} | options)
    data = cases.problem(shop, names, "numpy").data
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
        registers, local = ptx.usage(wrappers.evaluating(work, layout), arguments, architecture, tmp_path)
        assert local == 0, work
        assert registers <= 168, work  # three blocks of 128 threads on a multiprocessor


def test_the_dominance_filter_does_not_spill(architecture, tmp_path):
    from gpushop_kernels.cuda import dominance

    arguments = VALUES[None], VALUES, VALUES, VALUES, VALUES > 0
    assert ptx.usage(dominance.filter_values.py_func, arguments, architecture, tmp_path)[1] == 0


def greedy_arguments(lane):
    from gpushop_kernels.cuda.iterated_greedy import GreedyScratch
    from gpushop_kernels.model.iterated_greedy import GreedySearches
    from gpushop_kernels.model.local_search import Pool

    work = GreedyScratch(VALUES[None, None], VALUES[None] > 0, VALUES[None])
    tails = np.zeros((2, 2, 2, 2), lane)
    context = GreedySearches(ORDERS[None], VALUES, VALUES, VALUES), work, VALUES, VALUES, VALUES[0], tails
    return context, 1, Pool(VALUES[0], VALUES[None], VALUES, ORDERS[None])


@pytest.mark.parametrize("variant", ["5 machines", "20 machines", "60 machines", "60 with setups"])
def test_iterated_greedy_kernels_do_not_spill(variant, architecture, tmp_path):
    from gpushop_kernels.cuda import wrappers
    from gpushop_kernels.cuda.flow import iterated_greedy, tables

    machines, options, names = VARIANTS[variant]
    shop = cases.flow_shop(0, machines=machines, **{"jobs": 30} | options)
    for work, objectives in (
        (iterated_greedy.in_full, names),
        (iterated_greedy.by_paths, ["makespan", "max_tardiness"]),
    ):
        data = cases.problem(shop, objectives, "numpy").data
        layout = tables.make_layout(data)
        arguments = tables.make_tables(np, data, layout), *greedy_arguments(layout.lane)
        assert ptx.usage(wrappers.iterating(work, layout), arguments, architecture, tmp_path)[1] == 0, work


def test_beam_kernels_do_not_spill(architecture, tmp_path):
    from gpushop_kernels.cuda.flow import beam
    from gpushop_kernels.model.beam_search import Level, Nodes

    narrow = VALUES.astype(np.int32)
    level = Level(0, narrow[None], narrow, VALUES, narrow[0], narrow[0], 1, 1, VALUES[None])
    nodes = Nodes(narrow[None, None], VALUES[0], ORDERS.astype(np.uint8))
    for kernel, rest in (beam.extend_nodes, (0, VALUES[0])), (beam.expand_nodes, (VALUES,)):
        assert ptx.usage(kernel.py_func, (level, nodes, *rest), architecture, tmp_path)[1] == 0


@pytest.mark.parametrize(
    "stages, setups, dispatch", [(5, None, "fifo"), (20, "waiting", "slack"), (60, "anticipatory", "fifo")]
)
def test_hybrid_kernels_do_not_spill(stages, setups, dispatch, architecture, tmp_path):
    from gpushop_kernels.cuda import wrappers
    from gpushop_kernels.cuda.hybrid import decoder

    shop = cases.hybrid_shop(0, 30, stages, setups=setups)
    data = cases.problem(shop, None, "numpy", dispatch=dispatch).data
    layout = decoder.make_layout(data)
    tables = decoder.make_tables(np, data, layout)._replace(keys=VALUES.astype(layout.lane))
    context, *rest = greedy_arguments(layout.lane)
    for kernel, arguments in [
        (wrappers.evaluating(decoder.population, layout), ((ORDERS,), VALUES)),
        (wrappers.iterating(decoder.in_full, layout), (context[:3], *rest)),
    ]:
        assert ptx.usage(kernel, (tables, *arguments), architecture, tmp_path)[1] == 0


def test_annealing_by_sweeps_does_not_spill(architecture, tmp_path):
    from gpushop_kernels.cuda.hybrid.annealing import annealing
    from gpushop_kernels.model.annealing import (
        AnnealingScratch,
        AnnealingSearches,
        make_annealing_tables,
        scratch_parts,
    )

    stages = make_annealing_tables(cases.problem(cases.hybrid_shop(0, 9, 3)).data)
    work = AnnealingScratch(*(np.zeros((*shape, 2), dtype) for shape, dtype in scratch_parts(stages)))
    searches, pool = AnnealingSearches(ORDERS[None], VALUES, VALUES), greedy_arguments(np.int32)[2]
    assert (
        ptx.usage(annealing.py_func, (stages, work, searches, 1, VALUES, pool), architecture, tmp_path)[1]
        == 0
    )


@pytest.mark.parametrize("name", ["population", "dispatching", "tabu", "annealing", "sequencing"])
def test_flexible_kernels_do_not_spill(name, architecture, tmp_path):
    from gpushop_kernels.cuda.flexible import threads
    from gpushop_kernels.model.dispatching import DispatchingRules
    from gpushop_kernels.model.graph_annealing import GraphSearches
    from gpushop_kernels.model.sequencing import SequencingSearches
    from gpushop_kernels.model.tabu_search import TabuSearches
    from gpushop_kernels.shared.flexible import scratch

    if name != "population" and architecture != 80:
        pytest.skip("the large kernels compile slowly, and one architecture shows their faults")
    shop, rest = cases.problem(cases.plant(0, 3, 2)).data.tables, (1, VALUES, greedy_arguments(np.int32)[2])
    solutions, cube = ORDERS[None], VALUES[None]
    make_scratch, *arguments = {
        "population": (scratch.for_decoding, ORDERS, VALUES),
        "dispatching": (scratch.for_dispatching, DispatchingRules(cube, VALUES, VALUES), ORDERS),
        "tabu": (scratch.for_tabu_search, TabuSearches(solutions, VALUES, VALUES, VALUES), *rest),
        "annealing": (scratch.for_annealing, GraphSearches(solutions, VALUES, cube, VALUES, VALUES), *rest),
        "sequencing": (scratch.for_sequencing, SequencingSearches(solutions, VALUES), *rest),
    }[name]
    work = make_scratch(shop, lambda shape, dtype: np.zeros((*shape, 2), dtype))
    assert ptx.usage(getattr(threads, name).py_func, (shop, work, *arguments), architecture, tmp_path)[1] == 0
