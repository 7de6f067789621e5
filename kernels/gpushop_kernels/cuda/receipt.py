"""The host's side of a `report`: its memory on the device, and the one copy that brings it back."""

import numpy as np

from ..model.arrays import Array
from ..model.calls import Candidates, Sieve, Sifted
from ..model.local_search import WORST
from .device import Device
from .report import COUNTERS, FAULTY, FOUND, Report, Sifting


def no_sifting(device: Device) -> Sifting:
    nothing = device.xp.empty((0, 0), np.int64)
    return Sifting(nothing, nothing, nothing, nothing, nothing, 1, 0)


class Receipt:
    """One allocation holds the values, the counters and the survivors, so that what is wanted is a prefix."""

    def __init__(
        self,
        device: Device,
        candidates: int,
        columns: int,
        sieve: Sieve | None,
        divisors: np.ndarray | None,
    ) -> None:
        self._device, self._sieve, self._candidates, self._row = device, sieve, candidates, columns + 1
        self._counters_at = columns * candidates if sieve is None or sieve.keeps_all else 0
        self._found_at = self._counters_at + COUNTERS
        most_found = 0 if sieve is None else 2 * candidates  # as uncovered, and as a contender
        self._memory = device.xp.empty(self._found_at + most_found * self._row, np.int64)
        values, counters, self._found = self._parts(self._memory)
        device.clear(counters)
        on_device = counters[:0] if divisors is None else device.upload(divisors, np.int64)
        self.report = Report(counters, values, values.view(np.float64), on_device)

    def _parts(self, memory: Array) -> tuple[Array, Array, Array]:
        values = memory[: self._counters_at].reshape(-1, self._row - 1)
        return (
            values,
            memory[self._counters_at : self._found_at],
            memory[self._found_at :].reshape(-1, self._row),
        )

    def sifting(self, width: int) -> Sifting:
        device, sieve = self._device, self._sieve
        assert sieve is not None
        hopefuls = device.xp.empty((self._candidates if sieve.best else 0, self._row), np.int64)
        given = sieve.front, sieve.weights, np.full((len(sieve.weights), sieve.best + 1), WORST)
        front, weights, limits = (device.upload(array, np.int64) for array in given)
        return Sifting(
            self._found, hopefuls, front, weights, limits, sieve.group_size * width, sieve.skipped * width
        )

    def is_faulty(self) -> bool:
        return bool(self._device.download(self.report.counters)[FAULTY])

    def values(self) -> np.ndarray | None:
        values, counters, _ = self._parts(self._device.download(self._memory))
        return None if counters[FAULTY] else values

    def sifted(self, expected: int) -> Sifted:
        """More survivors than `expected` take a second copy."""
        download = self._device.download
        values, counters, found = self._parts(download(self._memory[: self._found_at + expected * self._row]))
        if counters[FOUND] > len(found):
            found = np.concatenate([found, download(self._found[len(found) : counters[FOUND]])])
        found = found[: counters[FOUND]]
        found = found[found[:, 0].argsort()]
        uncovered, contenders = found[found[:, 0] >= 0], found[found[:, 0] < 0][::-1]
        return Sifted(
            Candidates(uncovered[:, 0], uncovered[:, 1:]),
            Candidates(~contenders[:, 0], contenders[:, 1:]),
            values if len(values) else None,
        )
