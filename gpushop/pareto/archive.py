"""The non-dominated solutions found so far."""

from collections.abc import Callable

import numpy as np

from gpushop_kernels.array.dominance import uncovered

from .dominance import front_indices

LIMIT = 2048  # points, with three or four objectives
# In all solutions: 64 MB, which each change copies, and a result file that can be read again.
MOST_GENES = 1 << 25
LEAST_LIMIT = 16  # points, however long their solutions are


class Archive:
    """Sorted by values. Of solutions with equal values the first stays, so chunking changes nothing.

    With two objectives an offer costs a binary search, and a batch that holds new points one merge.
    """

    def __init__(self, objectives: int, length: int = 1) -> None:
        """`length` is what its solutions have in a result, if they may be shorter here."""
        self._length = length
        self.values = np.empty((0, objectives), np.int64)
        self.solutions = np.empty((0, 0), np.uint16)  # padded with zeros to the longest
        self.explored = np.empty(0, np.int64)  # 1 once a local search has tried all of a member's neighbours
        self.decoders = np.empty(0, np.int64)  # the decoder that gives each member its values
        self.thinned = False

    def __len__(self) -> int:
        return len(self.values)

    def offer(
        self, values: np.ndarray, solutions: Callable[[np.ndarray], np.ndarray], decoder: int = 0
    ) -> None:
        """`solutions(rows)` is asked only for the rows of `values` that enter."""
        offered = uncovered(np, values, self.values).nonzero()[0]
        if not len(offered):
            return
        merged = np.concatenate([self.values, values[offered]])
        kept = front_indices(merged)
        new = kept >= len(self)
        entering = solutions(offered[kept[new] - len(self)])
        rows = np.zeros((len(kept), max(entering.shape[1], self.solutions.shape[1])), entering.dtype)
        rows[new, : entering.shape[1]], rows[~new, : self.solutions.shape[1]] = (
            entering,
            self.solutions[kept[~new]],
        )
        self.explored = np.concatenate([self.explored, np.zeros(len(offered), np.int64)])[kept]
        self.decoders = np.concatenate([self.decoders, np.full(len(offered), decoder)])[kept]
        self.values, self.solutions = merged[kept], rows

    @property
    def limit(self) -> int:
        """How many points it keeps from one generation to the next."""
        fitting = max(LEAST_LIMIT, MOST_GENES // max(self._length, self.solutions.shape[1]))
        return fitting if self.values.shape[1] <= 2 else min(fitting, LIMIT)

    def thin(self) -> None:
        """Beyond its limit, keep one in each cell of a grid.

        The grid spans the front, and coarsens until a quarter of the room is free. A cell keeps the
        point with the least sum of scaled objectives. The best point of each objective always stays.
        """
        if len(self) <= self.limit:
            return
        scaled = (self.values - self.values.min(axis=0)) / np.maximum(np.ptp(self.values, axis=0), 1)
        order = np.argsort(scaled.sum(axis=1), kind="stable")
        cells = self.limit if scaled.shape[1] == 2 else 256  # along each objective
        while True:
            keys = (scaled[order] * cells).astype(np.int64) @ (cells + 1) ** np.arange(scaled.shape[1])
            kept = np.union1d(order[np.unique(keys, return_index=True)[1]], self.values.argmin(axis=0))
            if len(kept) <= self.limit * 3 // 4:
                break
            cells = cells * 7 // 8
        self.values, self.solutions, self.explored = (
            self.values[kept],
            self.solutions[kept],
            self.explored[kept],
        )
        self.decoders, self.thinned = self.decoders[kept], True
