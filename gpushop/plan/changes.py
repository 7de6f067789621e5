"""What moved between the old plan and the new."""

from bisect import bisect_left
from datetime import datetime

import numpy as np

from ..io.plant.description import Plant
from ..run.plan import Changes, Move
from .old_plan import OldPlan


def _out_of_order(ranks: list[int]) -> list[int]:
    """The fewest places whose removal leaves the ranks ascending.

    >>> _out_of_order([3, 0, 1, 2, 4])
    [0]
    """
    tails: list[int] = []  # the last place of the best ascending chain of each length
    previous = []
    for place, rank in enumerate(ranks):
        length = bisect_left(tails, rank, key=ranks.__getitem__)
        previous.append(tails[length - 1] if length else -1)
        tails[length : length + 1] = [place]
    left, place = set(range(len(ranks))), tails[-1] if tails else -1
    while place >= 0:
        left.remove(place)
        place = previous[place]
    return sorted(left)


def _moved(plant: Plant, old: OldPlan, schedule: np.ndarray) -> list[Move]:
    operations = np.lexsort((schedule["operation"], schedule["job"])).argsort()
    ranks = np.zeros(len(schedule), np.int64)
    ranks[old.in_order] = np.arange(len(old.in_order))
    stays = old.machines[operations] == schedule["machine"]
    is_moved = old.is_known[operations] & ~stays
    for k in range(len(plant.shop.machine_names)):
        rows = np.flatnonzero(stays & (schedule["machine"] == k))
        is_moved[rows[_out_of_order(ranks[operations[rows]].tolist())]] = True
    moves = [
        Move(
            job,
            step,
            old.machine_names[v],
            plant.shop.machine_names[k],
            plant.moment(old.starts[v]),
            plant.moment(start),
        )
        for v, (job, step, k, start, _) in zip(
            operations[is_moved].tolist(), schedule[is_moved].tolist(), strict=True
        )
    ]
    return sorted(moves, key=lambda move: move.start)


def changes(
    plant: Plant, old: OldPlan, schedule: np.ndarray, frozen: int, frozen_until: datetime | None
) -> Changes:
    """The rows of the schedule are in the order of its sequence."""
    names, finished = plant.shop.job_names, plant.done
    listed = {*names, *finished}
    return Changes(
        source=old.source,
        added=tuple(name for name in names if name not in old.order_ends),
        finished=tuple(name for name in old.order_ends if name in finished),
        dropped=tuple(name for name in old.order_ends if name not in listed),
        carried=int(old.is_known.sum()),
        frozen=frozen,
        frozen_until=frozen_until,
        moves=tuple(_moved(plant, old, schedule)),
        old_ends={job: old.order_ends[name] for job, name in enumerate(names) if name in old.order_ends},
    )
