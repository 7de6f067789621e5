"""Finds rules of a plant that leave no schedule, and names them."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from ..errors import InputError
from .routes import Routes

NAMED_LINKS = 12  # of a circle; a message with more helps nobody


def _listed(links: list[str]) -> str:
    shown = links if len(links) <= NAMED_LINKS else [*links[: NAMED_LINKS - 1], "...", links[-1]]
    return ", which waits for ".join(shown)


class Contradictions:
    def __init__(self, routes: Routes, job_names: Sequence[str], machine_names: Sequence[str]) -> None:
        self._routes, self._job_names, self._machine_names = routes, job_names, machine_names

    def _job(self, job: int) -> str:
        return f"job {self._job_names[job]} (jobs[{job}])"

    def _operation(self, v: int) -> str:
        job = self._job_of(v)
        step = v - self._routes.firsts[job]
        return f"operation {step + 1} of job {self._job_names[job]} (jobs[{job}][{step}])"

    def _job_of(self, v: int) -> int:
        return int(np.searchsorted(self._routes.firsts, v, side="right")) - 1

    def check_assembly(self, parts: Ragged) -> None:
        try:
            TopologicalSorter({job: own for job, own in enumerate(parts.tolist()) if own}).prepare()
        except CycleError as error:
            first, *others = map(self._job, reversed(error.args[1]))
            raise InputError(f"after has a circle: {first} waits for {_listed(others)}.") from None

    def check_tools(self, tools: np.ndarray, needs: Ragged) -> None:
        for need in np.flatnonzero(tools[needs.values] == 0)[:1]:
            tool = needs.values[need]
            raise InputError(
                f"needs gives {self._operation(needs.owners[need])} tool {tool}, but tools[{tool}] is 0."
            )

    def check_pins(self, pins: Ragged, parts: Ragged) -> np.ndarray:
        """Returns the safe machines of `Rules`."""
        machine_of: dict[int, int] = {}
        for k, v in zip(pins.owners.tolist(), pins.values.tolist(), strict=True):
            if v in machine_of:
                raise InputError(f"pinned[{machine_of[v]}] and pinned[{k}] list {self._operation(v)} twice.")
            if k not in self._routes.options.row(v):
                raise InputError(
                    f"pinned[{k}] lists {self._operation(v)}, which machine {self._machine_names[k]} cannot do."
                )
            machine_of[v] = k
        return self._run_pinned(pins, parts, machine_of)

    def _before(self, v: int, parts: Ragged) -> list[int]:
        """The operations that its job waits for."""
        job, firsts = self._job_of(v), self._routes.firsts
        return [v - 1] if v > firsts[job] else (firsts[parts.row(job) + 1] - 1).tolist()

    def _run_pinned(self, pins: Ragged, parts: Ragged, machine_of: dict[int, int]) -> np.ndarray:
        """Run the pinned operations and all that they wait for, each as soon as it can. That never does harm."""
        before, unseen = dict[int, list[int]](), list(machine_of)
        while unseen:
            if (v := unseen.pop()) not in before:
                before[v] = self._before(v, parts)
                unseen += before[v]
        queues = [row[::-1] for row in pins.tolist()]
        safe, left = np.full(len(self._routes.options.starts) - 1, -1), dict.fromkeys(sorted(before))
        while left:
            count = len(left)
            for v in list(left):
                if any(u in left for u in before[v]):
                    continue
                if v not in machine_of:
                    safe[v] = next((k for k in self._routes.options.row(v).tolist() if not queues[k]), -1)
                    if safe[v] >= 0:
                        del left[v]
                elif queues[machine_of[v]][-1] == v:
                    del left[queues[machine_of[v]].pop()]
            if len(left) == count:
                raise self._deadlock(left, before, queues, machine_of)
        return safe

    def _deadlock(
        self,
        left: dict[int, None],
        before: dict[int, list[int]],
        queues: list[list[int]],
        machine_of: dict[int, int],
    ) -> InputError:
        links, v = dict[int, str](), next(queue[-1] for queue in queues if queue)
        while v not in links:
            pin = f", pinned to machine {self._machine_names[machine_of[v]]}" if v in machine_of else ""
            links[v] = self._operation(v) + pin
            machine = machine_of.get(v, self._routes.options.row(v)[0])
            unfinished = [u for u in before[v] if u in left]
            v = unfinished[0] if unfinished else queues[machine][-1]
        first, *others = [*list(links.values())[list(links).index(v) :], self._operation(v)]
        return InputError(f"pinned contradicts the routes or after: {first} waits for {_listed(others)}.")
