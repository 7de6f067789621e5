"""An order with two jobs swapped: adjacent ones, or a pivot and any later one. No thread gets an empty slot."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.calls import swaps_before
from ...shared.portable import int64, portable, uint32
from ..device import Device
from . import nothing_to_prepare

Cursor = tuple[Array, int, int]  # the order, and the two positions
TILE, prepare = (1, 1), nothing_to_prepare


class Swaps(NamedTuple):
    candidates: int
    length: int
    width: int  # one less than the length, for adjacent swaps
    orders: Array  # flat
    first_item: int  # that of the call, and the candidates before it
    skipped: int


def stage(device: Device, jobs: int, orders: np.ndarray, *pivots: int) -> Swaps:
    flat = device.upload(orders.ravel(), np.uint16)
    if not pivots:
        return Swaps(len(orders) * (jobs - 1), jobs, jobs - 1, flat, 0, 0)
    skipped, stop = (swaps_before(pivot, jobs) for pivot in pivots)
    return Swaps(stop - skipped, jobs, jobs, flat, pivots[0], skipped)


@portable
def _pair(n: int, number: int) -> tuple[int, int]:
    """Of those that `numpy.triu_indices(n, 1)` lists, by bisection."""
    low, high = 0, n - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if middle * (2 * n - 1 - middle) >> 1 <= number else (low, middle)
    return low, number - (low * (2 * n - 1 - low) >> 1) + low + 1


@portable
def start(batch: Swaps, candidate: int) -> tuple[int, Cursor]:
    n = batch.length
    if batch.width < n:
        row, pivot = divmod(int64(candidate), n - 1)
        partner, index = pivot + 1, candidate
    else:
        row, number = divmod(int64(candidate) + batch.skipped, n * (n - 1) >> 1)
        pivot, partner = _pair(n, number)
        index = (row * (n - 1) + pivot - batch.first_item) * n + partner
    return index, (batch.orders[row * n :], uint32(pivot), uint32(partner))


@portable
def next_job(batch: Swaps, cursor: Cursor, position: int) -> tuple[int, Cursor]:
    order, pivot, partner = cursor
    at = partner if position == pivot else pivot if position == partner else position
    return uint32(order[at]), cursor
