"""The default solver for flow shops: enumeration of a few jobs, and beam search beside the local searches."""

from dataclasses import dataclass

import numpy as np

from ..base import State
from ..budget import Stop
from ..search import Search
from . import beam, exact
from .default import Method
from .orders import OrderSearch

SUMS = {"total_flow_time", "total_tardiness", "weighted_tardiness"}


@dataclass(frozen=True)
class FlowSearch(OrderSearch):
    def _enumerate(self, search: Search, state: State) -> None:
        if search.jobs <= exact.MAX_JOBS and exact.next_block(search, state, [0]):
            search.archive.thin()
            raise Stop("exhausted" if search.archive.thinned else "proved")

    def _construct(self, search: Search, state: State) -> None:
        """Narrow beams come first: they are quicker than insertion, and on large shops better."""
        for _ in self._beam_kinds(search)[:2]:
            self._beam(search, state)
        super()._construct(search, state)

    def _methods(self, search: Search, state: State) -> list[tuple[Method, float]]:
        methods = super()._methods(search, state)
        share = self._beam_share(search) if self._beam_kinds(search) else 0
        if search.is_timed:  # all of it early, so that the other methods can build on it
            share = 0.8 if state["spent"][0] <= 0.8 * share * search.cells_in_all and share else 0
        return [(self._beam, sum(other for _, other in methods) * share / (1 - share)), *methods]

    def _beam_kinds(self, search: Search) -> list[str]:
        names = set(search.pricer.objectives)
        if search.pricer.data.setups is not None:
            return []
        kinds = ["makespan"] * ("makespan" in names) + ["flow"] * bool(names & SUMS)
        return kinds + ["both"] * 2 * ({"makespan", "total_flow_time"} <= names)

    def _beam_share(self, search: Search) -> float:
        """The larger the shop, the less local search gets done, and the more a wide beam is worth."""
        share = float(np.interp(search.jobs, [20, 50, 100, 200, 400], [0.02, 0.1, 0.25, 0.5, 0.8]))
        return share * (1 if set(search.pricer.objectives) <= {"makespan", "total_flow_time"} else 0.4)

    def _beam(self, search: Search, state: State) -> None:
        """The kinds of guide take turns, and each round is four times as wide."""
        data, kinds, passes = (
            search.pricer.data,
            self._beam_kinds(search),
            state.setdefault("beams", np.zeros(1, int)),
        )
        cycle, turn = divmod(passes.item(), len(kinds))
        width: float = 4 ** min(cycle + 1, 12)
        if search.is_timed and cycle:  # the last round takes all that is left of the share
            left = self._beam_share(search) * search.cells_in_all - state["spent"][0]
            fitting = left / (len(kinds) - turn) / beam.cells(data, 1)
            width = fitting if fitting < 3 * width else width
        width, sizes = int(np.clip(width, 1, beam.widest(data))), (data.jobs, data.machines, search.rng)
        if kinds[turn] == "makespan":
            orders = beam.beam_search(search, beam.for_makespan(*sizes), width, sides=2)
        else:
            mix = np.exp(search.rng.uniform(-1, 1)) if kinds[turn] == "both" else 0
            orders = beam.beam_search(search, beam.for_flow_time(*sizes, mix), width, sides=1)
        search.cells += beam.cells(data, width)
        search.keep(orders)
        passes += 1
