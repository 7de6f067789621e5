"""A shop and its objectives, bound to a back end. Values here are in ticks."""

from dataclasses import replace
from typing import Any

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ..errors import InputError
from ..shops.interface import data_of
from ..shops.shop import Shop
from ..shops.ticks import LIMIT
from . import backends
from .batches import Batch

# Below this many cells, `auto` expects the transfers and the launch to cost more than a device saves.
DEVICE_CELLS = 20_000_000


class Problem:
    def __init__(
        self,
        shop: Shop,
        objectives: tuple[str, ...],
        backend: str,
        threads: int | None,
        decoder: int = 0,
        *,
        form: Any = None,
    ) -> None:
        """`form` is the shop as another kind's kernels take it, if those are to be used."""
        self.shop, self.objectives, self.requested, self.decoder = shop, objectives, backend, decoder
        self._form = data_of(shop) if form is None else form
        self.data = replace(self._form, objectives=tuple(OBJECTIVES[name] for name in objectives))
        if decoder:
            self.data = replace(self.data, decoder=decoder)
        if self.data.bound >= LIMIT:
            raise InputError(
                f"The values of {', '.join(objectives)} could exceed 2**53. "
                "Use a coarser unit of time, smaller weights or fewer decimals."
            )
        self.threads = backends.count_threads(threads)
        self.backend = backends.choose(backend)
        self.weight_limit = min(1 << 30, (1 << 61) // self.data.bound)  # integer weights may add up to this
        self._variants = {(objectives, decoder): self}
        self._kernels: dict[str, Any] = {}

    def kernels(self, cells: int = DEVICE_CELLS) -> Any:
        """The kernels for a batch of so many cells, a cell being one job on one machine."""
        name = self.backend
        if self.requested == "auto" and name in backends.ON_DEVICE and cells < DEVICE_CELLS:
            name = backends.first_working(("cpu", "numpy"))
        if name not in self._kernels:
            self._kernels[name] = backends.build(name, self.data, self.threads)
        return self._kernels[name]

    def plan(self, batch: Batch, on_device: bool = False) -> tuple[Any, int]:
        """The kernels for a batch, and how many of its items one call may take."""
        cells = batch.width * batch.length * self.data.cells
        kernels = self.kernels(DEVICE_CELLS if on_device else batch.items * cells)
        return kernels, kernels.capacity(cells, 8 * batch.width * len(self.objectives) + 2 * batch.length)

    def search_plan(self, serial: bool) -> tuple[Any, int]:
        """The kernels for local searches, and how many searches keep them busy.

        A `serial` search has one thread, which is far slower on a device: `auto` keeps it on the CPU.
        """
        kernels = self.kernels(0 if serial else DEVICE_CELLS)
        return kernels, kernels.search_capacity(*self.data.shape)

    def values(self, solutions: np.ndarray) -> np.ndarray:
        """For a few valid solutions."""
        kernels = self.kernels(0)
        return kernels.download(kernels.population(solutions, False))

    def ends(self, solutions: np.ndarray) -> np.ndarray:
        """[solution, operation] for a few valid solutions of a flexible job shop."""
        return self.kernels(0).ends(solutions)

    def variant(self, objectives: tuple[str, ...] | None = None, decoder: int = 0) -> "Problem":
        """The same shop and back end, with other objectives or another decoder."""
        key = objectives or self.objectives, decoder
        if key not in self._variants:
            self._variants[key] = Problem(
                self.shop, key[0], self.requested, self.threads, decoder, form=self._form
            )
        return self._variants[key]
