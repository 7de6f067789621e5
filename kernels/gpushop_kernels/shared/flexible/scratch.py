"""The scratch memory of one solution or search, for each kernel. A back end brings the way to allocate it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.flexible import FlexibleTables
from .annealing.network import Network, network_parts
from .decoder import Partial, partial_parts
from .dispatching import Queues, queue_parts
from .graph import Graph, graph_parts
from .sequencing.graph import Sequences, sequence_parts

Allocate = Callable[[tuple[int, ...], Any], Array]  # from a shape and a type


def for_decoding(shop: FlexibleTables, allocate: Allocate) -> Partial:
    return Partial(*(allocate(*part) for part in partial_parts(shop)))


def for_dispatching(shop: FlexibleTables, allocate: Allocate) -> tuple[Partial, Queues]:
    return for_decoding(shop, allocate), Queues(*(allocate(*part) for part in queue_parts(shop)))


def for_tabu_search(shop: FlexibleTables, allocate: Allocate) -> Graph:
    return Graph(*(allocate(*part) for part in graph_parts(shop)))


def for_annealing(shop: FlexibleTables, allocate: Allocate) -> tuple[Partial, Network]:
    return for_decoding(shop, allocate), Network(*(allocate(*part) for part in network_parts(shop)))


def for_sequencing(shop: FlexibleTables, allocate: Allocate) -> tuple[Partial, Sequences, Array]:
    graph = Sequences(*(allocate(*part) for part in sequence_parts(shop)))
    return for_decoding(shop, allocate), graph, allocate((len(shop.terms),), np.int64)
