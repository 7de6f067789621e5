"""A plan under other processing times: each scenario against the oracles, and the figures of many."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import gpushop
import oracle
import plant_oracle
from gpushop.evaluation import backends
from gpushop.evaluation import risk as risk_module
from gpushop.shops.interface import encoding_of, rebuilt
from gpushop_kernels.model.network import FACTOR_BITS
from gpushop_kernels.shared.network import factor_index

KEYS = np.array([0, 1, 2**32 - 1])
FACTORS = np.random.default_rng(0).integers(1, 4, 1 << FACTOR_BITS)
SHOPS = {
    "flow": cases.flow_shop(1, 6, 3, setups="waiting", release=True),
    "no-wait": cases.flow_shop(2, 6, 3, setups="anticipatory", transfer="no-wait"),
    "blocking": cases.flow_shop(3, 6, 3, setups="waiting", transfer="blocking"),
    "hybrid": cases.hybrid_shop(4, 6, 3, setups="anticipatory", release=True),
    "mirrored hybrid": rebuilt(cases.hybrid_shop(4, 12, 3), due=None),
    "plant": cases.plant(5, 6, 3),
    "decimals": gpushop.FlowShop([[0.1, 2.25], [1.7, 0.2]], due=[2.35, 2]),
    "huge times": gpushop.FlowShop([[2**49, 3], [1, 2**49 + 1]], due=[2**52, -(2**52)]),
}


def followed(shop, solution, backend):
    """[scenario][job]: the ends, if each time is one, two or three times as long."""
    network = replace(encoding_of(shop).network(solution), factors=FACTORS)
    return backends.build(backend, network, 2).ends(KEYS, range(network.jobs)).T.tolist()


def factors_of(key, operations):
    return FACTORS[factor_index(np.arange(operations), key)]


def job_ends(shop, schedule):
    return [schedule["end"][schedule["job"] == job].max(initial=at) for job, at in enumerate(shop.release)]


def solved(shop, objectives=None):
    return gpushop.solve(shop, objectives, algorithm="nsga2", generations=1, seed=0, backend="numpy")


@given(shop=cases.plants(), seed=cases.seeds)
def test_each_scenario_follows_a_plants_rules(backend, shop, seed):
    solution, expected = cases.chromosomes(shop, seed, 1)[0], []
    for key in KEYS:
        factors = iter(factors_of(key, len(solution) // 2))
        jobs = [
            [
                {k: time * factor for k, time in options.items()}
                for options, factor in zip(route, factors, strict=False)
            ]
            for route in shop.jobs
        ]
        expected += plant_oracle.follow(rebuilt(shop, jobs=jobs), solution).values(["completions"])
    assert followed(shop, solution, backend) == expected


@pytest.mark.parametrize("transfer", ["buffered", *cases.UNBUFFERED])
@given(
    seed=cases.seeds, machines=st.integers(1, 4), longest=st.sampled_from([2, 99]), setups=cases.setup_kinds
)
def test_each_scenario_follows_a_flow_shops_rules(backend, transfer, seed, machines, longest, setups):
    shop, order = (
        cases.flow_shop(seed, 5, machines, longest, setups, seed % 2, transfer),
        cases.orders(seed, 1, 5)[0],
    )
    scenarios = [shop.times * factors_of(key, shop.times.size).reshape(5, -1) for key in KEYS]
    expected = [oracle.values(rebuilt(shop, times=times), order, ["completions"])[0] for times in scenarios]
    assert followed(shop, order, backend) == expected


@given(seed=cases.seeds, setups=cases.setup_kinds, decoder=st.integers(0, 2))
def test_each_scenario_keeps_a_hybrid_shops_machines_and_sequences(backend, seed, setups, decoder):
    shop = cases.hybrid_shop(seed, 5, 3, 9, setups, release=True)
    solution, expected = np.r_[cases.orders(seed, 1, 5)[0], decoder], []
    for key in KEYS:
        times, ends, last = shop.times * factors_of(key, 15).reshape(5, 3), shop.release.tolist(), {}
        for job, stage, machine, *_ in np.sort(encoding_of(shop).schedule(solution), order="start").tolist():
            previous, free = last.get(machine, (job, 0))
            setup = shop.setups[stage, previous, job] if setups else 0
            ends[job] = oracle.passage(shop, [times[job, stage]], [setup], [free], ends[job])[1][0]
            last[machine] = job, ends[job]
        expected.append(ends)
    assert followed(shop, solution, backend) == expected


@pytest.mark.parametrize("name", SHOPS)
def test_no_spread_gives_the_plans_own_ends(name, tmp_path):
    shop = SHOPS[name]
    solved(shop, ["makespan"] if name == "huge times" else None).save(tmp_path / "a.json")
    result = gpushop.load(tmp_path / "a.json")
    if name == "mirrored hybrid":
        entry = result.solution(-1) | {"decoder": "reversed"}
        result = replace(
            result, front=result.front[-1:], _solutions=encoding_of(shop).from_entry("", entry)[None]
        )
    risk, ends = result.risk(-1, spread=0, scenarios=3), job_ends(shop, result.schedule(-1))
    assert risk.dtype.names == ("on_time", "p50", "p90")
    assert risk["p50"].tolist() == risk["p90"].tolist() == ends
    assert risk["on_time"].tolist() == ([1] * len(ends) if shop.due is None else (ends <= shop.due).tolist())


@pytest.mark.parametrize("name", ["plant", "no-wait", "huge times"])
def test_a_seed_gives_the_same_on_every_back_end(other_backend, name):
    result = solved(SHOPS[name], ["makespan"])
    expected = result.risk(0, 0.4, 37, seed=1, backend="cpu")
    assert result.risk(0, 0.4, 37, seed=1, backend=other_backend).tolist() == expected.tolist()


def test_neither_threads_nor_memory_change_the_figures(monkeypatch):
    result = solved(SHOPS["plant"])
    expected = result.risk(0, scenarios=9000, seed=1, backend="cpu", threads=1).tolist()
    assert result.risk(0, scenarios=9000, seed=1, backend="cpu", threads=3).tolist() == expected
    monkeypatch.setattr(risk_module, "RISK", risk_module.RiskParams(most_bytes=8 * 9000 * 4))
    monkeypatch.setattr("gpushop_kernels.array.network.STATE_BYTES", 100_000)
    monkeypatch.setattr("gpushop_kernels.cpu.network.CELLS_PER_CALL", 100_000)
    for backend in "numpy", "cpu":
        assert result.risk(0, scenarios=9000, seed=1, backend=backend).tolist() == expected
    assert result.risk(0, scenarios=9000, seed=2).tolist() != expected
    assert result.risk(0).tolist() != result.risk(0).tolist()


@pytest.mark.parametrize("spread", [0.001, 0.2, 1, 5])
def test_a_time_of_one_tick_keeps_its_mean_and_gets_the_spread(spread):
    result = solved(gpushop.FlowShop([[1]]))
    with mock.patch.object(backends, "build", wraps=backends.build) as build:
        result.risk(0, spread, 1)
    times = build.call_args.args[1].factors / 2**risk_module.RISK.fraction_bits
    assert times.min() > 0 and times.mean() == 1 and times.std() == pytest.approx(spread, rel=1e-3)


def test_the_figures_are_those_of_independent_lognormal_times():
    sigma, rng = np.sqrt(np.log(1 + 0.3**2)), np.random.default_rng(0)
    ends = rng.lognormal(-(sigma**2) / 2, sigma, (50_000, 40)).cumsum(axis=1)
    due = np.arange(1, 41) + np.arange(40) % 3 - 1
    result = solved(gpushop.FlexibleJobShop([[{0: 1}]] * 40, due, pinned=[[(job, 0) for job in range(40)]]))
    risk = result.risk(0, 0.3, 50_000, seed=0)
    assert risk["on_time"] == pytest.approx((ends <= due).mean(axis=0), abs=0.015)
    for field, share in ("p50", 0.5), ("p90", 0.9):
        assert risk[field] == pytest.approx(np.quantile(ends, share, axis=0), abs=0.06)


def test_a_result_from_another_machine_is_priced_here():
    result = solved(SHOPS["flow"])
    elsewhere = replace(result, settings={"backend": "cuda:99"})
    assert elsewhere.risk(0, seed=0, scenarios=5).tolist() == result.risk(0, seed=0, scenarios=5).tolist()


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"point": 99}, "no point 99"),
        *(({"point": point}, "point") for point in (0.5, "0")),
        *(({"spread": spread}, "such as 0.2 for 20%") for spread in (-0.1, 20, np.nan, "0.2", None, True)),
        *(({"scenarios": count}, "scenarios must be a whole number") for count in (0, 2.5, None)),
        ({"scenarios": 10**9}, "the limit is 10,000,000"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"backend": "gpu"}, "Unknown back end"),
        ({"threads": 0}, "threads must be a whole number"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(gpushop.InputError, match=message):
        solved(SHOPS["decimals"]).risk(**{"point": 0} | arguments)
