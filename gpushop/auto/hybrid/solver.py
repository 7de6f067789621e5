"""Hybrid flow shops: iterated greedy under several decoders, and annealing of whole schedules."""

from dataclasses import dataclass

from gpushop_kernels.model.hybrid import AT_RPT, FIFO, REVERSED, SLACK, STAGES

from ...run.algorithm import State
from ...run.budget import Stop
from ...run.context import Run
from ..orders.enumeration import next_block
from ..orders.solver import OrderSolver
from ..solver import Method
from . import annealing


@dataclass(frozen=True)
class HybridParams:
    enumerated_jobs: int = 9  # fewer than in a flow shop: decoders cost more, and there are several
    # The annealing's share of the work. For the makespan alone, most goes to the method with the best schedule.
    annealing_ahead: float = 12
    annealing_behind: float = 1.5
    annealing_among_others: float = 0.5  # it serves only one end of a front


HYBRID = HybridParams()


@dataclass(frozen=True)
class HybridSolver(OrderSolver):
    def _enumerate(self, run: Run, state: State) -> None:
        """Job orders do not reach every schedule, so the search goes on after it has tried them all."""
        if run.jobs <= HYBRID.enumerated_jobs:
            next_block(run, state, self._decoders(run, all_rules=True))
        if run.jobs == 1:
            raise Stop("proved")

    def _methods(self, run: Run, state: State) -> list[Method]:
        if run.objectives == ("makespan",):
            share = HYBRID.annealing_ahead if run.archive.decoders[0] == STAGES else HYBRID.annealing_behind
        else:
            share = HYBRID.annealing_among_others if "makespan" in run.objectives else 0
        return [Method(self._anneal, share), *super()._methods(run, state)]

    def _anneal(self, run: Run, state: State) -> None:
        annealing.take_turn(run, state, self.searches(run, serial=True))

    def _decoders(self, run: Run, all_rules: bool = False) -> list[int]:
        """Forwards, an order shapes the start of the schedule well and its end poorly; backwards, the opposite."""
        decoders = [FIFO]
        if run.objectives == ("makespan",) and run.data.is_reversible:
            decoders.append(REVERSED)
        if all_rules:
            decoders.append(AT_RPT)
        if any(objective.needs_due_dates for objective in run.data.objectives):
            decoders.append(SLACK)
        return decoders
