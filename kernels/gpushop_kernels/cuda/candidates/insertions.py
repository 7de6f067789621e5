"""The last job of an order, at every position. The threads of a warp read one job or its neighbour."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...shared.portable import portable, uint32
from ..device import Device
from . import nothing_to_prepare

Cursor = tuple[int, int, int]  # the place of the order, the job that waits for a position, and the target
TILE, prepare = (1, 1), nothing_to_prepare


class Insertions(NamedTuple):
    candidates: int
    length: int
    width: int
    orders: Array  # flat


def stage(device: Device, jobs: int, orders: np.ndarray, _: bool) -> Insertions:
    return Insertions(orders.size, orders.shape[1], orders.shape[1], device.upload(orders.ravel(), np.uint16))


@portable
def start(batch: Insertions, candidate: int) -> tuple[int, Cursor]:
    target = uint32(uint32(candidate) % uint32(batch.length))
    first = uint32(candidate - target)
    return candidate, (first, uint32(batch.orders[first + batch.length - 1]), target)


@portable
def next_job(batch: Insertions, cursor: Cursor, position: int) -> tuple[int, Cursor]:
    """From the target on, each job waits for one turn."""
    first, waiting, target = cursor
    job = uint32(batch.orders[uint32(first + position)])
    if position >= target:
        job, waiting = waiting, job
    return job, (first, waiting, target)
