"""Non-dominated points."""

import numpy as np


def front_indices(values: np.ndarray) -> np.ndarray:
    """The non-dominated rows, in lexicographic order of their values. Of equal rows, the first."""
    order = np.lexsort(values.T[::-1])
    if values.shape[1] <= 2:
        last = values[order, -1]
        return np.concatenate([order[:1], order[1:][last[1:] < np.minimum.accumulate(last)[:-1]]])
    import moocore

    ordered = values[order]
    order = order[np.r_[True, (ordered[1:] != ordered[:-1]).any(axis=1)][: len(order)]]
    return order[moocore.is_nondominated(values[order])] if len(order) > 1 else order
