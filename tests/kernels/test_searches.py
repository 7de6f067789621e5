"""A warp takes the same path through a search as one thread on the CPU does."""

import copy

import numpy as np
import pytest

import cases
import seeded
from device_work import SEARCHES
from gpushop.evaluation import backends
from gpushop.evaluation.backends import simulated
from gpushop_kernels.model import sequencing, tabu_search

JOBS = 6 if simulated() else 24
CASES = {  # the search, and its moves or rounds
    "sweeps": ("sweeps", 40),
    "sweeps with setups": ("sweeps with setups", 40),
    "tabu": ("tabu", 40),
    "tabu with samples": ("tabu", 20),
    "tabu on sequences": ("sequences", 2),
    "annealing in windows": ("sequences", 3),
    "annealing on the graph": ("graph", 4),
}


@pytest.mark.parametrize("name", CASES)
def test_back_ends_search_alike(other_backend, name):
    (method, shop, names), moves = SEARCHES[CASES[name][0]], CASES[name][1]
    data, (searches, _, front) = cases.first_call(method, seeded.shop_of(shop, JOBS), names)
    searches = searches._make(part[:2] for part in searches)
    if name == "tabu with samples":
        searches.state[:, tabu_search.SAMPLES] = 5, 40
        searches.goals[:, tabu_search.WORKLOAD_WEIGHT] = 50
    if shop == "job shop":
        searches.state[:, sequencing.MOVES] = 30
    if name == "annealing in windows":
        searches.state[:, [sequencing.WINDOW, sequencing.TEMPERATURE]] = 16, 20 * sequencing.UNIT
    outcomes = []
    for backend in "cpu", other_backend:
        own = copy.deepcopy(searches)
        pool = getattr(backends.build(backend, data, 1), method.split(".")[1])(own, moves, front[:0])
        outcomes.append((own.solutions.tolist(), own.state.tolist(), cases.settled(pool)))
    assert outcomes[0] == outcomes[1]
    assert not np.array_equal(own.solutions, searches.solutions)
