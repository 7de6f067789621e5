"""The methods of other flow shops, and for a no-wait shop a first order and searches on tours."""

from dataclasses import dataclass

from gpushop_kernels.model.flow import NO_WAIT

from ...run.algorithm import State
from ...run.context import Run
from ..flow.solver import FlowSolver
from . import tours
from .construction import nearest_neighbours


@dataclass(frozen=True)
class UnbufferedSolver(FlowSolver):
    def _construct(self, run: Run, state: State) -> None:
        if run.data.transfer == NO_WAIT:
            run.evaluate(nearest_neighbours(run)[None])
        super()._construct(run, state)

    def _single_objective(self, run: Run, state: State) -> None:
        if tours.applies(run):
            problem = tours.problem_of(run)
            tours.take_turn(run, problem, state, self.searches(run, "search_tours", problem))
        else:
            super()._single_objective(run, state)
