"""What the mock saw while it was recording."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

SECTOR = 32  # bytes: global memory is read in these


class Launch(NamedTuple):
    name: str
    cubin: bytes | None  # as it was loaded; CuPy's own kernels come as PTX
    device: int
    blocks: int
    threads: int  # in a block
    instructions: int  # of PTX, in all threads, without moves
    path_instructions: int  # on the longest path through a block
    path_loads: int  # from global memory
    loads: np.ndarray  # [load, warp or lane or instruction or bytes or address], if they were traced

    def sectors_per_request(self):
        """The mean of a warp's loads. The n-th time that its lanes run an instruction counts as one request."""
        warp, lane, instruction, _, address = self.loads[np.lexsort(self.loads.T[[1, 2, 0]])].T
        rows = np.arange(len(warp))
        is_first = np.r_[True, np.diff(np.c_[warp, lane, instruction], axis=0).any(axis=1)]
        requests = np.c_[warp, instruction, rows - np.maximum.accumulate(rows * is_first)]
        return len(np.unique(np.c_[requests, address // SECTOR], axis=0)) / len(np.unique(requests, axis=0))


@dataclass
class Record:
    launches: list[Launch] = field(default_factory=list)
    calls: Counter = field(default_factory=Counter)  # by the function of the driver or the runtime
    bytes_up: int = 0
    bytes_down: int = 0
    waits: int = 0  # of the host, for the device
    seconds: float = 0  # spent in the mock itself
