"""A shop and its objectives, bound to a back end. Values here are in ticks."""

from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..shops.objectives import CODES
from ..shops.shop import Shop
from ..shops.ticks import LIMIT
from . import backends
from .batches import Batch

# Below this many cells, `auto` expects the transfers and the launch to cost more than a device saves.
DEVICE_CELLS = 20_000_000


class Pricer:
    def __init__(self, shop: Shop, objectives: tuple[str, ...], backend: str, threads: int | None) -> None:
        self.shop, self.objectives, self.requested = shop, objectives, backend
        self.data = replace(shop._data, objectives=tuple(CODES[name] for name in objectives))
        if self.data.bound >= LIMIT:
            raise InputError(
                f"The values of {', '.join(objectives)} could exceed 2**53. "
                "Use a coarser unit of time, smaller weights or fewer decimals."
            )
        self.threads = backends.count_threads(threads)
        self.backend = backends.choose(backend)
        self.weight_limit = min(1 << 30, (1 << 61) // self.data.bound)  # integer weights may add up to this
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
        cells = batch.width * batch.length * self.data.machines
        kernels = self.kernels(DEVICE_CELLS if on_device else batch.items * cells)
        return kernels, kernels.capacity(cells, 8 * batch.width * len(self.objectives) + 2 * batch.length)
