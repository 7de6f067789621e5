"""Searches on tours (see `model.tour_search`). Each step of a chain depends on the last, so a search is one thread."""

from ...model.arrays import Array
from ...model.local_search import Pool
from ...model.tour_search import TourScratch, TourSearches, TourTables
from ...shared.flow.tour_search import search
from .. import team
from ..compiler import kernel
from ..words import keep_loops_rolled


@kernel
def search_tours(
    tours: TourTables, scratch: TourScratch, searches: TourSearches, moves: int, front: Array, pool: Pool
) -> None:
    """A warp for each search, since threads of one warp that take different paths wait for each other."""
    keep_loops_rolled()
    cities, links, points = scratch
    for own in team.turns(len(searches.state), 1):
        if team.leads():
            search(
                tours, TourScratch(cities[own], links[own], points[own]), searches, own, moves, front, pool
            )
