"""Turns a guide into the integers of a beam level (see `gpushop_kernels.model.beam_search`)."""

from typing import Any

import numpy as np

from gpushop_kernels.model.beam_search import FREE_AT, IDLE, LARGEST, WEIGHT, WEIGHTS, Level

from .coarse import CoarseShop
from .guides import Guide


class Columns:
    """The tables of these jobs, on the back end's device."""

    def __init__(self, xp: Any, shop: CoarseShop, jobs: np.ndarray) -> None:
        self.jobs, self._xp, self._shop, self._times = jobs, xp, shop, shop.times.take(jobs, axis=2)
        loads = shop.times.sum(axis=2, dtype=np.int64)
        tables = {"times": self._times, "dates": shop.dates.take(jobs, axis=2), "loads": loads}
        self._tables = {name: xp.asarray(table) for name, table in tables.items()}
        self._most_tardiness = shop.dates[0, WEIGHT].max() * shop.horizon

    def _scale(self, guide: Guide) -> tuple[float, int]:
        """The factor that makes the guide's weights use their bits, and the weight of the tardiness."""
        total = guide.idle.sum() + guide.bound + (0 if guide.work is None else np.abs(guide.work).sum())
        scale = WEIGHTS / (total + 1e-9) / 2  # the half leaves room for rounding up
        if not self._most_tardiness:
            return scale, 0
        whole = max(int(min(scale, LARGEST / self._most_tardiness)), 1)
        return min(scale, whole), whole

    def level(self, guide: Guide, side: int) -> Level:
        (scale, tardiness_weight), times = self._scale(guide), self._times[side]
        idle, linear = np.rint(guide.idle * scale).astype(np.int32), np.zeros((2, 2, len(times)), np.int32)
        prices, waits = np.zeros(len(self.jobs), np.int32), idle[side]
        linear[:, IDLE] = idle
        if guide.prices is not None:
            prices[:] = np.maximum(np.minimum(guide.prices[self.jobs] * scale, LARGEST), -LARGEST)
        bias = prices
        if guide.work is not None:
            work = np.rint(guide.work * scale).astype(np.int32)
            linear[:, FREE_AT] += work
            linear[:, IDLE] -= work
            bias = bias + np.einsum("k,kj->j", work, times)
        if self._shop.blocks:  # a job leaves each machine but the last as the next one has waited for it
            waits = np.zeros_like(waits)
            waits[1:] = idle[side, :-1]
            waits[-1] += idle[side, -1]
            linear[side, FREE_AT] += waits - idle[side]
            bias = bias - np.einsum("k,kj->j", idle[side, :-1], times[:-1])
        on_device = self._xp.asarray
        return Level(
            side=side,
            blocks=int(self._shop.blocks),
            **self._tables,
            prices=on_device(prices),
            bias=on_device(bias),
            idle_weights=on_device(waits),
            tardiness_weight=tardiness_weight,
            bound_weight=round(guide.bound * scale),
            linear=on_device(linear),
        )
