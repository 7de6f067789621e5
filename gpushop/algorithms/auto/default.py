"""What all default solvers have in common."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base import Algorithm, State
from ..budget import Stop
from ..parameters import count
from ..search import Search

PORTABLE_WALKS = 4  # under a work budget, whatever the hardware


Method = Callable[[Search, State], None]


@dataclass(frozen=True)
class DefaultSolver(Algorithm):
    walks: int | None = count(None, least=1, most=10**5)  # local searches that run side by side

    def count(self, search: Search, serial: bool = False) -> int:
        if self.walks or not search.is_timed:
            return self.walks or PORTABLE_WALKS
        return search.pricer.walk_plan(serial)[1]

    def take_turn(self, search: Search, state: State, methods: list[tuple[Method, float]]) -> None:
        """Run the method that is furthest behind its share of the work."""
        behind = [
            spent / share if share else np.inf
            for spent, (_, share) in zip(state["spent"], methods, strict=False)
        ]
        turn, before = int(np.argmin(behind)), search.cells
        methods[turn][0](search, state)
        state["spent"][turn] += search.cells - before
        self.stop_at_bound(search)

    def stop_at_bound(self, search: Search) -> None:
        """One objective is at its optimum if it is zero, or a makespan at the lower bound."""
        floor = search.lower_bound if search.pricer.objectives == ("makespan",) else 0
        if (search.archive.values[0] == floor).all():
            raise Stop("proved")
