"""The makespan of a no-wait shop as an asymmetric travelling salesman problem, and the state of searches on it.

A city is a job, or the depot, which stands for the empty shop and has the last index. An arc costs the delay
between the ends of its jobs. Each search is an iterated local search, and makes one move at a time:

- While cities are queued, a move takes one and tries a chain from it (Kanellakis and Papadimitriou 1980). A link of
  the chain swaps two adjacent stretches of the tour, which replaces three arcs and reverses none. The next link
  replaces the arc that closed the tour. A chain that shortens the tour is kept, and queues the cities that it touched.
- Otherwise it keeps the tour unless the one it kept is shorter, and kicks it: three short stretches in a row take
  the opposite order, a double bridge, which no one link undoes.
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .assignment import column_prices, cyclic_ranks
from .polling import poll, polled

WORK, KEPT, BEST = range(3)  # the tours of a search, and the columns of their lengths. BEST ends at the depot
POSITIONS, QUEUE, IS_QUEUED, ROWS = range(3, 7)  # its other rows: where each city is in WORK, and the queue
(
    QUEUED,  # how many cities are
    RANDOM,
    ITERATION,  # moves so far
    EVALUATIONS,
    FIELDS,
) = range(3, 8)

NEIGHBOURS = 6  # the cheapest arcs out of a city, which alone a link may add. More only cost time
LINKS = 6  # in a chain. Three give nearly all of the gain, and longer chains hardly ever close
STRETCH = 10  # the most cities in each stretch of a kick, which keeps its repair local
LEAST_CITIES = 4  # that a kick needs

# The cities of a link: the three whose arcs it replaces, and those that now follow the first two.
FIRST, SECOND, THIRD, AFTER_FIRST, AFTER_SECOND, LINK_FIELDS = range(6)


class TourTables(NamedTuple):
    costs: Array  # [from, to], reduced by the prices of the assignment problem, so that none is negative
    neighbours: Array  # [from, rank]: the cities that are cheapest to go to
    bound: int  # the makespan of a tour is its length plus this


class TourSearches(NamedTuple):
    solutions: Array  # [search, ROWS, position or city]
    state: Array  # [search, FIELDS]


class TourScratch(NamedTuple):
    cities: Array  # [position]: the stretches that are being swapped
    links: Array  # [link, LINK_FIELDS]: the chain so far
    point: Array  # [1]: a makespan


def make_tour_tables(delays: np.ndarray, first_ends: np.ndarray) -> TourTables:
    """From delays [previous, next], and the end of each job if it comes first."""
    jobs = len(delays)
    costs = np.zeros((jobs + 1, jobs + 1), np.int64)
    costs[:jobs, :jobs], costs[jobs, :jobs] = delays, first_ends
    poll()
    prices = column_prices(costs)
    costs += prices
    np.fill_diagonal(costs, costs.max() + 1)
    least = costs.min(axis=1)
    costs -= least[:, None]
    return TourTables(
        costs=costs.astype(np.int32 if costs.max() < 2**31 else np.int64),
        neighbours=_cheapest(costs, min(NEIGHBOURS, jobs)),
        bound=sum(least.tolist()) - sum(prices.tolist()),
    )


def _cheapest(costs: np.ndarray, count: int) -> np.ndarray:
    """[row, rank]: the columns of each row's least costs."""
    left, cheapest = costs + cyclic_ranks(len(costs)), np.empty((len(costs), count), np.uint16)
    np.fill_diagonal(left, np.inf)
    for rank in polled(range(count)):
        cheapest[:, rank] = left.argmin(axis=1)
        left[np.arange(len(costs)), cheapest[:, rank]] = np.inf
    return cheapest


def make_tour_scratch(tours: TourTables, allocate: Any = np.zeros) -> TourScratch:
    return TourScratch(
        cities=allocate((len(tours.costs),), np.uint16),
        links=allocate((LINKS, LINK_FIELDS), np.int64),
        point=allocate((1,), np.int64),
    )


def tour_move_cells(jobs: int) -> int:
    """Roughly the work of a move, in the cells of `FlowData.move_cells`: choosing links, and swapping stretches."""
    return 1000 + 6 * jobs
