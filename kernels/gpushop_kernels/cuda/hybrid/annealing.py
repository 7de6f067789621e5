"""A thread for each annealing run. Its scratch arrays have the thread as their last axis."""

from ...model.annealing import AnnealingScratch, AnnealingSearches, AnnealingTables
from ...model.arrays import Array
from ...model.local_search import Pool
from ...shared.hybrid.annealing import anneal
from ..device import cuda, kernel


@kernel
def annealing(
    shop: AnnealingTables,
    scratch: AnnealingScratch,
    searches: AnnealingSearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    t = cuda.grid(1)
    if t < len(searches.state):
        keys, arrivals, machines, row, point = scratch
        work = AnnealingScratch(keys[:, :, :, t], arrivals[:, t], machines[:, :, t], row[:, t], point[:, t])
        anneal(shop, work, searches, t, moves, front, pool)
