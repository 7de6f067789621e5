"""Searches on tours (see `model.tour_search`), one at a time on each thread."""

from ...model.arrays import Array
from ...model.local_search import Pool
from ...model.tour_search import TourScratch, TourSearches, TourTables, make_tour_scratch
from ...shared.flow.tour_search import search
from ..jit import kernel
from ..simd import aligned, claim


def make_scratch(tours: TourTables) -> TourScratch:
    return make_tour_scratch(tours, aligned)


@kernel
def search_tours(
    counter: Array,
    tours: TourTables,
    work: TourScratch,
    searches: TourSearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    own = claim(counter, 1)
    while own < len(searches.state):
        search(tours, work, searches, own, moves, front, pool)
        own = claim(counter, 1)
