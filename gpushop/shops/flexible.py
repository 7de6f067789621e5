"""The flexible job shop with a real plant's rules, and the classic job shop as its special case."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.ragged import Ragged

from .contradictions import Contradictions
from .flexible_bound import lower_bound
from .flexible_data import flexible_data
from .flexible_encoding import FlexibleEncoding
from .plant_check import PlantCheck
from .plant_rules import machines_in, read_rules
from .routes import read_routes
from .shop import Shop, labels
from .ticks import frozen

MAX_HORIZON = 2**44  # scores are weighted sums in 64 bits
RULES = "families", "setups", "mounted", "anticipatory", "breaks", "lags", "after", "tools", "needs", "pinned"
# Up to these sizes a plain shop's fingerprint is of its dense table, as in files of format version 1.
DENSE_OPERATIONS, DENSE_TABLE = 65_000, 50_000_000


class FlexibleJobShop(Shop):
    """Each job has its own chain of operations, and each operation a choice of machines.

    jobs[job][operation] maps machines to times. A plant's rules are keywords, in any combination:

    - `setups[machine, previous, next]` is over `families[job]` or `families[job][operation]`; without
      those, each job is its own family. A machine's first operation needs none, unless a family is
      `mounted[machine]`. An `anticipatory` setup may run before its job arrives.
    - `breaks[machine]` lists (start, end) spans, over which work and setups pause.
    - `lags[job][operation]` is the clock time that must pass after it.
    - `after[job]` lists the jobs that must end before it arrives.
    - `tools[tool]` counts tools or operators. `needs[job][operation]` lists those of which the operation
      holds one, from the start of its setup to its end.
    - `pinned[machine]` lists (job, operation) pairs that run first on it, in that order.

    The other arguments are those of `FlowShop`. Nested lists read back as copies.

    >>> shop = FlexibleJobShop([[{0: 3, 1: 4}, {1: 2}], [{0: 1}]])
    >>> shop.schedule(machines=[0, 1, 0], operations=[1, 0, 0]).tolist()
    [(1, 0, 0, 0, 1), (0, 0, 0, 1, 4), (0, 1, 1, 4, 6)]
    >>> shop = FlexibleJobShop([[{0: 10}], [{0: 5}]], breaks=[[(10, 20)]])
    >>> shop.schedule([0, 0], [0, 1])[["start", "end"]].tolist()
    [(0, 10), (20, 25)]
    """

    kind = "flexible job shop"

    def __init__(
        self,
        jobs: Sequence[Sequence[Mapping[Any, Any]]],
        due: ArrayLike | None = None,
        release: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        families: Any = None,
        setups: ArrayLike | None = None,
        mounted: Any = None,
        anticipatory: bool = False,
        breaks: Any = None,
        lags: Any = None,
        after: Any = None,
        tools: ArrayLike | None = None,
        needs: Any = None,
        pinned: Any = None,
        name: str = "",
        job_names: Iterable[Any] | None = None,
        machine_names: Iterable[Any] | None = None,
        time_unit: str | None = None,
        start: Any = None,
    ) -> None:
        self._routes = routes = read_routes(jobs)
        listed = None if machine_names is None else list(machine_names)
        spoken_of = machines_in([setups, mounted, breaks, pinned]) if listed is None else len(listed)
        names = labels("machine_names", listed, max(int(routes.options.values.max()) + 1, spoken_of))
        by_machine = {"setups": setups, "mounted": mounted, "breaks": breaks, "pinned": pinned}
        by_job = {"families": families, "lags": lags, "after": after, "tools": tools, "needs": needs}
        self._given = given = read_rules(routes, len(names), by_machine | by_job)
        spans = None if given.breaks is None else given.breaks.values
        amounts = {"times": routes.times, "setups": given.setups, "lags": given.lags, "breaks": spans}
        durations = {key: array for key, array in amounts.items() if array is not None and array.size}
        super().__init__(
            len(routes.firsts) - 1, durations, due, release, weights, name, job_names, names, time_unit, start
        )
        self.setups = None if given.setups is None else self._in_units("setups")
        self.tools = None if given.tools is None else frozen(given.tools)
        self.anticipatory = bool(anticipatory)
        self._safe_machines = self._refuse_contradictions()
        self._require_exact(MAX_HORIZON)

    def _refuse_contradictions(self) -> np.ndarray | None:
        """Returns the safe machines, if there are pinned operations."""
        given, contradictions = self._given, Contradictions(self._routes, self.job_names, self.machine_names)
        parts = Ragged.empty(len(self.job_names)) if given.after is None else given.after
        contradictions.check_assembly(parts)
        if given.needs is not None and given.tools is not None:
            contradictions.check_tools(given.tools, given.needs)
        return None if given.pinned is None else contradictions.check_pins(given.pinned, parts)

    def _by_job(self, of_operations: list[Any]) -> list[list[Any]]:
        return [of_operations[first:stop] for first, stop in pairwise(self._routes.firsts.tolist())]

    @property
    def jobs(self) -> list[list[dict[int, Any]]]:
        options = self._routes.options
        pairs = zip(options.values.tolist(), self._in_units("times").tolist(), strict=True)
        return self._by_job([dict(islice(pairs, count)) for count in options.lengths.tolist()])

    @property
    def times(self) -> np.ndarray:
        """[operation, machine], job after job, with -1 where a machine cannot do it. It is built on first use."""
        return self._dense_times

    @cached_property
    def _dense_times(self) -> np.ndarray:
        return frozen(self._dense(self._in_units("times")))

    def _dense(self, times: np.ndarray) -> np.ndarray:
        options = self._routes.options
        table = np.full((len(options.lengths), len(self.machine_names)), -1, times.dtype)
        table[options.owners, options.values] = times
        return table

    @property
    def families(self) -> list[Any] | None:
        families = self._given.families
        if families is None:
            return None
        return (
            families[self._routes.firsts[:-1]].tolist()
            if self._given.families_by_job
            else self._by_job(families.tolist())
        )

    @property
    def mounted(self) -> list[int | None] | None:
        mounted = self._given.mounted
        return None if mounted is None else [None if family < 0 else family for family in mounted.tolist()]

    @property
    def breaks(self) -> list[list[list[Any]]] | None:
        breaks = self._given.breaks
        if breaks is not None and "breaks" in self._ticks:
            breaks = breaks._replace(values=self._in_units("breaks"))
        return None if breaks is None else breaks.tolist()

    @property
    def lags(self) -> list[list[Any]] | None:
        return None if self._given.lags is None else self._by_job(self._in_units("lags").tolist())

    @property
    def after(self) -> list[list[int]] | None:
        return None if self._given.after is None else self._given.after.tolist()

    @property
    def needs(self) -> list[list[list[int]]] | None:
        return None if self._given.needs is None else self._by_job(self._given.needs.tolist())

    @property
    def pinned(self) -> list[list[list[int]]] | None:
        pins = self._given.pinned
        return None if pins is None else pins._replace(values=np.c_[self._operations()][pins.values]).tolist()

    @cached_property
    def _data(self) -> FlexibleData:
        machines = len(self.machine_names)
        return flexible_data(
            self._routes, machines, self._given, self._ticks, self.anticipatory, self._safe_machines
        )

    @cached_property
    def _encoding(self) -> FlexibleEncoding:
        return FlexibleEncoding(self._data, self._scale)

    @cached_property
    def _check(self) -> PlantCheck:
        return PlantCheck(self._routes, self._given, self._ticks, self.anticipatory)

    def schedule(self, machines: ArrayLike, operations: ArrayLike) -> np.ndarray:
        """The earliest schedule that keeps the order of `operations` on every machine and tool.

        `machines` has the machine of each operation, job after job. `operations` lists jobs, and the
        i-th mention of a job stands for its i-th operation. One that comes before a part of its job,
        or before a pinned operation of its machine, is put off until just after that.
        """
        entry = {"machines": machines, "operations": operations}
        return self._encoding.schedule(self._encoding.from_entry("The solution", entry))

    def _breaks(self) -> Ragged:
        return self._data.rules.breaks

    def _parts(self) -> Ragged:
        return self._data.rules.parts

    def _sizes(self) -> list[str]:
        return [*super()._sizes(), f"{self._data.operations} operations"]

    def _features(self) -> dict[str, Any]:
        rules = self._data.rules
        return super()._features() | {
            "breaks": len(rules.breaks.values),
            "lags": rules.lags.any(),
            "assembly": len(rules.parts.values),
            "tools": len(rules.needs.values),
            "pinned operations": len(rules.pins.values),
        }

    def _default_objectives(self) -> tuple[str, ...]:
        return "makespan", "max_workload", "total_workload"

    def _operations(self) -> tuple[np.ndarray, np.ndarray]:
        jobs = self._data.job_of
        return jobs, np.arange(len(jobs)) - self._routes.firsts[jobs]

    def _first_routes(self, jobs: int) -> list[list[dict[str, Any]]]:
        names = self.machine_names
        return [
            [{names[k]: time for k, time in step.items()} for step in route] for route in self.jobs[:jobs]
        ]

    def _lower_bound(self) -> int:
        return lower_bound(self._data)

    def _arguments(self) -> dict[str, Any]:
        rules = {name: getattr(self, name) for name in RULES}
        return {"jobs": self.jobs} | {
            name: rule for name, rule in rules.items() if rule is not None and rule is not False
        }

    def _numbers(self) -> Iterator[tuple[str, np.ndarray]]:
        data, dates = self._data, [(key, self._ticks[key]) for key in ("due", "release", "weights")]
        if (
            data.is_plain
            and data.operations <= DENSE_OPERATIONS
            and data.operations * data.machines <= DENSE_TABLE
        ):
            yield from [("times", self._dense(data.times)), *dates, ("firsts", data.firsts)]
            return
        yield from dates
        for name, array in data.tables._asdict().items():
            if name != "terms" and not isinstance(array, int):
                yield name, array
