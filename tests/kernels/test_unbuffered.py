"""The CPU's recurrences for blocking and no-wait shops, in the few kernels that between them use every step.

`test_parity.py` has all kernels and widths, with ALL_KERNELS=1.
"""

import numpy as np
import pytest

import cases
import gpushop
import oracle
from gpushop_kernels.model import flow

NAMES = ["makespan", "total_flow_time", "total_setup_time", "max_earliness_tardiness"]
SIZES = [(1, 3), (2, 1), (17, 8), (34, 5), (21, 9)]
pytestmark = [
    pytest.mark.parametrize("transfer", cases.UNBUFFERED),
    pytest.mark.parametrize("setups", [None, "anticipatory", "waiting"]),
]


def shops(setups, transfer):
    for seed, (jobs, machines) in enumerate(SIZES * 2):
        yield cases.flow_shop(seed, jobs, machines, [99, 2][seed % 2], setups, seed % 3 == 0, transfer)


@pytest.mark.parametrize("most_delay_jobs", [flow.MOST_DELAY_JOBS, 0])
@pytest.mark.parametrize("backend", ["cpu", "numpy"])
def test_populations_and_insertions(backend, setups, transfer, most_delay_jobs, monkeypatch):
    monkeypatch.setattr(flow, "MOST_DELAY_JOBS", most_delay_jobs)
    for shop in shops(setups, transfer):
        evaluate, orders = gpushop.Evaluator(shop, NAMES, backend), cases.orders(0, 17, len(shop.job_names))
        assert evaluate(orders).tolist() == [oracle.values(shop, order, NAMES) for order in orders]
        *rest, job = orders[0]
        assert evaluate.insertions(orders[:1, :-1], [job])[0].tolist() == [
            oracle.values(shop, [*rest[:at], job, *rest[at:]], NAMES) for at in range(len(rest) + 1)
        ]


def test_heads_and_tails_lead_a_search_as_in_the_array_code(setups, transfer):
    if (setups, transfer) == ("waiting", "no-wait"):
        pytest.skip("it has no heads and tails")
    names = ["max_tardiness", "makespan"]
    for shop in (shop for shop in shops(setups, transfer) if len(shop.job_names) > 2):
        outcomes = []
        for backend in "cpu", "numpy":
            kernels = cases.kernels(shop, names, backend)
            searches = cases.greedy_searches(kernels, 0, removals=2)
            pool = kernels.iterated_greedy(searches, 8, np.empty((0, 2), np.int64))
            outcomes.append((searches.solutions.tolist(), searches.state.tolist(), cases.settled(pool)))
        assert kernels.data.by_paths and outcomes[0] == outcomes[1]
        values, orders = cases.settled(pool)
        assert values == [oracle.values(shop, order, names) for order in orders]
