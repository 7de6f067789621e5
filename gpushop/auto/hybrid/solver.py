"""Hybrid flow shops: iterated greedy under several decoders, and annealing by sweeps and on the graph."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.hybrid import ASSIGNED, AT_RPT, FIFO, REVERSED, SLACK, STAGES

from ...run.algorithm import State
from ...run.budget import Stop
from ...run.context import Run
from ..general import cooling, dispatching
from ..general.campaigns import offer_campaigns
from ..orders.enumeration import next_block
from ..orders.solver import OrderSolver
from ..solver import Method
from . import annealing
from .view import view_of


@dataclass(frozen=True)
class HybridParams:
    enumerated_jobs: int = 9  # fewer than in a flow shop: decoders cost more, and there are several
    # Sweeps and the slack rule take time with the square of the jobs, so beyond these one step would take seconds.
    quadratic_jobs: int = 4096
    # Shares of the work, beside 1 for iterated greedy. On one objective, most goes to the annealing that leads.
    ahead: float = 12
    behind: float = 1.5
    sweeps_among_others: float = 0.5  # they serve only the makespan's end of a front
    graph_beside_sweeps: float = 0.1  # without setups, sweeps can reach a schedule of the least makespan
    graph_among_others: float = 0.3  # for each of its two methods,
    graph_gain: float = 5  # and so many times more if they have found all of the front


HYBRID = HybridParams()


@dataclass(frozen=True)
class HybridSolver(OrderSolver):
    def _enumerate(self, run: Run, state: State) -> None:
        """Job orders do not reach every schedule, so the search goes on after it has tried them all."""
        if run.jobs <= HYBRID.enumerated_jobs:
            next_block(run, state, self._decoders(run, all_rules=True))
        if run.jobs == 1:
            raise Stop("proved")

    def _construct(self, run: Run, state: State) -> None:
        """The planners' rules come first: they are quicker than insertion, and on large shops better."""
        if view := view_of(run):
            offer_campaigns(view)
            dispatching.start(view, state)
        super()._construct(run, state)

    def _methods(self, run: Run, state: State) -> list[Method]:
        """Their order is that of the work spent in a checkpoint."""
        view, leader, is_alone = view_of(run), run.archive.decoders[0], len(run.objectives) == 1
        # With setups the graph wins in the end, though it starts hot and lags for most of the run.
        favours_graph = view is not None and is_alone and run.data.setups is not None
        if run.jobs > HYBRID.quadratic_jobs:
            sweeps = 0.0
        elif run.objectives == ("makespan",):
            sweeps = HYBRID.ahead if leader == STAGES and not favours_graph else HYBRID.behind
        else:
            sweeps = HYBRID.sweeps_among_others if "makespan" in run.objectives else 0
        methods = [Method(self._anneal, sweeps), *super()._methods(run, state)]
        if view is None or not view.varying:
            return methods
        if not is_alone:
            graph = HYBRID.graph_among_others * (
                1 + HYBRID.graph_gain * np.mean(run.archive.decoders == ASSIGNED)
            )
        elif run.objectives == ("makespan",) and run.data.setups is None:
            graph = HYBRID.graph_beside_sweeps
        else:
            graph = HYBRID.ahead if leader == ASSIGNED or favours_graph else HYBRID.behind
        searches = self.searches(run, "anneal", view.problem)
        return [
            *methods,
            Method(lambda run, state: cooling.cool_on_objectives(view, state, view.varying, searches), graph),
            Method(lambda run, state: cooling.search_across_front(view, searches), 0 if is_alone else graph),
        ]

    def _anneal(self, run: Run, state: State) -> None:
        annealing.take_turn(run, state, self.searches(run, "anneal"))

    def _decoders(self, run: Run, all_rules: bool = False) -> list[int]:
        """Forwards, an order shapes the start of the schedule well and its end poorly; backwards, the opposite."""
        decoders = [FIFO]
        if run.objectives == ("makespan",) and run.data.is_reversible:
            decoders.append(REVERSED)
        if all_rules:
            decoders.append(AT_RPT)
        has_due_dates = any(objective.needs_due_dates for objective in run.data.objectives)
        if has_due_dates and run.jobs <= HYBRID.quadratic_jobs:
            decoders.append(SLACK)
        return decoders
