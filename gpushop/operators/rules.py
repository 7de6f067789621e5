"""Job orders from dispatching rules."""

import numpy as np

from gpushop_kernels.model.polling import polled
from gpushop_kernels.model.shop import ShopData


def rule_orders(data: ShopData, with_due_dates: bool) -> np.ndarray:
    """The order as given; by slope (Palmer), work and release date; and by due date and slack."""
    times, due, release = data.times.astype(np.float64), data.due, data.release
    work, weights = times.sum(axis=1), np.maximum(data.weights, 1e-9)
    keys = [np.zeros(len(due)), times @ np.linspace(1, -1, times.shape[1]), work, work + release, release]
    if with_due_dates:
        keys += [due, due - work, np.maximum(due, release + work), due / weights, work / weights]
    return np.argsort(keys, axis=1, kind="stable").astype(np.uint16)


def constructive_orders(data: ShopData, most: int | None = None) -> np.ndarray:
    """The 2g + 4 starts of BOGA: by due date, total time and each stage's time, rising and falling."""
    times = data.times
    keys = np.vstack([data.due, times.sum(axis=1), times.T])
    keys = np.stack([keys, -keys], axis=1).reshape(-1, len(times))[:most]
    return np.array([row.argsort(kind="stable") for row in polled(keys)], np.uint16)
