"""A shop and its objectives, bound to a back end. Values here are in ticks."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES
from gpushop_kernels.model.polling import poll

from ..errors import InputError
from ..shops.interface import data_of
from ..shops.shop import Shop
from ..shops.ticks import LIMIT
from . import backends
from .backends import Backend
from .batches import Population
from .costs import Work
from .placement import placement_for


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
        used: list[Backend] | None = None,
    ) -> None:
        self.shop, self.objectives, self.decoder = shop, objectives, decoder
        self._form = data_of(shop) if form is None else form
        poll()
        changes = {"decoder": decoder} if decoder else {}
        self.data = self._form.with_objectives(tuple(OBJECTIVES[name] for name in objectives), **changes)
        poll()
        if self.data.bound >= LIMIT:
            raise InputError(
                f"The values of {', '.join(objectives)} could exceed 2**53. "
                "Use a coarser unit of time, smaller weights or fewer decimals."
            )
        self.threads = backends.count_threads(threads)
        self.weight_limit = min(1 << 30, (1 << 61) // self.data.bound)  # integer weights may add up to this
        self._asked = backends.parse(backend)
        backends.require(self._asked)
        is_auto = self._asked.name == "auto"
        self._placement = placement_for(self._asked.device, self.threads) if is_auto else None
        self._used = used or [backends.host() if is_auto else self._asked]  # one list for all variants
        self._variants = {(objectives, decoder): self}
        self._kernels: dict[tuple[str, int | None], Any] = {}
        if self._asked.has_device:
            with self.on(self._asked):
                pass  # so that a shop too large for the GPU fails now

    @property
    def backend(self) -> str:
        """Under `auto` that of the GPU, once it has had any of the work."""
        return str(self._used[-1])

    @contextmanager
    def on(self, backend: Backend) -> Iterator[Any]:
        """The kernels of a back end, to be called within this context."""
        with backends.selected(backend) as device:
            key = backend.name, device and device.id
            if key not in self._kernels:
                kernels = backends.build(backend.name, self.data, self.threads)
                if device is not None:
                    device.synchronize()  # before another thread, on another stream, can use its tables
                self._kernels[key] = kernels
                if backend.has_device and self._placement:
                    self._used.append(backend)
            yield self._kernels[key]

    @cached_property
    def only_kernels(self) -> Any | None:
        """Those of the host, if no work can go to a GPU. They need no context, which saves much of a short call."""
        if self._placement.has_choice if self._placement else self._asked.has_device:
            return None
        with self.on(self._used[0]) as kernels:
            return kernels

    def backend_for(self, work: Work) -> Backend:
        return self._placement.backend_for(self.data, work) if self._placement else self._asked

    def backend_beside(self, name: str, device: int) -> Backend:
        """For an array that is on this GPU already."""
        if self._asked.device not in (None, device):
            raise InputError(f"{name} is on GPU {device}, but the back end is {self._asked}.")
        backend = placement_for(device, self.threads).start() if self._placement else self._asked
        if backend is None or not backend.has_device:
            raise InputError(f"{name} is on a GPU, but the back end is {self.backend}. Pass a NumPy array.")
        return backend._replace(device=device)

    def search_capacity(self, method: str, seconds: float) -> int:
        """How many local searches fill the hardware that suits them best, in a run of this length."""
        backend = (
            self._placement.backend_to_fill(self.data, method, seconds) if self._placement else self._asked
        )
        with self.on(backend) as kernels:
            return kernels.search_capacity()

    def values(self, solutions: np.ndarray) -> np.ndarray:
        """For a few valid solutions."""
        batch = Population(solutions)
        with self.on(self.backend_for(batch.work(self.data))) as kernels:
            return kernels.values(batch.call(0, batch.items))

    def ends(self, solutions: np.ndarray) -> np.ndarray:
        """[solution, operation] for a few valid solutions of a flexible job shop."""
        with self.on(self.backend_for(Work("ends", len(solutions), self.data.cells))) as kernels:
            return kernels.ends(solutions)

    def variant(self, objectives: tuple[str, ...] | None = None, decoder: int = 0) -> "Problem":
        """The same shop and back end, with other objectives or another decoder."""
        key = objectives or self.objectives, decoder
        if key not in self._variants:
            self._variants[key] = self.in_form(self._form, *key)
        return self._variants[key]

    def in_form(self, form: Any, objectives: tuple[str, ...], decoder: int = 0) -> "Problem":
        """The same shop and back end. `form` is the shop as the kernels of its own kind or another take it."""
        return Problem(
            self.shop, objectives, str(self._asked), self.threads, decoder, form=form, used=self._used
        )
