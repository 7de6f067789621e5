"""A thread for each annealing run. Its scratch arrays have the thread as their last axis."""

from ...interface import Array
from ...shared.hybrid.annealing import anneal
from ...sweepdata import Scratch, Sweeps, Tables
from ...walkdata import Pool
from ..device import cuda, kernel


@kernel
def annealing(shop: Tables, scratch: Scratch, runs: Sweeps, moves: int, front: Array, pool: Pool) -> None:
    t = cuda.grid(1)
    if t < len(runs.state):
        keys, arrivals, machines, row, point = scratch
        work = Scratch(keys[:, :, :, t], arrivals[:, t], machines[:, :, t], row[:, t], point[:, t])
        anneal(shop, work, runs, t, moves, front, pool)
