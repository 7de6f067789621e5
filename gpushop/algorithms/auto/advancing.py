"""Runs local searches on the kernels: walks, annealing runs and tabu searches alike."""

from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.walkdata import Finds

from ...evaluation.pricer import Pricer
from ..budget import Stop
from ..search import Search


class Pace(NamedTuple):
    """How one kind of local search is run and accounted for."""

    method: str  # of the kernels
    cells: int  # of a move
    most: int  # evaluations in a move
    counter: int  # the column of the state that counts them
    tag: int = 0  # of the solutions it finds


def advance(search: Search, pricer: Pricer, walks: Any, moves: int, pace: Pace) -> None:
    """Advance local searches in slices of time. Under the run's own objectives, offer what they find."""
    method, cells, most, counter, tag = pace
    count, (kernels, busy) = len(walks.state), pricer.walk_plan(serial=most == 1)
    capacity = 2 * busy + 64
    while moves:
        search.poll()
        affordable = min(moves, search.evaluations_left / (count * most))
        if affordable < 1:
            raise Stop("evaluations")
        own, before = pricer.objectives == search.pricer.objectives, walks.state[:, counter].sum()
        front = search.archive.values if own else np.zeros((1, len(pricer.objectives)), np.int64)
        with search.paced((pricer.objectives, method), count * cells, int(affordable)) as step:
            parts = [
                (
                    first,
                    getattr(kernels, method)(
                        walks._make(part[first : first + capacity] for part in walks), step, front
                    ),
                )
                for first in range(0, count, capacity)
            ]
            _offer(search, tag, parts)
        search.evaluations += int(walks.state[:, counter].sum() - before)
        search.cells += step * count * cells
        moves -= step


def _offer(search: Search, tag: int, parts: list[tuple[int, Finds]]) -> None:
    shifted = (finds._replace(walks=finds.walks + first) for first, finds in parts)
    finds = Finds(*map(np.concatenate, zip(*shifted, strict=True)))
    if len(finds.walks):
        order = np.lexsort((finds.walks, finds.clocks))
        search.archive.offer(finds.values[order], lambda rows: finds.orders[order[rows]], tag)
