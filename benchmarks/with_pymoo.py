"""pymoo's NSGA-II on a flow shop, evaluated a population at a time in NumPy."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import gpushop


class Orders(Problem):
    def __init__(self, shop, objectives, backend):
        n = len(shop.job_names)
        super().__init__(n_var=n, n_obj=len(objectives), xl=0, xu=n - 1, vtype=int)
        self.evaluator = gpushop.Evaluator(shop, objectives, backend, threads=1)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = self.evaluator(x.astype(np.uint16)).astype(float)


def nsga2(shop, objectives, termination, seed, backend="numpy", duplicates=False):
    """The final front, and the number of evaluations."""
    algorithm = NSGA2(
        pop_size=100,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=not duplicates,
    )
    result = minimize(Orders(shop, objectives, backend), algorithm, termination, seed=seed)
    return np.atleast_2d(result.F), result.algorithm.evaluator.n_eval
