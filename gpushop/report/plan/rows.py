"""The rows of a plan's chart. The stand-ins of one work centre share as few rows as keep their operations apart."""

import heapq
from collections.abc import Iterable

import numpy as np

from ...io.plant.description import WAITING, Plant
from ..timeline import Timeline


def _lanes(plant: Plant, line: Timeline) -> dict[int, tuple[str, int]]:
    """Return the place and the lane of each operation that is on a stand-in, by its index in the timeline."""
    places, outside = plant.places, np.flatnonzero(line.machine >= plant.own_machines)
    free_from: dict[str, list[tuple[int, int]]] = {}
    lanes = {}
    for at in outside[np.lexsort((line.end[outside], line.start[outside]))].tolist():
        heap = free_from.setdefault(place := places[line.machine[at]], [])
        lane = heapq.heappop(heap)[1] if heap and heap[0][0] <= line.start[at] else len(heap)
        heapq.heappush(heap, (line.end[at], lane))
        lanes[at] = place, lane
    return lanes


def _moved(line: Timeline, new_rows: dict[int, int]) -> Timeline:
    """Return the timeline with the operations at these indices in their new rows."""
    rows = line.machine.copy()
    rows[list(new_rows)] = list(new_rows.values())
    order = np.lexsort((line.end, line.start, rows))
    return Timeline._make(column[order] for column in line._replace(machine=rows))


class ChartRows:
    """`lines` has the timeline of each point, with rows in place of machines."""

    def __init__(self, plant: Plant, lines: dict[int, Timeline]) -> None:
        own, by_point = plant.own_machines, {point: _lanes(plant, line) for point, line in lines.items()}
        lanes = sorted({lane for some in by_point.values() for lane in some.values()})
        numbers = {lane: own + row for row, lane in enumerate(lanes)}
        self.lines = {
            point: _moved(line, {at: numbers[lane] for at, lane in by_point[point].items()})
            for point, line in lines.items()
        }
        self.names = [*plant.places[:own], *(place for place, _ in lanes)]
        # The machine whose breaks each row shows. A wait's break is no time off.
        self._sources = [
            *range(own),
            *(-1 if place == WAITING else plant.places.index(place, own) for place, _ in lanes),
        ]

    def spans(self, by_machine: Iterable[Iterable[float]]) -> list[list[float]]:
        """Turn rows of machine, start and end into those of the chart's rows."""
        own: dict[float, list[tuple[float, float]]] = {}
        for machine, start, end in by_machine:
            own.setdefault(machine, []).append((start, end))
        return [[row, *span] for row, machine in enumerate(self._sources) for span in own.get(machine, ())]
