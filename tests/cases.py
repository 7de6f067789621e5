"""Seeded shops, and Hypothesis strategies for them."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import strategies as st

import gpushop
import mock_device
from gpushop.evaluation import backends
from gpushop.evaluation.backends import simulated
from gpushop.evaluation.problem import Problem
from gpushop.operators.variation import variation_of
from gpushop.pareto.dominance import front_indices
from gpushop.shops.interface import decoder_for
from gpushop.shops.objectives import applicable, resolve
from gpushop_kernels.model import iterated_greedy as greedy
from gpushop_kernels.model.local_search import WORST

ORDER_OBJECTIVES = applicable(gpushop.FlowShop([[1]]))
FLEXIBLE_OBJECTIVES = applicable(gpushop.FlexibleJobShop([[{0: 1}]]))
UNBUFFERED = ["no-wait", "blocking"]
# Longest times. Each width of lanes compiles kernels of its own, so the quick tests keep to the narrowest.
NARROW, EVERY_WIDTH = (0, 2, 99, 99), (0, 2, 99, 99, 10**6, 10**10)
SIZES = [1, 2, 3, 5] if simulated() else [1, 2, 3, 7, 8, 15, 16, 17, 21, 33, 34]


def job_data(rng, jobs, span, release):
    return {
        "due": rng.integers(-span // 8, span + 1, jobs),
        "release": rng.integers(0, span // 2 + 1, jobs) if release else None,
        "weights": rng.integers(0, 6, jobs),
    }


def flow_shop(seed, jobs, machines, longest=99, setups=None, release=False, transfer="buffered"):
    """`setups` is None, "anticipatory" or "waiting"."""
    rng = np.random.default_rng(seed)
    return gpushop.FlowShop(
        rng.integers(0, longest + 1, (jobs, machines)),
        setups=setups and rng.integers(0, longest + 1, (machines, jobs, jobs)),
        anticipatory=setups == "anticipatory",
        transfer=transfer,
        **job_data(rng, jobs, longest * (jobs + machines) // 2, release),
    )


def hybrid_shop(seed, jobs, stages, longest=99, setups=None, release=False):
    """A fifth of the operations are skipped."""
    flow, rng = flow_shop(seed, jobs, stages, longest, setups, release), np.random.default_rng(seed + 1)
    times = flow.times * (rng.random(flow.times.shape) < 0.8)
    times[0, 0] += 1
    rest = flow.due // 2, flow.release, flow.weights, flow.setups, flow.anticipatory
    counts = rng.integers(1, 5, stages)
    if mock_device.installed:
        counts[0] = 4  # the widest stage is compiled in
    return gpushop.HybridFlowShop(times, counts, *rest)


def flexible_shop(seed, jobs, machines, longest=99, release=False):
    rng = np.random.default_rng(seed)

    def operation():
        return {k: rng.integers(longest + 1) for k in rng.permutation(machines)[: rng.integers(machines) + 1]}

    routes = [[operation() for _ in range(rng.integers(1, 5))] for _ in range(jobs)]
    return gpushop.FlexibleJobShop(routes, **job_data(rng, jobs, 3 * longest, release))


RULES = "setups", "mounted", "anticipatory", "breaks", "lags", "after", "tools", "pinned"


def plant(seed, jobs, machines, rules=RULES, steps=3, times=(1, 9)):
    """With these of a plant's rules. Pinned operations are the beginning of a random plan, so they fit."""
    rng, given = np.random.default_rng(seed), {}

    def some(count, most):
        return rng.permutation(count)[: rng.integers(most + 1)].tolist()

    def operation():
        able = rng.permutation(machines)[: rng.integers(1, 3)].tolist()
        return {k: int(rng.integers(times[0], times[1] + 1)) for k in able}

    routes = [[operation() for _ in range(rng.integers(1, steps + 1))] for _ in range(jobs)]
    span = 6 * sum(map(len, routes))
    if "setups" in rules:
        families = [[rng.integers(3) for _ in route] for route in routes]
        given["families"] = [families, [own[0] for own in families], None][rng.integers(3)]
        count = jobs if given["families"] is None else 3
        given["setups"] = rng.integers(times[0] // 2, 7, (machines, count, count))
        given["anticipatory"] = "anticipatory" in rules and bool(rng.integers(2))
        if "mounted" in rules:
            given["mounted"] = [rng.choice([None, *range(count)]) for _ in range(machines)]
    if "breaks" in rules:
        starts = rng.integers(-3, span, (machines, 2 + span // 20))
        given["breaks"] = np.stack([starts, starts + rng.integers(0, 9, starts.shape)], axis=2)
    if "lags" in rules:
        given["lags"] = [rng.integers(0, 5, len(route)) for route in routes]
    if "after" in rules:
        order = rng.permutation(jobs)
        given["after"] = [order[some(place, 2)] for place in order.argsort()]
    if "tools" in rules:
        given |= {"tools": [1, 2], "needs": [[some(2, 2) for _ in route] for route in routes]}
    given |= job_data(rng, jobs, span // 2, release=True) | {"machine_names": range(machines)}
    shop = gpushop.FlexibleJobShop(routes, **given)
    if "pinned" not in rules:
        return shop
    rows = shop.schedule(*chromosomes(shop, seed, 1).reshape(2, -1))
    rows = rows[: rng.integers(len(rows) // 2 + 1)]
    pinned = [rows[rows["machine"] == k][["job", "operation"]].tolist()[:2] for k in range(machines)]
    return gpushop.FlexibleJobShop(routes, pinned=pinned, **given)


def chromosomes(shop, seed, count):
    return variation_of(shop).random(np.random.default_rng(seed), count)


def orders(seed, count, jobs):
    return np.random.default_rng(seed).permuted(np.tile(np.arange(jobs), (count, 1)), axis=1)


seeds = st.integers(0, 2**32)
setup_kinds = st.sampled_from([None, None, "anticipatory", "waiting"])
objective_sets = st.lists(st.sampled_from(ORDER_OBJECTIVES), min_size=1, max_size=4, unique=True)

# CUDA kernels are compiled for their machines, widths, setups and objectives, which takes seconds for each set.
# So the mock device gets a few fixed sets, with any jobs and times: machines, longest time and setups.
MOCK_OBJECTIVES = ["makespan", "weighted_tardiness", "total_setup_time", "max_earliness_tardiness"]
MOCK_VARIANTS = {flow_shop: [(5, 99, None), (3, 10**10, "anticipatory")]}
MOCK_VARIANTS[hybrid_shop] = [(2, 10**10, "waiting")]
MOCK_UNBUFFERED = [
    (5, 99, None, "blocking"),
    (3, 10**10, "anticipatory", "blocking"),
    (3, 99, "anticipatory", "no-wait"),
    (3, 99, "waiting", "no-wait"),
]
if mock_device.installed:
    objective_sets = st.just(MOCK_OBJECTIVES)


def flow_shops(longest=EVERY_WIDTH, sizes=SIZES, build=flow_shop):
    """By default across all lane widths."""
    if mock_device.installed:
        variants, sizes = st.sampled_from(MOCK_VARIANTS[build]), st.sampled_from(sizes)
        return variants.flatmap(
            lambda fixed: st.builds(build, seeds, sizes, *map(st.just, fixed), st.booleans())
        )
    machines = st.sampled_from([1, 2, 4, 5, 8, 9])
    return st.builds(
        build, seeds, st.sampled_from(sizes), machines, st.sampled_from(longest), setup_kinds, st.booleans()
    )


def unbuffered_shops(longest=EVERY_WIDTH, sizes=SIZES):
    """Blocking and no-wait flow shops."""
    if mock_device.installed:
        variants = st.sampled_from(MOCK_UNBUFFERED)
    else:
        machines, transfers = st.sampled_from([1, 2, 4, 5, 8, 9]), st.sampled_from(UNBUFFERED)
        variants = st.tuples(machines, st.sampled_from(longest), setup_kinds, transfers)

    def build(seed, jobs, release, variant):
        return flow_shop(seed, jobs, *variant[:3], release, transfer=variant[3])

    return st.builds(build, seeds, st.sampled_from(sizes), st.booleans(), variants)


def hybrid_shops(longest=(2, 2, 99, 10**10), sizes=SIZES):
    return flow_shops(
        longest, [size for size in sizes if size >= 4 or not mock_device.installed], hybrid_shop
    )


def flexible_shops():
    sizes, longest = st.sampled_from([1, 2, 4, 7]), st.sampled_from([0, 2, 99, 10**10])
    return st.builds(flexible_shop, seeds, sizes, st.sampled_from([1, 2, 5]), longest, st.booleans())


def plants(times=((1, 9), (1, 9), (0, 2))):
    """With every rule, or with any few."""
    rules = st.one_of(st.just(RULES), st.sets(st.sampled_from(RULES), min_size=1))
    sizes = st.sampled_from([1, 2, 4] if simulated() else [1, 2, 4, 7, 12])
    return st.builds(plant, seeds, sizes, st.sampled_from([1, 2, 4]), rules, times=st.sampled_from(times))


flexible_objectives = st.lists(st.sampled_from(FLEXIBLE_OBJECTIVES), min_size=1, max_size=4, unique=True)


def problem(shop, names=None, backend="auto", dispatch="fifo"):
    return Problem(shop, resolve(shop, names), backend, None, decoder_for(shop, dispatch))


def kernels(shop, names, backend):
    return backends.build(backend, problem(shop, names, "numpy").data, 2)


def solutions(result):
    return [result.solution(point) for point in range(len(result.front))]


def first_call(method, shop, names):
    """The shop's data and the arguments, as `auto` first calls this method of the kernels."""

    class Called(Exception):
        pass

    def stop(kernels, *arguments):
        raise Called(kernels.data, arguments)

    module, method = method.split(".")
    with (
        mock.patch(f"gpushop_kernels.array.{module}.Kernels.{method}", stop),
        pytest.raises(Called) as called,
    ):
        gpushop.solve(shop, names, generations=200, seed=0, backend="numpy")
    return called.value.args


def greedy_searches(kernels, seed, removals):
    rng, n, count = np.random.default_rng(seed), kernels.data.jobs, 3
    starts = orders(seed, count, n).astype(np.uint16)
    state = np.zeros((count, greedy.FIELDS), np.int64)
    state[:, :3], state[:, greedy.RANDOM] = WORST, rng.integers(1, 2**30, count)
    state[:, greedy.LENGTH] = [n, n - 2, 0] if removals else n
    state[:, greedy.REMOVALS], state[:, greedy.PATIENCE] = removals, 2
    state[:, greedy.REACH] = [n, 2, 9] if removals else n
    state[:, greedy.SWAPS] = 0 if kernels.data.by_paths or not removals else [1, 0, 1]
    weights = rng.integers(0, 4, (count, len(kernels.data.objectives)))
    return greedy.GreedySearches(
        starts[:, None].repeat(3, axis=1), state, weights, rng.integers(0, 50, (count, 5))
    )


def settled(pool):
    order = np.lexsort((pool.searches, pool.iterations))
    kept = order[front_indices(pool.values[order])]
    return pool.values[kept].tolist(), pool.solutions[kept].tolist()
