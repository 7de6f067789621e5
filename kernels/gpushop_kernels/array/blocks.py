"""Answers a `Call` in two steps: evaluate every slot, and then pick from that block of values."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..model.arrays import ABSENT, Array
from ..model.calls import Call, Candidates, Sieve, Sifted
from .orders import checked_positions

BLOCK_BYTES = 32 << 20  # with its items. More would only fill memory


class BlockEvaluation(ABC):
    """For kernels with a method for each kind of call.

    Each returns [item, slot, objective], or a population without the middle axis. A slot without a candidate is
    ABSENT, and so is some value if a check fails.
    """

    xp: Any
    data: Any

    def items_within(self, cells: int, width: int, length: int, ends: int) -> int:
        """How many items are no more work than this, and fit one block."""
        size = 8 * width * (len(self.data.objectives) + ends) + 2 * length
        return min(cells // (width * length * self.data.cells), BLOCK_BYTES // size)

    @abstractmethod
    def download(self, array: Array) -> np.ndarray:
        """The array on the host."""

    @abstractmethod
    def filter_values(self, block: Array, weights: np.ndarray, front: np.ndarray) -> tuple[Array, Array]:
        """Each item's first best slot under `weights[item, objective]`, and which slots the front leaves uncovered."""

    def positions(self, orders: np.ndarray) -> np.ndarray | None:
        return checked_positions(orders)

    def _block(self, call: Call) -> Array:
        values = getattr(self, call.method)(*call.arguments)
        return values if values.ndim == 3 else values[:, None]

    def _present(self, call: Call, block: Array) -> Array:
        values = block.reshape(-1, block.shape[-1])
        return values.compress(values[:, 0] != ABSENT, axis=0) if call.method == "swaps" else values

    def values_in_place(self, call: Call, divisors: np.ndarray | None) -> Array | None:
        block = self._block(call)
        if call.check and block.min() == ABSENT:
            return None
        values = self._present(call, block)
        return values if divisors is None else values / self.xp.asarray(divisors)

    def values(self, call: Call) -> np.ndarray | None:
        values = self.values_in_place(call, None)
        return None if values is None else self.download(values)

    def sift(self, call: Call, sieve: Sieve) -> Sifted:
        block = self._block(call)
        weights = sieve.weights[(sieve.skipped + np.arange(len(block))) // sieve.group_size]
        slots, is_uncovered = self.filter_values(block, weights, sieve.front)
        leaders = self.xp.arange(len(block) if sieve.best else 0) * block.shape[1]
        contenders = self._picked(block, leaders + slots[: len(leaders)])
        if sieve.best > 1:
            contenders = self._several_best(block, contenders, sieve)
        values = self.download(self._present(call, block)) if sieve.keeps_all else None
        return Sifted(self._picked(block, self.xp.flatnonzero(is_uncovered)), contenders, values)

    def _picked(self, block: Array, indices: Array) -> Candidates:
        return Candidates(self.download(indices), self.download(block.reshape(-1, block.shape[2])[indices]))

    def _several_best(self, block: Array, leaders: Candidates, sieve: Sieve) -> Candidates:
        """Only the items with the best leaders can hold one."""
        items = np.flatnonzero(_are_among_least(leaders.values @ sieve.weights[0], sieve.best))
        values = self.download(block[self.xp.asarray(items)]).reshape(-1, block.shape[2])
        present = np.flatnonzero(values[:, 0] != ABSENT)
        kept = present[_are_among_least((values @ sieve.weights[0])[present], sieve.best)]
        rows, slots = np.divmod(kept, block.shape[1])
        return Candidates(items[rows] * block.shape[1] + slots, values[kept])


def _are_among_least(scores: np.ndarray, count: int) -> np.ndarray:
    """With all that tie for the last place."""
    last = min(count, len(scores)) - 1
    return scores <= np.partition(scores, last)[last]
