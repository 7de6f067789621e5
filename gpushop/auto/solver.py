"""What all default solvers have in common: methods that take turns.

Each generation gives one method a turn: the one that is furthest behind its share of the work.
Turns grow with the work done so far, so the front is good early and keeps improving.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..evaluation.problem import Problem
from ..run.algorithm import Algorithm, State
from ..run.budget import Stop
from ..run.context import Run
from ..run.parameters import count


@dataclass(frozen=True)
class TurnParams:
    portable_searches: int = 4  # side by side under a work budget, whatever the hardware
    # Turns would grow exponentially with their number, so a budget of generations caps each at so many
    # cells for each generation so far.
    cells_per_generation: int = 500_000


TURNS = TurnParams()


class Method(NamedTuple):
    take_turn: Callable[[Run, State], None]
    share: float  # of the work, relative to the others


def turn_cells(run: Run, fraction: float) -> float:
    """The work for one turn of a method: a fraction of all so far."""
    meter = run.meter
    if meter.budget.generations is None:
        return fraction * meter.cells
    return min(fraction * meter.cells, TURNS.cells_per_generation * (meter.generations + 1))


@dataclass(frozen=True)
class DefaultSolver(Algorithm):
    walks: int | None = count(None, least=1, most=10**5)  # local searches that run side by side

    def searches(self, run: Run, method: str, problem: Problem | None = None) -> int:
        """How many local searches of this kernel to run side by side. It stays the same through a run."""
        if self.walks is not None:
            return self.walks
        if not run.meter.is_timed:
            return TURNS.portable_searches
        problem = problem or run.problem
        key = f"searches of {problem.data.folder} {method}"
        if key not in run.derived:
            run.derived[key] = problem.search_capacity(method, run.meter.budget.time_limit or math.inf)
        return run.derived[key]

    def give_turn(self, run: Run, state: State, methods: list[Method]) -> None:
        """state["spent"] has each method's work so far. A checkpoint may know fewer methods."""
        state["spent"] = np.pad(state["spent"], (0, max(len(methods) - len(state["spent"]), 0)))
        progress = [
            spent / method.share if method.share else math.inf
            for spent, method in zip(state["spent"], methods, strict=False)
        ]
        chosen, before = int(np.argmin(progress)), run.meter.cells
        methods[chosen].take_turn(run, state)
        state["spent"][chosen] += run.meter.cells - before
        self.stop_at_bound(run)

    def stop_at_bound(self, run: Run) -> None:
        """One objective is at its optimum if it is zero, or a makespan at the lower bound."""
        floor = run.lower_bound if run.objectives == ("makespan",) else 0
        if (run.archive.values[0] == floor).all():
            raise Stop("proved")
