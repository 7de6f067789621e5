"""Flexible job shops: a memetic search for the makespan, and searches from the front for the rest."""

from dataclasses import dataclass

import numpy as np

from ...run.algorithm import State
from ...run.context import Run
from ..solver import DefaultSolver, Method
from . import epsilon_constraint, memetic, sampling
from .construction import constructed


@dataclass(frozen=True)
class FlexibleParams:
    starts: int = 64  # greedy solutions, which spread the first front
    # Shares of the work.
    epsilon_constraint: float = 1  # it moves the whole front
    memetic: float = 0.6  # the makespan's end is the hardest, and its schedules seed the rest
    sampling: float = 0.5  # the only method that sees sums over the jobs exactly


FLEXIBLE = FlexibleParams()


@dataclass(frozen=True)
class FlexibleSolver(DefaultSolver):
    def start(self, run: Run) -> State:
        starts = constructed(run.rng, run.data, FLEXIBLE.starts)
        starts = run.warm_start.seeded(starts[::-1])[::-1]  # the first has the least workload, and stays
        run.evaluate(starts)
        return {"spent": np.zeros(len(self._methods(run))), "starts": starts, "members": starts[:0]}

    def step(self, run: Run, state: State) -> State:
        self.give_turn(run, state, self._methods(run))
        return state

    def _methods(self, run: Run) -> list[Method]:
        return [
            Method(self._memetic, FLEXIBLE.memetic if "makespan" in run.objectives else 0),
            Method(
                self._epsilon_constraint,
                0 if run.objectives == ("makespan",) else FLEXIBLE.epsilon_constraint,
            ),
            Method(
                self._sampling, FLEXIBLE.sampling if epsilon_constraint.beyond_paths_and_workloads(run) else 0
            ),
        ]

    def _memetic(self, run: Run, state: State) -> None:
        memetic.take_turn(run, state, self.searches(run, serial=True))

    def _epsilon_constraint(self, run: Run, state: State) -> None:
        epsilon_constraint.take_turn(run, self.searches(run, serial=True))

    def _sampling(self, run: Run, state: State) -> None:
        sampling.take_turn(run, self.searches(run, serial=True))
