"""pymoo's NSGA-II on a flow shop. As a script: what it gains from our kernels over pymoo's own flow shop problem."""

from functools import partial

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.problems.single.flowshop_scheduling import FlowshopScheduling

import gpushop
from common import best_times


def nsga2(shop, objectives, termination, seed, backend="numpy", duplicates=False):
    """The final front, and the number of evaluations."""
    return run(gpushop.pymoo_problem(shop, objectives, backend), termination, seed, duplicates)


def run(problem, termination, seed, duplicates=False):
    algorithm = NSGA2(
        pop_size=100,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=not duplicates,
    )
    result = minimize(problem, algorithm, termination, seed=seed)
    return np.atleast_2d(result.F), result.algorithm.evaluator.n_eval


if __name__ == "__main__":
    for name in "ta021", "ta081", "ta111":
        shop = gpushop.read(name)
        problems = FlowshopScheduling(shop.times.T), gpushop.pymoo_problem(shop, ["makespan"])
        runs = [partial(run, problem, ("n_gen", 3), 0) for problem in problems]
        assert np.array_equal(runs[0]()[0], runs[1]()[0])
        theirs, ours = best_times(*runs)
        print(
            f"{name}: the same run of NSGA-II takes {theirs / ours:.1f} times as long on pymoo's own problem"
        )
