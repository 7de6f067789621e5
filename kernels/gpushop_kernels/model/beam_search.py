"""One level of a beam search that builds flow shop orders from either end.

Side 0 is the start of the order. Side 1 is its end, with the machines in reverse. A job is a column
of the level's tables. The host scales the times so that the sums here fit 32 bits.

A child's guide is its parent's state times `linear`, plus the job's `bias`, plus the idle time it
adds on each machine, its end time and its one-machine bound, each times a weight. Columns fall into
CLASSES by their remainder; a node puts forward the best children of its CHILDREN best classes.
"""

from typing import NamedTuple

from .arrays import Array

CLASSES, CHILDREN = 16, 4
FREE_AT, IDLE = 0, 1
WEIGHTS = 1 << 13  # the most that the weights of a level may add up to
SPAN = 1 << 15  # the most that the times of a job may add up to, and the longest wait that counts
NO_CHILD = 1 << 62  # otherwise a key is the guide times COLUMNS, plus the column
COLUMNS = 1 << 16


class Nodes(NamedTuple):
    state: Array  # [node, side, FREE_AT or IDLE, machine], int32
    flow: Array  # [node]: the sum of the end times
    used: Array  # [node, column], uint8


class Level(NamedTuple):
    side: int
    times: Array  # [side, machine, column], int32, with columns in whole CLASSES
    release: Array  # [side, column], int32
    loads: Array  # [side, machine]
    bias: Array  # [column], int32
    idle_weights: Array  # [machine], int32
    end_weight: int
    bound_weight: int
    linear: Array  # [side, FREE_AT or IDLE, machine]


class Picks(NamedTuple):
    """The children of the level before that stay in the beam."""

    side: int  # negative at the root, which has no job
    parents: Array
    columns: Array
