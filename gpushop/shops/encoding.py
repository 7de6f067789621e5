"""How the solutions of a shop are written as rows of uint16, and what schedules they stand for.

A chromosome is what algorithms breed and kernels evaluate. A solution is a chromosome with all else that
fixes its schedule, as a result holds it. An entry is a solution in a result file.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from gpushop_kernels.model.network import Network
from gpushop_kernels.model.shop import ShopData

from .orders import explain, permutation
from .ticks import from_ticks

RULES = ("fifo", "at-rpt", "slack")  # that turn a job order into a hybrid flow shop's schedule
FORMER_DECODER = 1  # the code of the solutions from older files, where an encoding `has_former_decoder`
Entry = dict[str, Any]


class Encoding(ABC):
    is_job_order: ClassVar[bool] = False  # whether a chromosome is a permutation of the jobs
    # Whether a chromosome may stand for another schedule in a result of format version 4 or less, and in a
    # checkpoint of version 2 or less. Solutions from those files are marked, and so keep their schedules.
    has_former_decoder = False

    def __init__(self, length: int, ticks_per_unit: int) -> None:
        self.length = length  # of a chromosome
        self.solution_length = length
        self._scale = ticks_per_unit

    @abstractmethod
    def schedule(self, solution: np.ndarray) -> np.ndarray:
        """Job, operation, machine, start and end of each operation, in the user's units."""

    @abstractmethod
    def network(self, solution: np.ndarray) -> Network:
        """Its machines and sequences, to be followed with other processing times."""

    @abstractmethod
    def check(self, name: str, chromosomes: np.ndarray) -> None:
        """Raise for the first row that is no chromosome, if there is one."""

    @abstractmethod
    def to_entry(self, solution: np.ndarray) -> Entry: ...

    @abstractmethod
    def from_entry(self, name: str, entry: Entry) -> np.ndarray:
        """The checked solution."""

    @abstractmethod
    def renumbered(self, name: str, entry: Entry, jobs: np.ndarray) -> Entry:
        """The entry of a shop whose job j is jobs[j] in this one."""

    @abstractmethod
    def from_job_order(self, order: np.ndarray) -> np.ndarray:
        """The chromosome that takes the jobs in this order."""

    def sequenced(self, name: str, chromosomes: np.ndarray) -> np.ndarray:
        """Checked chromosomes as the kernels take them: with each operation behind those that it waits for."""
        return chromosomes

    def quick_schedule(self, chromosome: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A solution made from the chromosome, and its schedule, in a time that grows only with the operations."""
        return chromosome, self.schedule(chromosome)

    def pack(self, rows: np.ndarray, decoders: np.ndarray) -> np.ndarray:
        """Solutions, from rows of the archive and their decoders."""
        return rows

    def unpack(self, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return solutions, np.zeros(len(solutions), np.int64)

    def chromosomes(self, rows: np.ndarray) -> np.ndarray:
        """Of solutions, or of rows of the archive."""
        return rows[..., : self.length]

    def _table(self, *columns: np.ndarray) -> np.ndarray:
        """A schedule from jobs, operations, machines, and starts and ends in ticks."""
        time = np.int64 if self._scale == 1 else np.float64
        fields = [
            ("job", np.int64),
            ("operation", np.int64),
            ("machine", np.int64),
            ("start", time),
            ("end", time),
        ]
        table = np.empty(len(columns[0]), fields)
        for (field, _), column in zip(fields, columns, strict=True):
            table[field] = from_ticks(column, self._scale) if field in ("start", "end") else column
        return table


class JobOrderEncoding(Encoding):
    is_job_order = True

    def __init__(self, data: ShopData, ticks_per_unit: int) -> None:
        super().__init__(data.jobs, ticks_per_unit)

    def check(self, name: str, chromosomes: np.ndarray) -> None:
        explain(name, chromosomes, self.length)

    def from_job_order(self, order: np.ndarray) -> np.ndarray:
        return order.astype(np.uint16)

    def to_entry(self, solution: np.ndarray) -> Entry:
        return {"sequence": solution.tolist()}

    def from_entry(self, name: str, entry: Entry) -> np.ndarray:
        return permutation(f"{name}.sequence", entry.get("sequence"), self.length)

    def renumbered(self, name: str, entry: Entry, jobs: np.ndarray) -> Entry:
        orders = entry.keys() & {"sequence", "later_stages"}
        return entry | {key: jobs[np.array(entry[key], int)] for key in orders}
