"""Lists of lists as two flat arrays."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np


class Ragged(NamedTuple):
    starts: np.ndarray  # [row + 1]
    values: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Sequence[Any]]) -> "Ragged":
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        return cls(starts, np.array(list(chain.from_iterable(rows)), np.int64))

    @classmethod
    def empty(cls, rows: int) -> "Ragged":
        return cls(np.zeros(rows + 1, np.int64), np.zeros(0, np.int64))

    @classmethod
    def grouped(cls, owners: np.ndarray, values: np.ndarray, rows: int) -> "Ragged":
        """Each value in the row of its owner, in their order."""
        starts = np.r_[0, np.bincount(owners, minlength=rows).cumsum()]
        return cls(starts, values[np.argsort(owners, kind="stable")])

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.starts)

    @property
    def owners(self) -> np.ndarray:
        """The row of each value."""
        return np.repeat(np.arange(len(self.starts) - 1), self.lengths)

    def row(self, index: int) -> np.ndarray:
        return self.values[self.starts[index] : self.starts[index + 1]]

    def tolist(self) -> list[list[Any]]:
        values = self.values.tolist()
        return [values[first:stop] for first, stop in pairwise(self.starts.tolist())]
