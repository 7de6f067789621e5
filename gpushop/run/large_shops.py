"""What the papers' algorithms do where their own sizes would not fit memory, or a slice of time.

Each rule depends on the shop's size alone, so a seed gives the same front everywhere.
"""

import logging
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.array.orders import swapped
from gpushop_kernels.model.polling import polled

from ..evaluation.batches import MOST_ITEM_CELLS, AdjacentSwaps, Batch, Built, Swaps
from ..operators.chunks import chunks
from ..operators.selection import distinct_pairs
from .context import Run


@dataclass(frozen=True)
class LargeShopParams:
    population_genes: int = 1 << 24  # 32 MB, of which a generation makes several copies
    least_population: int = 4  # two pairs of parents
    levels: int = 1 << 22  # in an orthogonal array, whose analysis takes eight bytes for each
    least_factors: int = 3  # those of the smallest array, L4
    votes: int = 1 << 24  # 64 MB, which a checkpoint holds too


LARGE = LargeShopParams()
_log = logging.getLogger("gpushop")


def population_size(run: Run, wanted: int, default: int, populations: int = 1) -> int:
    """As many of the wanted members as fit, in each of so many populations. More than the default is a user's wish."""
    fitting = max(LARGE.least_population, LARGE.population_genes // (populations * run.encoding.length))
    if not fitting < wanted <= default:
        return wanted
    _log.warning(f"On a shop of this size the population is {fitting:,}, not {wanted:,}.")
    return fitting


def random_population(run: Run, size: int) -> np.ndarray:
    """With the warm start's solutions. If it takes several chunks, the run can end after the first."""
    parts = []
    for chunk in polled(chunks(size, run.encoding.length)):
        parts.append(run.variation.random(run.rng, chunk.stop - chunk.start))
        if chunk.stop < size and not len(run.archive):
            run.evaluator.offer_first(parts[0][0])
    return run.warm_start.seeded(np.concatenate(parts))


def _orders_per_item(run: Run) -> int:
    return max(1, MOST_ITEM_CELLS // (run.jobs * run.data.cells))


def taguchi_factors(run: Run) -> int:
    """One for each job, if the array and the trials of one pair fit."""
    return min(run.jobs, max(LARGE.least_factors, min(LARGE.levels // run.jobs, _orders_per_item(run))))


def voted_positions(run: Run, subpopulations: int) -> int:
    """How many of an order's first positions get votes."""
    return min(run.jobs, max(1, LARGE.votes // (subpopulations * run.jobs)))


def swap_neighbourhood(run: Run, orders: np.ndarray, *, adjacent: bool) -> Batch:
    """All swaps of each order, or those of adjacent jobs. Where they are too many, one random sample for all."""
    count = _orders_per_item(run)
    if count >= run.jobs:
        return AdjacentSwaps(orders) if adjacent else Swaps(orders)
    if adjacent:
        places = run.rng.choice(run.jobs - 1, (count, 1), replace=False) + np.arange(2)
    else:
        places = distinct_pairs(run.rng, run.jobs, count)

    def build(indices: np.ndarray) -> np.ndarray:
        return swapped(np, orders[indices // count], *places[indices % count].T)

    return Built(len(orders) * count, run.jobs, build)
