"""The CPU's trials of Taguchi crossover, at the edges of their tiles."""

import pytest

import cases
import gpushop
import oracle
from gpushop.operators.orthogonal import two_level_array


@pytest.mark.parametrize("jobs, pairs", [(3, 35), (20, 16), (31, 3), (35, 19), (70, 5)])
def test_lanes_that_mix_pairs_and_runs(jobs, pairs):
    shop, names = cases.flow_shop(0, jobs, 2, release=True), ["weighted_tardiness", "total_flow_time"]
    first, second, factors = cases.orders(0, 3 * pairs, jobs).reshape(3, pairs, jobs)
    assert gpushop.Evaluator(shop, names, "cpu").trials(first, second, factors).tolist() == [
        [oracle.values(shop, oracle.taguchi_offspring(*pair, run), names) for run in two_level_array(jobs).T]
        for pair in zip(first, second, factors, strict=True)
    ]
