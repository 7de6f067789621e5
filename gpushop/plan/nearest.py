"""Among equally good plans, the one nearest the old.

A search moves whatever does no harm. So its plan is taken back towards the old one, a part at a time, wherever
that makes no objective worse.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from gpushop_kernels.array.flexible.decoder import operations_in_order
from gpushop_kernels.array.flexible.precedence import mended

from ..evaluation.problem import Problem
from ..operators.flexible import from_keys, random_machines
from ..operators.weights import log_uniform
from .old_plan import OldPlan


@dataclass(frozen=True)
class NearestParams:
    batch: tuple[int, int] = 8, 64  # the least and the most steps that are tried at once
    batch_operations: int = 1 << 15  # in a batch, which keeps it short in a large plant
    patience: int = 15  # steps for each operation without a gain, after which few come
    sideways_chance: float = (
        0.2  # that a step starts from any operation: one that is in place may be in the way
    )


NEAREST = NearestParams()


class Distance(NamedTuple):
    """Compared field by field."""

    changes: int  # operations on another machine, and those that follow one which they used to precede
    shift: float  # of all ends, in ticks


class _Position(NamedTuple):
    solution: np.ndarray
    values: np.ndarray
    distance: Distance
    places: np.ndarray  # [operation]: its rank by the time of its end
    displaced: np.ndarray  # the operations that count as changes


Step = Callable[[np.ndarray, np.ndarray], None]  # edits the machines and the keys of the operations


class Nearest:
    def __init__(
        self, problem: Problem, old: OldPlan, ticks_per_minute: int, rng: np.random.Generator
    ) -> None:
        self._problem, self._data, self._old, self._rng = problem, problem.data, old, rng
        self._old_ends, self._ranks = old.ends * ticks_per_minute, np.zeros(self._data.operations, np.int64)
        self._ranks[old.in_order] = np.arange(len(old.in_order))
        self._is_restorable = self._data.options_of(old.machines) >= 0
        self._restorable, self._new = np.flatnonzero(self._is_restorable), np.flatnonzero(~old.is_known)

    def _positions(self, solutions: np.ndarray, values: np.ndarray) -> list[_Position]:
        count, found = self._data.operations, []
        all_ends, sequences = self._problem.ends(solutions), operations_in_order(np, solutions[:, count:])
        for solution, own_values, ends, sequence in zip(solutions, values, all_ends, sequences, strict=True):
            by_time = sequence[ends[sequence].argsort(kind="stable")]
            stays = solution[:count] == self._old.machines
            queues = by_time[stays[by_time]]
            queues = queues[solution[queues].argsort(kind="stable")]
            is_overtaken = np.diff(self._old.machines[queues] * count + self._ranks[queues]) < 0
            displaced = np.r_[np.flatnonzero(self._is_restorable & ~stays), queues[1:][is_overtaken]]
            shift = float(np.abs(ends - self._old_ends)[self._old.is_known].sum())
            found.append(
                _Position(solution, own_values, Distance(len(displaced), shift), by_time.argsort(), displaced)
            )
        return found

    def distances(self, solutions: np.ndarray) -> list[Distance]:
        return [position.distance for position in self._positions(solutions, self._problem.values(solutions))]

    def _reorder(self, operations: np.ndarray, _: np.ndarray, keys: np.ndarray) -> None:
        """They take the places that they have now in their old order."""
        keys[operations[self._ranks[operations].argsort()]] = np.sort(keys[operations])

    def _restore(self, operations: np.ndarray, machines: np.ndarray, keys: np.ndarray) -> None:
        machines[operations] = self._old.machines[operations]
        self._reorder(operations, machines, keys)

    def _put_back(self, operations: np.ndarray, side: int, machines: np.ndarray, keys: np.ndarray) -> None:
        """Each goes to its old machine: behind its old predecessor there, or on side -1 before its old successor."""
        is_there = machines == self._old.machines
        for v in operations.tolist():
            machines[v] = k = self._old.machines[v]
            others = np.flatnonzero(is_there & (machines == k) & (side * self._ranks < side * self._ranks[v]))
            if len(others):
                keys[v] = keys[others[(side * self._ranks[others]).argmax()]] + side / 2

    @staticmethod
    def _shift(
        operations: np.ndarray,
        others: np.ndarray | None,
        places: float,
        machines: np.ndarray,
        keys: np.ndarray,
    ) -> None:
        keys[operations] += places
        if others is not None:
            machines[operations] = others

    def _window(self, at: _Position, v: int) -> np.ndarray:
        """The operations that are near this one, now or in the old plan."""
        reach = log_uniform(self._rng, 1, 2 * self._data.operations, 2)
        places = at.places if self._rng.integers(2) else self._ranks
        offsets = places[self._restorable] - places[v]
        return self._restorable[(-reach[0] <= offsets) & (offsets <= reach[1])]

    def _make_room(self, side: int) -> Step:
        """The rest of a new job goes earlier or later, and perhaps to other machines."""
        rng, data, v = self._rng, self._data, self._rng.choice(self._new)
        rest = np.arange(v, data.firsts[data.job_of[v] + 1])
        others = random_machines(rng, data, rest) if rng.integers(2) else None
        return partial(self._shift, rest, others, side * log_uniform(rng, 1, data.operations + 1, 1)[0])

    def _draw(self, at: _Position) -> Step:
        rng, data = self._rng, self._data
        starts = (
            at.displaced if len(at.displaced) and rng.random() > NEAREST.sideways_chance else self._restorable
        )
        v, side = starts[rng.integers(len(starts))], 1 - 2 * int(rng.integers(2))
        kinds = "span", "machines", "operation", "job", "new job"
        kind = kinds[rng.integers(len(kinds) - (not len(self._new)))]
        if kind == "new job":
            return self._make_room(side)
        if kind == "operation":
            return partial(self._put_back, np.array([v]), side)
        if kind == "job":
            job = np.arange(*data.firsts[data.job_of[v] + np.arange(2)])
            return partial(self._put_back, job[self._is_restorable[job]], side)
        window = self._window(at, v)
        if kind == "machines":
            own = self._old.machines[window]
            window = window[(own == at.solution[v]) | (own == self._old.machines[v])]
        # After a breakdown the old machines are no good, and the old order may still be.
        return partial(self._restore if rng.integers(2) else self._reorder, window)

    def _try(self, at: _Position, steps: list[Step], limit: np.ndarray) -> list[tuple[_Position, Step]]:
        """Where those steps lead that keep within the limit and go no further off, the nearest first."""
        machines = np.tile(at.solution[: self._data.operations], (len(steps), 1))
        keys = np.tile(at.places.astype(np.float64), (len(steps), 1))
        for step, *row in zip(steps, machines, keys, strict=True):
            step(*row)
        solutions = mended(self._data, from_keys(self._data, machines, keys))
        values = self._problem.values(solutions)
        kept = np.flatnonzero((values <= limit).all(axis=1))
        if not len(kept):
            return []
        pairs = zip(self._positions(solutions[kept], values[kept]), (steps[row] for row in kept), strict=True)
        return sorted(
            (pair for pair in pairs if pair[0].distance <= at.distance), key=lambda pair: pair[0].distance
        )

    def approach(self, solution: np.ndarray, may_go_on: Callable[[int], bool]) -> np.ndarray:
        """The nearest that it finds of those at least as good. `may_go_on` hears how many were tried so far."""
        (at,) = self._positions(solution[None], self._problem.values(solution[None]))
        limit = at.values
        size = int(np.clip(NEAREST.batch_operations // self._data.operations, *NEAREST.batch))
        tried, last_gain, patience = 0, 0, NEAREST.patience * len(self._restorable)
        while any(at.distance) and tried - last_gain < patience and may_go_on(tried):
            before, found = at.distance, self._try(at, [self._draw(at) for _ in range(size)], limit)
            at, tried = found[0][0] if found else at, tried + size
            for step in (step for position, step in found[1:] if position.distance < before):
                at = next((position for position, _ in self._try(at, [step], limit)), at)
            last_gain = tried if at.distance < before else last_gain
        return at.solution
