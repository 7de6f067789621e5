"""What an algorithm is given: the problem, and the parts of one run, wired together."""

from typing import Any

import numpy as np

from gpushop_kernels.shared.compilation import Watch

from ..evaluation.problem import Problem
from ..operators.variation import variation_of
from ..pareto.archive import Archive
from ..shops.interface import encoding_of, lower_bound
from ..shops.objectives import scales
from .budget import Budget
from .evaluator import CountedEvaluator
from .meter import Meter
from .monitor import Callback, Monitor
from .slicer import Slicer
from .warm_start import WarmStart


class Run:
    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        seed: int,
        compilation: Watch,
        callback: Callback | None = None,
    ) -> None:
        self.problem, self.shop, self.data = problem, problem.shop, problem.data
        self.objectives, self.jobs = problem.objectives, problem.data.jobs
        self.encoding, self.variation = encoding_of(self.shop), variation_of(self.shop)
        self.rng = np.random.default_rng(seed)
        self.archive = Archive(len(self.objectives), self.encoding.solution_length)
        self.meter = Meter(budget, compilation)
        self.monitor = Monitor(self.meter, self.archive, scales(self.shop, self.objectives), callback)
        self.slicer = Slicer(self.meter, self.monitor)
        self.evaluator = CountedEvaluator(problem, self.slicer, self.archive)
        self.warm_start = WarmStart(self.encoding, self.archive)
        self.derived: dict[
            str, Any
        ] = {}  # what an algorithm works out from the problem alone, and need not save

    @property
    def lower_bound(self) -> int:
        return lower_bound(self.shop)

    def evaluate(self, chromosomes: np.ndarray) -> np.ndarray:
        """[chromosome, objective], in ticks. The evaluator has the other kinds of batch."""
        return self.evaluator.population(chromosomes)

    def elites(self, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Members of the archive as chromosomes, and their values under this run's decoder."""
        chromosomes = self.encoding.chromosomes(self.archive.solutions[members])
        if (self.archive.decoders[members] != self.problem.decoder).any():
            return chromosomes, self.evaluate(chromosomes)
        return chromosomes, self.archive.values[members]
