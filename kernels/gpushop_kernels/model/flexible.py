"""A flexible job shop as the kernels see it, with a real plant's rules, and the rules of its decoder.

A solution is a row of two parts, each with an entry for every operation. The machine assignment has
the machine of each operation, job by job. The operation sequence lists jobs: the i-th mention of a job
is its i-th operation. It must list a job after its parts, and a machine's pinned operations before its others.

The decoder takes the operations in that sequence, each behind the others on its machine:
- It is ready once its machine and a unit of each of its tools are free.
- It arrives at the end of its job's previous operation plus the lag; a first one at the job's release
  date, or at the end of a part plus the lag if that is later.
- Its setup begins once it is ready and, unless setups are anticipatory, has arrived. Processing begins
  at the first working moment after both the setup and the arrival. Both pause over breaks.
- It holds its tools from the start of its setup, which is as late as that start of processing allows. Of the units
  that are free by then, it takes the last to fall free; of equals, the first.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .objectives import JOB_QUANTITIES, SETUP_TIME, WORKLOAD
from .polling import poll, polled
from .ragged import Ragged
from .shop import ShopData

NEVER = 1 << 60
# The columns of the tables of rules. Those named FIRST_ point into `lists` or `breaks`; the next row's ends them.
FAMILY, LAG, FIRST_NEED, PIN = range(4)  # PIN is the place among its machine's pinned operations, or -1
FIRST_PART, FIRST_ASSEMBLY = range(2)  # the jobs that it waits for, and those that wait for it
SETUP_TABLE, MOUNTED, FIRST_BREAK, PINS, FIRST_SLOT = range(5)  # a machine has a slot for each of its options
BREAK_START, BREAK_END = range(2)


def fenced_breaks(breaks: Ragged) -> tuple[np.ndarray, np.ndarray]:
    """[break, 2], with each machine's between (-1, -1) and (NEVER, NEVER); and [machine + 1], the row of its first."""
    machines = len(breaks.lengths)
    firsts = breaks.starts + 2 * np.arange(machines + 1) + 1
    table = np.full((len(breaks.values) + 2 * machines, 2), NEVER)
    table[firsts[:-1] - 1] = -1
    table[np.arange(len(breaks.values)) + 2 * breaks.owners + 1] = breaks.values
    return table, firsts


class FlexibleTables(NamedTuple):
    firsts: Array  # [job + 1]: the job's first operation
    job_of: Array  # [operation]
    option_starts: Array  # [operation + 1]
    option_machines: Array  # [option], ascending within an operation
    option_times: Array
    release: Array
    due: Array
    weights: Array
    terms: Array
    operation_rules: Array  # [operation + 1, column]
    job_rules: Array  # [job + 1, column]
    machine_rules: Array  # [machine + 1, column]
    lists: Array  # needs, parts and assemblies. The needs come first, so they index the holds of a schedule
    units: Array  # [tool + 1]: the tool's first unit
    setups: Array  # [table, previous, next]; all zeros without setups
    breaks: Array  # as `fenced_breaks` has them
    waits: int  # 1 if a setup waits for its job
    is_plain: int  # 1 if routes and release dates are its only rules

    def converted(self, convert: Callable[[Array], Array]) -> "FlexibleTables":
        return FlexibleTables._make(part if isinstance(part, int) else convert(part) for part in self)


@dataclass(frozen=True)
class FlexibleCosts:
    """A model of the work, in cells. It is the same on all hardware, so that seeded runs are too."""

    per_gene: int = 12  # in the decoder, which is scalar
    per_operation: int = 100  # in a tabu move, for heads and tails
    per_option: int = 20  # for trying other machines
    per_move: int = 3000  # for the control
    per_dispatch: int = 1200  # of an operation, for its queues and the tournament of the machines
    per_look: int = 100  # at an operation in a queue
    looks: int = 1 << 23  # that one dispatching rule takes at most, unless that leaves too few for a choice
    least_scan: int = 64


COSTS = FlexibleCosts()


