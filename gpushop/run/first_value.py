"""Evaluates a run's first solution without the kernels, where those would keep it waiting.

A run cannot end before it has a solution. Once it has, tables and kernels can be given up at any poll.
"""

from dataclasses import dataclass

import numpy as np

from ..evaluation.problem import Problem
from ..shops.feasibility import measure
from ..shops.interface import encoding_of


@dataclass(frozen=True)
class FirstValueParams:
    """The kernels are slow to start if they take over a tenth of a second, and longer than the shop's decoder."""

    least_cells: int = 1 << 24
    cells_per_time: int = 500  # what that decoder costs, which is plain Python
    least_array_steps: int = 1 << 11
    times_per_array_step: int = 32  # that it gets through meanwhile, at best


FIRST_VALUE = FirstValueParams()


def are_kernels_slow_to_start(problem: Problem) -> bool:
    data, params = problem.data, FIRST_VALUE
    steps = data.array_steps if problem.backend == "numpy" else 0
    has_many_steps = steps > max(params.least_array_steps, data.times.size // params.times_per_array_step)
    return has_many_steps or data.first_cells > max(
        params.least_cells, params.cells_per_time * data.times.size
    )


def values_by_schedule(problem: Problem, chromosome: np.ndarray) -> np.ndarray:
    """[1, objective]"""
    encoding = encoding_of(problem.shop)
    (solution,) = encoding.pack(chromosome[None], np.array([problem.decoder]))
    return measure(problem.shop, encoding.schedule(solution), problem.objectives)[None]
