"""The default solver for hybrid flow shops: walks under several decoders, and annealing of whole schedules."""

from dataclasses import dataclass

from gpushop_kernels.hybriddata import AT_RPT, FIFO, REVERSED, SLACK, STAGES

from ...shops.objectives import NEED_DUE_DATES
from ..base import State
from ..budget import Stop
from ..search import Search
from . import annealing, exact
from .default import Method
from .orders import OrderSearch

MAX_ENUMERATED = 9


@dataclass(frozen=True)
class HybridSearch(OrderSearch):
    def _enumerate(self, search: Search, state: State) -> None:
        """Job orders do not reach every schedule, so the search goes on after it has tried them all."""
        if search.jobs <= MAX_ENUMERATED:
            exact.next_block(search, state, self._decoders(search, all_rules=True))
        if search.jobs == 1:
            raise Stop("proved")

    def _methods(self, search: Search, state: State) -> list[tuple[Method, float]]:
        """For the makespan alone, whichever of walks and annealing holds the best schedule gets most of the work."""
        names, methods = search.pricer.objectives, super()._methods(search, state)
        if names == ("makespan",):
            return [(self._anneal, 12 if search.archive.tags[0] == STAGES else 1.5), *methods]
        return [(self._anneal, 0.5 * ("makespan" in names)), *methods]

    def _anneal(self, search: Search, state: State) -> None:
        annealing.take_turn(search, state, self.count(search, serial=True))

    def _decoders(self, search: Search, all_rules: bool = False) -> list[int]:
        """Forwards, an order shapes the start of the schedule well and its end poorly; backwards, the opposite."""
        names, data = search.pricer.objectives, search.pricer.data
        decoders = [FIFO]
        if names == ("makespan",) and data.is_reversible:
            decoders.append(REVERSED)
        if all_rules:
            decoders.append(AT_RPT)
        if set(names) & set(NEED_DUE_DATES):
            decoders.append(SLACK)
        return decoders
