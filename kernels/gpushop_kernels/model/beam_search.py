"""One level of a beam search that builds flow shop orders from either end.

Side 0 is the start of the order. Side 1 is its end, with the machines in reverse. A job is a column
of the level's tables. The host scales the times so that the sums here fit 32 bits.

A child's guide has what it shares with its siblings: the parent's state times `linear`, and the `prices` of the
parent's jobs. To that come the job's `bias`, and each times a weight: how long each machine waits for the job, the
weighted tardiness so far, and the one-machine bound. Columns fall into CLASSES by their remainder; a node puts
forward the best children of its CHILDREN best classes.

A job waits for the same machines whether it blocks them or not, so blocking changes only the state that it leaves.
"""

from typing import NamedTuple

from .arrays import Array

CLASSES, CHILDREN = 16, 4
FREE_AT, IDLE = 0, 1  # blocked time is idle too
RELEASE, DUE, WEIGHT = range(3)
WEIGHTS = 1 << 13  # the most that the weights of a level may add up to
LARGEST = 1 << 28  # of a price, a bias, and a job's tardiness times both its weights
SPAN = 1 << 15  # the most that the times of a job may add up to, and the longest wait that counts
NO_CHILD = 1 << 62  # otherwise a key is the guide times COLUMNS, plus the column
COLUMNS = 1 << 16


class Nodes(NamedTuple):
    state: Array  # [node, side, FREE_AT or IDLE, machine], int32
    tardiness: Array  # [node], weighted
    used: Array  # [node, column], uint8


class Level(NamedTuple):
    side: int
    blocks: int  # 1 if a job stays on its machine until the next is free
    times: Array  # [side, machine, column], int32, with columns in whole CLASSES
    dates: Array  # [side, RELEASE or DUE or WEIGHT, column], int32
    loads: Array  # [side, machine]
    prices: Array  # [column], int32
    bias: Array  # [column], int32
    idle_weights: Array  # [machine], int32
    tardiness_weight: int
    bound_weight: int
    linear: Array  # [side, FREE_AT or IDLE, machine], int32


class Picks(NamedTuple):
    """The children of the level before that stay in the beam."""

    side: int  # negative at the root, which has no job
    parents: Array
    columns: Array
