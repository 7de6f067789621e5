"""The real pymoo on our kernels."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import cases
import gpushop
import oracle

NAMES = ["makespan", "weighted_flow_time"]
SHOPS = {
    "flow": cases.flow_shop(0, 5, 3),
    "hybrid": cases.hybrid_shop(0, 5, 3),
    "plant": cases.plant(0, 6, 3),
}


@pytest.mark.parametrize("kind", ["flow", "hybrid"])
def test_operators_for_permutations_find_the_front(kind):
    operators = {
        "sampling": PermutationRandomSampling(),
        "crossover": OrderCrossover(),
        "mutation": InversionMutation(),
    }
    problem = gpushop.pymoo_problem(SHOPS[kind], NAMES)
    result = minimize(problem, NSGA2(40, **operators), ("n_gen", 15), seed=0, save_history=True)
    assert oracle.front(result.F.tolist()) == oracle.exact_front(SHOPS[kind], NAMES)
    assert result.F.tolist() == [oracle.values(SHOPS[kind], order, NAMES) for order in result.X]


@pytest.mark.parametrize("kind", SHOPS)
def test_real_valued_operators_work_by_random_keys(kind):
    shop, problem = SHOPS[kind], pickle.loads(pickle.dumps(gpushop.pymoo_problem(SHOPS[kind], NAMES)))
    result = minimize(problem, NSGA2(20), ("n_gen", 10), seed=0)
    evaluate, rows = gpushop.Evaluator(shop, NAMES, "numpy"), cases.chromosomes(shop, 0, 20)
    assert result.F.tolist() == evaluate(problem.solutions(result.X)).tolist()
    assert (result.F.min(axis=0) < np.median(evaluate(rows), axis=0)).all()
    assert problem.solutions(rows.astype(float)).tolist() == rows.tolist()
    assert problem.evaluate(np.array([problem.xl, problem.xu])).shape == (2, 2)


def test_keys_sort_the_jobs_and_integers_are_checked():
    problem = gpushop.pymoo_problem(SHOPS["flow"], NAMES)
    assert problem.solutions([0.5, 3.2, 0.1, 4, 2]).tolist() == [2, 0, 4, 1, 3]
    with pytest.raises(gpushop.InputError, match="job 1 is in it more than once"):
        problem.evaluate(np.array([[0, 1, 1, 3, 4]]))


def test_pymoo_is_imported_only_by_the_call():
    script = "import sys, gpushop; gpushop.pymoo_problem; print('pymoo' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"False"