@dataclass(frozen=True, eq=False)
class Rules:
    """A shop without one of these has it empty."""

    families: np.ndarray  # [operation]
    setup_tables: np.ndarray  # [machine]: machines with equal setups share a table
    mounted: np.ndarray  # [machine]: the row of its table that holds its first setups
    breaks: Ragged  # [machine]: rows of start and end, sorted and apart
    lags: np.ndarray  # [operation]
    parts: Ragged  # [job]: those it waits for
    tools: np.ndarray  # [tool]: its units
    needs: Ragged  # [operation]: tools
    pins: Ragged  # [machine]: operations, which have no other option
    # [operation]: for one that a pinned operation waits for, a machine whose own do not wait for it; else -1.
    safe_machines: np.ndarray

    @classmethod
    def none(cls, jobs: int, operations: int, machines: int) -> "Rules":
        return cls(
            families=np.zeros(operations, np.int64),
            setup_tables=np.zeros(machines, np.int64),
            mounted=np.zeros(machines, np.int64),
            breaks=Ragged(np.zeros(machines + 1, np.int64), np.zeros((0, 2), np.int64)),
            lags=np.zeros(operations, np.int64),
            parts=Ragged.empty(jobs),
            tools=np.zeros(0, np.int64),
            needs=Ragged.empty(operations),
            pins=Ragged.empty(machines),
            safe_machines=np.full(operations, -1),
        )

    @cached_property
    def assembly_levels(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Pairs of assembly and part, in groups by the assembly's depth: those of the final products first."""
        starts, parts, assemblies = self.parts.starts.tolist(), self.parts.values.tolist(), self.parts.owners
        waiting = np.bincount(self.parts.values, minlength=len(starts) - 1).tolist()  # assemblies of each job
        depths, reached = [0] * len(waiting), [job for job, count in enumerate(waiting) if not count]
        for job in polled(reached):  # it grows, in the order of depth
            for part in parts[starts[job] : starts[job + 1]]:
                waiting[part] -= 1
                if not waiting[part]:
                    depths[part] = depths[job] + 1
                    reached.append(part)
        levels = Ragged.grouped(np.array(depths)[assemblies], np.arange(len(parts)), max(depths))
        rows = map(levels.row, range(max(depths)))
        return [(assemblies[pairs], self.parts.values[pairs]) for pairs in polled(rows)]

    @property
    def restrict_sequences(self) -> bool:
        """Whether some operation sequences are no solutions."""
        return bool(len(self.parts.values) or len(self.pins.values))


@dataclass(frozen=True, eq=False)
class FlexibleData(ShopData):
    """`times` is [option]. `setups` is [table, previous family, next family], with a last row for first setups."""

    folder = "flexible"
    quantities = JOB_QUANTITIES | {SETUP_TIME, WORKLOAD}

    firsts: np.ndarray = field(kw_only=True)
    options: Ragged = field(kw_only=True)  # [operation]: machines, ascending
    rules: Rules = field(kw_only=True)

    @property
    def operations(self) -> int:
        return len(self.options.starts) - 1

    @property
    def machines(self) -> int:
        return len(self.rules.mounted)

    @property
    def shape(self) -> tuple[int, int]:
        return self.operations, self.machines

    @property
    def cells(self) -> int:
        return COSTS.per_gene

    @property
    def first_cells(self) -> int:
        """The kernels read its setups where they lie."""
        return 0

    @property
    def array_steps(self) -> int:
        return self.operations

    @property
    def is_flexible(self) -> bool:
        """Whether any operation has a choice of machines."""
        return len(self.times) > self.operations

    @cached_property
    def is_plain(self) -> bool:
        """Whether routes and release dates are its only rules, so that heads and tails describe a schedule."""
        rules = self.rules
        has_lists = len(rules.breaks.values) or len(rules.needs.values) or rules.restrict_sequences
        return self.setups is None and not has_lists and not rules.lags.any()

    @cached_property
    def setups_may_start_late(self) -> bool:
        """Whether a setup may start later than it could: to end as its job arrives, or after a break."""
        return self.anticipatory or bool(len(self.rules.breaks.values))

    @cached_property
    def job_of(self) -> np.ndarray:
        return np.repeat(np.arange(self.jobs), np.diff(self.firsts))

    @cached_property
    def horizon(self) -> int:
        """All operations one after another, each with its longest setup and its lag, around all breaks."""
        longest = np.maximum.reduceat(self.times, self.options.starts[:-1]) + self.rules.lags
        if self.setups is not None:
            longest = longest + self.setups.max(axis=(0, 1))[self.rules.families]
        return int(self.release.max()) + sum(longest.tolist()) + int(self.rules.breaks.values.max(initial=0))

    @cached_property
    def shortest(self) -> np.ndarray:
        """[operation]: its least time."""
        return np.minimum.reduceat(self.times, self.options.starts[:-1])

    @cached_property
    def option_keys(self) -> np.ndarray:
        """[option]: operation times machines plus machine, which ascends."""
        return self.options.owners * self.machines + self.options.values

    def options_of(self, assignments: np.ndarray) -> np.ndarray:
        """The options of machine assignments [..., operation]; -1 where the machine cannot do the operation."""
        known = (assignments >= 0) & (assignments < self.machines)
        keys = np.arange(self.operations) * self.machines + assignments.astype(np.int64)
        options = np.searchsorted(self.option_keys[:-1], keys)
        return np.where(known & (self.option_keys[options] == keys), options, -1)

    @cached_property
    def tables(self) -> FlexibleTables:
        rules = self.rules
        assemblies = Ragged.grouped(rules.parts.values, rules.parts.owners, self.jobs)
        first_part = len(rules.needs.values)
        first_assembly = first_part + len(rules.parts.values)
        pins = np.full(self.operations + 1, -1)
        pins[rules.pins.values] = np.arange(len(rules.pins.values)) - rules.pins.starts[rules.pins.owners]
        breaks, first_breaks = fenced_breaks(rules.breaks)
        slots = np.r_[0, np.bincount(self.options.values, minlength=self.machines).cumsum()]
        poll()
        arrays = {
            "firsts": self.firsts,
            "job_of": self.job_of,
            "option_starts": self.options.starts,
            "option_machines": self.options.values,
            "option_times": self.times,
            "release": self.release,
            "due": self.due,
            "weights": self.weights,
            "terms": self.terms,
            "operation_rules": np.c_[
                np.r_[rules.families, 0], np.r_[rules.lags, 0], rules.needs.starts, pins
            ],
            "job_rules": np.c_[first_part + rules.parts.starts, first_assembly + assemblies.starts],
            "machine_rules": np.c_[
                np.r_[rules.setup_tables, 0],
                np.r_[rules.mounted, 0],
                first_breaks,
                np.r_[rules.pins.lengths, 0],
                slots,
            ],
            # It has a last entry, since CUDA takes no empty array.
            "lists": np.r_[rules.needs.values, rules.parts.values, assemblies.values, 0],
            "units": np.r_[0, rules.tools.cumsum()],
            "setups": np.zeros((1, 1, 1)) if self.setups is None else self.setups,
            "breaks": breaks,
        }
        plain = {name: np.require(array, np.int64, ["C", "W"]) for name, array in arrays.items()}
        return FlexibleTables(**plain, waits=int(not self.anticipatory), is_plain=int(self.is_plain))

    @property
    def scan(self) -> int:
        """How far a dispatching rule looks into a queue: all the way, unless the shop is huge."""
        return max(COSTS.least_scan, COSTS.looks // self.operations)

    @property
    def dispatch_cells(self) -> int:
        """Roughly the work of one dispatching rule. A queue holds its share of the jobs that are left."""
        queue = self.jobs * len(self.times) // (self.operations * self.machines) // 2 + 1
        return self.operations * (COSTS.per_dispatch + COSTS.per_look * min(queue, self.scan))

    def move_cells(self, reach: int = 0) -> int:
        """Roughly the work of one tabu move."""
        return COSTS.per_operation * self.operations + COSTS.per_option * len(self.times) + COSTS.per_move
