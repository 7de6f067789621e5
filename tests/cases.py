"""Seeded shops, and Hypothesis strategies for them."""

import numpy as np
from hypothesis import strategies as st

import gpushop
from gpushop.evaluation.backends import simulated
from gpushop.shops.objectives import SEQUENCE_OBJECTIVES

SIZES = [1, 2, 3, 5] if simulated() else [1, 2, 3, 7, 8, 15, 16, 17, 21, 33, 34]


def job_data(rng, jobs, span, release):
    return {
        "due": rng.integers(-span // 8, span + 1, jobs),
        "release": rng.integers(0, span // 2 + 1, jobs) if release else None,
        "weights": rng.integers(0, 6, jobs),
    }


def flow_shop(seed, jobs, machines, longest=99, setups=None, release=False):
    """`setups` is None, "anticipatory" or "waiting"."""
    rng = np.random.default_rng(seed)
    return gpushop.FlowShop(
        rng.integers(0, longest + 1, (jobs, machines)),
        setups=setups and rng.integers(0, longest + 1, (machines, jobs, jobs)),
        anticipatory=setups == "anticipatory",
        **job_data(rng, jobs, longest * (jobs + machines) // 2, release),
    )


def orders(seed, count, jobs):
    return np.random.default_rng(seed).permuted(np.tile(np.arange(jobs), (count, 1)), axis=1)


seeds = st.integers(0, 2**32)
setup_kinds = st.sampled_from([None, None, "anticipatory", "waiting"])
objective_sets = st.lists(st.sampled_from(SEQUENCE_OBJECTIVES), min_size=1, max_size=4, unique=True)


def flow_shops(longest=(0, 2, 99, 99, 10**6, 10**10), sizes=SIZES):
    """By default across all three lane widths."""
    machines = st.sampled_from([1, 2, 4, 5, 8, 9])
    return st.builds(
        flow_shop,
        seeds,
        st.sampled_from(sizes),
        machines,
        st.sampled_from(longest),
        setup_kinds,
        st.booleans(),
    )
