"""The checked settings of a run. They hold no back end, so they can travel to another machine."""

import secrets
from dataclasses import asdict
from typing import Any

import numpy as np

from ..errors import whole_number
from ..evaluation.problem import Problem
from ..pareto.dominance import front_indices
from ..shops.feasibility import measure
from ..shops.interface import decoder_for, encoding_of, fingerprint
from ..shops.objectives import resolve, scales
from ..shops.shop import Shop
from ..shops.ticks import from_ticks
from .algorithm import Algorithm
from .budget import DEFAULT_SECONDS, Budget
from .start_files import starting_solutions

# In starting solutions, which the shop's own decoder gets through in a tenth of a second.
MEASURED_GENES = 1 << 14


class RunSettings:
    def __init__(
        self, shop: Shop, objectives: Any, name: str, algorithm: Algorithm, budget: Budget, seed: int | None
    ) -> None:
        self.shop, self.algorithm_name, self.algorithm = shop, name, algorithm
        self.objectives = resolve(
            shop, algorithm.default_objectives(shop) if objectives is None else objectives
        )
        self.decoder = decoder_for(shop, getattr(algorithm, "dispatch", "fifo"))
        own = Budget(DEFAULT_SECONDS, algorithm.generations, algorithm.evaluations)
        self.budget = own if budget == Budget() else budget
        self.seed = secrets.randbits(32) if seed is None else whole_number("The seed", seed, 0)
        self.starts: tuple[np.ndarray, np.ndarray] | None = None  # solutions, and their values in ticks
        self.start_front: list[list[float]] | None = None

    def identity(self) -> dict[str, Any]:
        """All that decides the result under a work budget, but for the starting solutions."""
        return {
            "shop": fingerprint(self.shop),
            "objectives": self.objectives,
            "algorithm": self.algorithm_name,
            "params": asdict(self.algorithm),
            "seed": self.seed,
            "budget": asdict(self.budget),
        }

    def in_units(self, ticks: np.ndarray) -> np.ndarray:
        return from_ticks(ticks, scales(self.shop, self.objectives))

    def _values(self, solutions: np.ndarray, backend: str) -> np.ndarray:
        """Where they are many or long, the kernels take those that are chromosomes."""
        encoding, values = encoding_of(self.shop), np.empty((len(solutions), len(self.objectives)), np.int64)
        rows, decoders = encoding.unpack(solutions)
        by_kernels = (decoders == 0) & (solutions.size > MEASURED_GENES)
        if by_kernels.any():
            problem = Problem(self.shop, self.objectives, backend, None)
            values[by_kernels] = problem.values(encoding.chromosomes(rows[by_kernels]))
        for row in np.flatnonzero(~by_kernels):
            values[row] = measure(self.shop, encoding.schedule(solutions[row]), self.objectives)
        return values

    def start_from(self, source: Any, backend: str = "auto") -> None:
        solutions = starting_solutions(self.shop, source)
        values = self._values(solutions, backend)
        self.starts = solutions, values
        self.start_front = self.in_units(values[front_indices(values)]).tolist()
