"""A small piece of work for each CUDA kernel, for the tests and the benchmark that look at them on the mock."""

import copy
from functools import cache
from unittest import mock

import numpy as np

import cases
import seeded
from gpushop.auto.flow.beam_search import rehearse_level
from gpushop.evaluation import backends
from gpushop.evaluation.batches import AdjacentSwaps, Insertions, Population, Trials
from gpushop.operators.orthogonal import two_level_array
from gpushop.shops.interface import encoding_of
from mock_device import machine_code

# For each loop of the recurrence, the maxima that it takes in a cell.
FLOW_MAXIMA = {"population": [1], "trials": [1], "insertions": [1], "paths": [1, 3], "beam": [2]}
FLOW_TARGETS = {"population": 3, "trials": 4, "insertions": 2, "paths": 10, "beam": 25}  # instructions a cell
SEARCHES = {
    "sweeps": ("hybrid.anneal", "hybrid", "makespan"),
    "sweeps with setups": ("hybrid.anneal", "hybrid with setups", "makespan"),
    "tabu": ("flexible.tabu_search", "flexible", "makespan"),
    "sequences": ("flexible.sequence", "job shop", "makespan"),
    "graph": ("flexible.anneal", "plant", "weighted_tardiness,total_setup_time"),
    "tours": ("unbuffered.search_tours", "no-wait", "makespan"),
    "dispatching": ("flexible.dispatch", "plant", "weighted_tardiness"),
}


def on_orders(kind, shop, names):
    """The data, and a function of the kernels that does the work. Any other `kind` is iterated greedy."""
    data, n = cases.problem(shop, names, "numpy").data, len(shop.job_names)
    orders = cases.chromosomes(shop, 0, 256).astype(np.uint16)
    batches = {
        "population": lambda: Population(orders, True),
        "trials": lambda: Trials(orders[:4].reshape(2, 2, n), orders[4:6], two_level_array(n)),
        "insertions": lambda: Insertions(orders[:2]),
        "swaps": lambda: AdjacentSwaps(orders[:2]),
    }

    def work(kernels):
        if kind in batches:
            batch = batches[kind]()
            kernels.values(batch.call(0, batch.items))
        elif kind == "beam":
            rehearse_level(data, kernels, 16, 1)[1]()
        else:
            kernels.iterated_greedy(
                cases.greedy_searches(kernels, 0, 2), 3, np.empty((0, len(names)), np.int64)
            )

    return data, work


@cache
def in_search(name, jobs=24):
    method, shop, names = SEARCHES[name]
    shop = cases.flow_shop(0, jobs, 5, transfer=shop) if name == "tours" else seeded.shop_of(shop, jobs)
    data, arguments = cases.first_call(method, shop, names)
    if name != "dispatching":
        arguments = arguments[0]._make(part[:2] for part in arguments[0]), 2, arguments[2]
    return data, lambda kernels: getattr(kernels, method.split(".")[1])(*copy.deepcopy(arguments))


def in_scenarios(shop):
    network = encoding_of(shop).network(cases.chromosomes(shop, 0, 1)[0])
    return network, lambda kernels: kernels.ends(np.arange(256), range(network.jobs))


def launches(gpu, data, work, device=0, **settings):
    """Those of gpushop's own kernels. There are none if the work is too long for the device."""
    with backends.selected(backends.Backend("cuda", device)), gpu.recording(**settings) as record:
        work(backends.build("cuda", data, 1, mock.MagicMock))
    return [launch for launch in record.launches if launch.cubin]


def instructions_a_cell(gpu, kind, shop, names):
    cubin = launches(gpu, *on_orders(kind, shop, names), executes=False)[0].cubin
    return machine_code.instructions_a_cell(
        cubin, 1 if kind == "beam" else shop.times.shape[1], FLOW_MAXIMA[kind]
    )
