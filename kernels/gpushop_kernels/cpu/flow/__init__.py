"""Flow shop kernels for the CPU."""

from functools import cached_property

import numpy as np

from ...model.arrays import Array
from ...model.beam_search import CHILDREN, Level, Nodes, Picks
from ...model.calls import each_pivot
from ...model.flow import FlowData
from ...model.iterated_greedy import GreedySearches
from ...model.local_search import PoolSolutions
from ..engine import CpuEngine, PerThread, TooLate, plain
from . import abreast, beam, iterated_greedy, neighbours, packed, paths, population
from . import setups as setups  # it registers its recurrence
from . import skewed as skewed  # and this its neighbourhoods
from .tables import LATEST_16_BITS, make_scratch, make_tables, suits_16_bits


class Kernels(CpuEngine):
    """Implements `FlowKernels`. A subclass for another recurrence overrides the three methods that make tables."""

    data: FlowData

    def make_own(self) -> PerThread:
        return PerThread(make_tables(self.data), make_scratch)

    def make_paths(self) -> PerThread:
        return PerThread(paths.make_tables(self.data), paths.make_scratch)

    def make_packed(self) -> PerThread | None:
        """None if the packed kernels do not apply."""
        if not packed.applies(self.data):
            return None
        return PerThread(packed.make_tables(self.data), packed.make_scratch)

    @cached_property
    def _packed(self) -> PerThread | None:
        return self.make_packed()

    @cached_property
    def _narrow(self) -> PerThread | None:
        """For insertions in 16 bits, where typical orders of a plain shop fit those and the latest do not."""
        if suits_16_bits(self.data) and self.data.horizon > LATEST_16_BITS:
            return PerThread(make_tables(self.data, LATEST_16_BITS), make_scratch)
        return None

    @cached_property
    def _abreast(self) -> PerThread | None:
        if not abreast.applies(self.data):
            return None
        return PerThread(abreast.make_tables(self.data), abreast.make_scratch)

    def _give_up_16_bits(self) -> None:
        """After one order that is too late for them, the general kernels take over."""
        self._packed = self._narrow = self._abreast = None

    def population(self, orders: Array, check: bool) -> Array:
        if own := self._packed:
            try:
                return self.evaluate(
                    packed.population, orders.shape[:1], orders.shape[1], plain(orders, np.uint16), own=own
                )
            except TooLate:
                self._give_up_16_bits()
        return super().population(orders, check)

    def decode(self, orders: Array, check: bool, ends: np.ndarray) -> Array:
        arguments = plain(orders, np.uint16), check, ends
        return self.evaluate(population.population, (len(orders),), self.data.jobs, *arguments)

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        if own := self._packed:
            try:
                return self.evaluate_trials(own, parents, columns, levels)
            except TooLate:
                self._give_up_16_bits()
        return self.evaluate_trials(self.own, parents, columns, levels)

    def insertions(self, orders: Array, check: bool) -> Array:
        arguments = orders.shape, orders.shape[1], plain(orders, np.uint16), check
        try:
            if abreast.pays(len(orders), self.threads) and (own := self._abreast):
                return self.evaluate(abreast.insertions, *arguments, own=own)
            return self.evaluate(neighbours.insertions, *arguments, own=self._narrow)
        except TooLate:
            self._give_up_16_bits()
        return self.evaluate(neighbours.insertions, *arguments)

    def swaps(self, orders: Array, first: int, stop: int) -> Array:
        orders, pivots = each_pivot(orders, first, stop)
        arguments = plain(orders, np.uint16), plain(pivots, np.int64)
        return self.evaluate(neighbours.swaps, orders.shape, self.data.jobs // 2, *arguments)

    def adjacent_swaps(self, orders: Array) -> Array:
        shape = len(orders), self.data.jobs - 1
        return self.evaluate(neighbours.adjacent_swaps, shape, self.data.jobs // 2, plain(orders, np.uint16))

    @cached_property
    def _own_paths(self) -> PerThread:
        return self.make_paths()

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        if self.data.by_paths:
            return self.run_searches(iterated_greedy.by_paths, self._own_paths, searches, moves, front)
        return self.run_searches(iterated_greedy.in_full, self.own, searches, moves, front)

    @cached_property
    def _own_beam(self) -> PerThread:
        return PerThread(self.data.machines, beam.make_scratch)

    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        count = len(picks.parents)
        new = Nodes(*(np.empty((count, *part.shape[1:]), part.dtype) for part in nodes))
        keys = np.empty((count, CHILDREN), np.int64)
        self.launch(
            beam.branch, count * (level.times.size + 6000), self._own_beam, level, nodes, picks, new, keys
        )
        return new, keys
