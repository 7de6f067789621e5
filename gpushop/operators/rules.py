"""Job orders from dispatching rules."""

import numpy as np

from ..shops.shop import Shop


def rule_orders(shop: Shop) -> np.ndarray:
    """The order as given; by slope (Palmer), work and release date; and by due date and slack."""
    ticks = shop._ticks
    times, due, release = ticks["times"].astype(np.float64), ticks["due"], ticks["release"]
    work, weights = times.sum(axis=1), np.maximum(ticks["weights"], 1e-9)
    keys = [np.zeros(len(due)), times @ np.linspace(1, -1, times.shape[1]), work, work + release, release]
    if shop.due is not None:
        keys += [due, due - work, np.maximum(due, release + work), due / weights, work / weights]
    return np.argsort(keys, axis=1, kind="stable").astype(np.uint16)


def constructive_orders(shop: Shop) -> np.ndarray:
    """The 2g + 4 starts of BOGA: by due date, total time and each stage's time, rising and falling."""
    times = shop._ticks["times"]
    keys = np.vstack([shop._ticks["due"], times.sum(axis=1), times.T])
    return np.argsort(np.stack([keys, -keys], axis=1).reshape(-1, len(times)), axis=1, kind="stable").astype(
        np.uint16
    )
