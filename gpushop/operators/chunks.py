"""Applies an operator to a few rows at a time, which bounds its memory and the time between two polls.

The cuts depend on the rows' length alone, so an operator that draws random numbers gives the same everywhere.
"""

from collections.abc import Callable

import numpy as np

from gpushop_kernels.model.polling import polled

CHUNK_GENES = 1 << 21  # operators take up to 50 ns and 50 bytes for each


def rows_per_chunk(length: int) -> int:
    return max(1, CHUNK_GENES // length)


def chunks(rows: int, length: int) -> list[slice]:
    """At least one, which may be empty."""
    step = rows_per_chunk(length)
    return [slice(first, min(first + step, rows)) for first in range(0, max(rows, 1), step)]


def in_chunks(operator: Callable[[np.ndarray], np.ndarray], rows: np.ndarray) -> np.ndarray:
    """A row may be a pair of parents."""
    if rows.size <= CHUNK_GENES:
        return operator(rows)
    return np.concatenate([operator(rows[chunk]) for chunk in polled(chunks(len(rows), rows[0].size))])
