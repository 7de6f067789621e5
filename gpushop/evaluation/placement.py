"""Where `auto` runs a piece of work: on the GPU only if measured costs say that it is faster there.

Starting a GPU takes seconds. So it stays untouched until the host has done enough of some kind of work to make
a measurement worthwhile or, once that is in the book, until the GPU would have saved as much as it takes to start.
"""

import logging
import math
import threading
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any

from gpushop_kernels.model.shop import ShopData
from gpushop_kernels.shared.compilation import preparing

from . import backends
from .backends import Backend
from .cost_book import CostBook
from .costs import Comparison, Unrepresentative, Work, measure


@dataclass(frozen=True)
class PlacementParams:
    least_cells: int = 200_000  # in a call: the host is done with fewer before a launch has returned
    cells_before_measuring: int = 5_000_000_000  # for each thread, which is a second or a few
    start_seconds: float = 2  # allowed for importing CUDA, opening the GPU and loading kernels
    size_factor: int = 4  # shops whose operations differ by less share their costs
    # A device runs many more searches than the host, each more slowly. Beyond this, too few would get deep enough.
    most_slowdown: float = 10


PLACEMENT = PlacementParams()
_log = logging.getLogger("gpushop")


def kind_of(data: ShopData, method: str) -> str:
    """The name of a cost in the book."""
    size = PLACEMENT.size_factor ** round(math.log(max(data.times.size, 1), PLACEMENT.size_factor))
    return f"{data.recurrence} {method}, about {size} times{'' if data.setups is None else ', setups'}"


def _too_long() -> Any:
    raise Unrepresentative


class Placement:
    """Shared by all runs of a process with the same GPU and threads, whose work adds up."""

    def __init__(self, device: int | None, threads: int) -> None:
        self._host, self._threads, self._lock = backends.host(), threads, threading.RLock()
        options = (Backend(name, device) for name in backends.ON_DEVICE if not backends.missing(name))
        self._devices = [backend for backend in options if backend.has_device]  # not known to fail
        self._book: CostBook | None = None
        self._is_started, self._forgone = False, 0.0  # the seconds that it would have saved until then
        self._unmeasured: Counter[str] = Counter()  # cells

    @property
    def has_choice(self) -> bool:
        """Once there is none, all work goes to the host for good."""
        return bool(self._devices)

    def _costs(self) -> CostBook:
        self._book = self._book or CostBook(self._host, self._devices[0], self._threads)
        return self._book

    def start(self) -> Backend | None:
        """The first back end for the GPU that works."""
        with self._lock:
            while self._devices and (reason := backends.obstacle(*self._devices[0])):
                _log.info(f"The {self._devices.pop(0)} back end cannot run: {reason}.")
                self._book = None
            self._is_started = True
            return self._devices[0] if self._devices else None

    def measure(self, data: ShopData, work: Work) -> Comparison | None:
        """Time the work on the GPU and on the host, and put that in the book. None if it cannot be timed."""
        if (device := self.start()) is None:
            return None
        try:
            with backends.selected(device):
                on_device = measure(work, backends.build(device.name, data, self._threads, _too_long))
            comparison = Comparison(
                measure(work, backends.build(self._host.name, data, self._threads)), on_device
            )
        except (Unrepresentative, MemoryError):
            return None
        self._costs().add(kind_of(data, work.method), comparison)
        return comparison

    def _note_unmeasured(self, data: ShopData, work: Work) -> None:
        kind = kind_of(data, work.method)
        self._unmeasured[kind] += work.calls * work.items * work.depth
        if self._unmeasured[kind] < PLACEMENT.cells_before_measuring * self._threads:
            return
        del self._unmeasured[kind]
        with preparing():
            self.start()  # a back end that fails to start gives way to the next, which has another book
            if self._devices and self._comparison(data, work.method) is None:
                _log.info(
                    f"Measuring whether the GPU pays for: {kind}. This is done once, and is off the clock."
                )
                self.measure(data, work)

    def _comparison(self, data: ShopData, method: str) -> Comparison | None:
        return self._costs().entries.get(kind_of(data, method)) if self._devices else None

    def backend_for(self, data: ShopData, work: Work) -> Backend:
        if not self._devices or work.rehearsal is None or work.items * work.depth < PLACEMENT.least_cells:
            return self._host
        with self._lock:
            if self._comparison(data, work.method) is None:
                self._note_unmeasured(data, work)
            comparison = self._comparison(data, work.method)
            if comparison is None or comparison.saving(work) <= 0:
                return self._host
            self._forgone += comparison.saving(work)
            return self._device_for(self._forgone)

    def backend_to_fill(self, data: ShopData, method: str, seconds: float) -> Backend:
        """Where a run of so many seconds gets the most from local searches, if it has as many as fit there."""
        with self._lock:
            if (comparison := self._comparison(data, method)) is None:
                return self._host
            host, device = comparison
            if device.busy >= host.busy or device.alone > PLACEMENT.most_slowdown * host.alone:
                return self._host
            return self._device_for(seconds * (1 - device.busy / host.busy))

    def _device_for(self, saving: float) -> Backend:
        """The back end whose costs promise this saving, if that repays its start and it does start."""
        promised = self._devices[0]
        if (self._is_started or saving >= PLACEMENT.start_seconds) and self.start() == promised:
            return promised
        return self._host


@cache
def placement_for(device: int | None, threads: int) -> Placement:
    return Placement(device, threads)
