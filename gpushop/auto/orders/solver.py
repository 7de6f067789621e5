"""The methods on job orders, and their shares of the work."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ...operators.rules import rule_orders
from ...run.algorithm import State
from ...run.context import Run
from ..solver import DefaultSolver, Method
from . import pareto_search, single_objective


@dataclass(frozen=True)
class OrderParams:
    """Shares of the work where there are several objectives."""

    weighted_sums: float = 1  # they move the whole front
    makespan: float = 0.25  # its end of the front is the hardest, and its moves are the cheapest
    makespan_if_roaming: float = 0.1  # in such a small shop, that end is soon found
    pareto_local: float = 0.25  # it fills in between, and runs out of members by itself


SHARES = OrderParams()
MOST_METHODS = 4  # the three here, and one of the kind's own


@dataclass(frozen=True)
class OrderSolver(DefaultSolver):
    def start(self, run: Run) -> State:
        run.evaluate(rule_orders(run.data, with_due_dates=run.shop.due is not None))
        return {"spent": np.zeros(MOST_METHODS)}

    def step(self, run: Run, state: State) -> State:
        self._enumerate(run, state)
        if single_objective.is_started(state):
            self.give_turn(run, state, self._methods(run, state))
        else:
            self._construct(run, state)
        return state

    @abstractmethod
    def _enumerate(self, run: Run, state: State) -> None:
        """Try more orders of a shop with few jobs."""

    def _decoders(self, run: Run) -> list[int]:
        return [0]

    def _roams(self, run: Run) -> bool:
        """Whether searches on weighted sums should stray far from the front."""
        return False

    def _construct(self, run: Run, state: State) -> None:
        single_objective.start(run, state, self._decoders(run), self.searches(run, "iterated_greedy"))

    def _methods(self, run: Run, state: State) -> list[Method]:
        if len(run.objectives) == 1:
            return [Method(self._single_objective, 1)]
        makespan = SHARES.makespan_if_roaming if self._roams(run) else SHARES.makespan
        return [
            Method(self._single_objective, makespan if "makespan" in run.objectives else 0),
            Method(self._weighted_sums, SHARES.weighted_sums),
            Method(self._pareto_local, 0 if run.archive.explored.all() else SHARES.pareto_local),
        ]

    def _single_objective(self, run: Run, state: State) -> None:
        single_objective.take_turn(run, state, self._decoders(run))

    def _weighted_sums(self, run: Run, state: State) -> None:
        searches = self.searches(run, "iterated_greedy")
        pareto_search.search_weighted_sums(run, self._decoders(run), searches, self._roams(run))

    def _pareto_local(self, run: Run, state: State) -> None:
        pareto_search.explore_neighbourhoods(run, self._decoders(run))
