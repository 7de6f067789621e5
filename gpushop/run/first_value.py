"""A run's first solution without the kernels, where those would keep it waiting.

A run cannot end before it has a solution. Once it has, tables and kernels can be given up at any poll.
"""

from dataclasses import dataclass

import numpy as np

from ..evaluation.problem import Problem
from ..shops.feasibility import measure
from ..shops.interface import encoding_of


@dataclass(frozen=True)
class FirstValueParams:
    """The kernels are slow to start if they take over a tenth of a second, and longer than the shop's own code."""

    least_cells: int = 1 << 24
    cells_per_time: int = 64  # what it costs to build a schedule and measure it
    least_array_steps: int = 1 << 11
    times_per_array_step: int = 32  # that the shop's code gets through meanwhile, at best


FIRST_VALUE = FirstValueParams()


def _is_much_work(problem: Problem) -> bool:
    """On any back end."""
    data = problem.data
    return data.first_cells > max(FIRST_VALUE.least_cells, FIRST_VALUE.cells_per_time * data.times.size)


def are_kernels_slow_to_start(problem: Problem) -> bool:
    data = problem.data
    steps = data.array_steps if problem.backend == "numpy" else 0
    most_steps = max(FIRST_VALUE.least_array_steps, data.times.size // FIRST_VALUE.times_per_array_step)
    return steps > most_steps or _is_much_work(problem)


def without_kernels(problem: Problem, chromosome: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A solution and its values. It differs from the kernels' only where all back ends take this way."""
    encoding = encoding_of(problem.shop)
    if _is_much_work(problem):
        solution, schedule = encoding.quick_schedule(chromosome)
    else:
        (solution,) = encoding.pack(chromosome[None], np.array([problem.decoder]))
        schedule = encoding.schedule(solution)
    return solution, measure(problem.shop, schedule, problem.objectives)
