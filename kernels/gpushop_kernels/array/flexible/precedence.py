"""Operation sequences under assembly and pinned operations: which keep those rules, and how others are mended."""

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.flexible import FlexibleData
from ...model.polling import poll, polled
from .decoder import places_of_operations

# On a path. Each takes a pass over all operations, so beyond these a loop over the jobs pays.
SHALLOW_ARCS = 8


def _arcs(xp: Any, data: FlexibleData, machines: Array) -> tuple[Array, Array]:
    """What must come before what, beside the jobs' routes: sources [solution, arc] and targets [arc].

    A source may be the number of operations, which stands for none.
    """
    parts, pins, count = data.rules.parts, data.rules.pins, data.operations
    targets = data.firsts[parts.owners]
    sources = xp.tile(xp.asarray(data.firsts[parts.values + 1] - 1), (len(machines), 1))
    if not len(pins.values):
        return sources, xp.asarray(targets)
    last_pins = np.where(pins.lengths > 0, pins.values[pins.starts[1:] - 1], count)
    behind_pins = xp.asarray(last_pins)[machines]
    is_first_pin = np.arange(len(pins.values)) == pins.starts[pins.owners]
    behind_pins[:, xp.asarray(pins.values)] = xp.asarray(
        np.where(is_first_pin, count, np.roll(pins.values, 1))
    )
    return xp.concatenate([sources, behind_pins], axis=1), xp.asarray(np.r_[targets, np.arange(count)])


def _of_sources(xp: Any, keys: Array, sources: Array) -> Array:
    none = xp.full((len(keys), 1), -1, xp.int64)
    return xp.take_along_axis(xp.concatenate([keys, none], axis=1), sources, axis=1)


def are_in_order(xp: Any, data: FlexibleData, solutions: Array) -> bool:
    places = places_of_operations(xp, solutions[:, data.operations :])
    sources, targets = _arcs(xp, data, solutions[:, : data.operations])
    return bool((_of_sources(xp, places, sources) < places[:, targets]).all())


def _follow_assembly(data: FlexibleData, keys: np.ndarray) -> None:
    """Raise the first and the last key of each job as far as its parts demand, in one pass however deep they nest."""
    firsts, lasts = data.firsts[:-1], data.firsts[1:] - 1
    assemblies, parts = (
        np.concatenate(each)[::-1].tolist() for each in zip(*data.rules.assembly_levels, strict=True)
    )
    spans = (lasts - firsts).tolist()
    for row in polled(keys):
        first, last = row[firsts].tolist(), row[lasts].tolist()
        for job, part in zip(assemblies, parts, strict=True):
            first[job] = max(first[job], last[part] + 1)
            last[job] = max(last[job], first[job] + spans[job])
        row[firsts], row[lasts] = first, last


def put_off(data: FlexibleData, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each operation that comes too early goes behind the last that it waits for.

    Also returns the rows in which operations wait for each other in a circle. Only another machine mends those.
    """
    count, rules = data.operations, data.rules
    keys = places_of_operations(np, solutions[:, count:]) * (count + 1)
    sources, targets = _arcs(np, data, solutions[:, :count])
    offsets = data.job_of * (count + 2) ** 2 - np.arange(
        count
    )  # under these, a running maximum follows each route
    rows = np.arange(len(keys))
    most_arcs = np.count_nonzero(rules.parts.lengths) + 2 * len(rules.pins.values)  # on a path
    for done in polled(range(most_arcs + 1)):
        own = keys[rows]
        if done == SHALLOW_ARCS and len(rules.parts.values):
            _follow_assembly(data, own)
        least = _of_sources(np, own, sources[rows]) + 1
        early, arcs = np.nonzero(least > own[:, targets])
        np.maximum.at(own, (early, targets[arcs]), least[early, arcs])
        keys[rows] = np.maximum.accumulate(own + offsets, axis=1) - offsets
        if not len(rows := rows[np.unique(early)]):
            break
    poll()
    sequences = data.job_of[np.argsort(keys, axis=1, kind="stable")]
    return np.c_[solutions[:, :count], sequences].astype(solutions.dtype), rows


def mended(data: FlexibleData, solutions: np.ndarray) -> np.ndarray:
    """Solutions from any rows of the right options and mentions, with safe machines where they are needed."""
    if not data.rules.restrict_sequences or not len(solutions):
        return solutions
    result, stuck = put_off(data, solutions)
    if len(stuck):
        safe, again = data.rules.safe_machines, solutions[stuck]
        again[:, np.flatnonzero(safe >= 0)] = safe[safe >= 0]
        result[stuck] = put_off(data, again)[0]
    return result
