"""The methods of other flow shops, with searches on tours for the makespan of a no-wait shop."""

from dataclasses import dataclass

from ...run.algorithm import State
from ...run.context import Run
from ..flow.solver import FlowSolver
from . import tours


@dataclass(frozen=True)
class UnbufferedSolver(FlowSolver):
    def _single_objective(self, run: Run, state: State) -> None:
        if tours.applies(run):
            problem = tours.problem_of(run)
            tours.take_turn(run, problem, state, self.searches(run, "search_tours", problem))
        else:
            super()._single_objective(run, state)
