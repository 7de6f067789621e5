"""Evaluation within a run: it counts against the budget, and feeds the archive. Values are in ticks."""

from collections.abc import Iterator

import numpy as np

from gpushop_kernels.model.interface import Filtered

from ..evaluation.batches import Batch, Population
from ..evaluation.problem import Problem
from ..pareto.archive import Archive
from .slicer import Chunk, Slicer


class CountedEvaluator:
    def __init__(self, problem: Problem, slicer: Slicer, archive: Archive) -> None:
        self.problem = problem
        self.offers_all = True  # if not, the algorithm feeds the archive itself
        self._slicer, self._archive = slicer, archive

    def with_decoder(self, decoder: int) -> "CountedEvaluator":
        return CountedEvaluator(self.problem.variant(decoder=decoder), self._slicer, self._archive)

    def population(self, chromosomes: np.ndarray) -> np.ndarray:
        """[chromosome, objective]"""
        if len(self.problem.objectives) > 2:
            parts = [values[:, 0] for _, values in self.stream(Population(chromosomes))]
        else:  # the host needs these values anyway, and its binary search costs less than a launch of the filter
            parts = []
            for items, kernels, values in self._slicer.chunks(self.problem, Population(chromosomes)):
                parts.append(kernels.download(values)[:, 0])
                if self.offers_all:
                    self.offer(chromosomes[items], parts[-1])
        return parts[0] if len(parts) == 1 else np.concatenate([self._archive.values[:0], *parts])

    def stream(self, batch: Batch) -> Iterator[tuple[slice, np.ndarray]]:
        """All values of a batch, a chunk of items at a time."""
        for chunk, _ in self.filtered(batch):
            yield chunk.items, chunk.kernels.download(chunk.values)

    def explore(self, batch: Batch) -> None:
        """Evaluate a batch for the archive alone."""
        for _ in self.filtered(batch):
            pass

    def filtered(self, batch: Batch, weights: np.ndarray | None = None) -> Iterator[tuple[Chunk, Filtered]]:
        """Chunks, with each item's best candidate. The items are split evenly among the rows of integer weights."""
        zeros = np.zeros((1, len(self.problem.objectives)), np.int64)
        weights = zeros if weights is None else weights
        for chunk in self._slicer.chunks(self.problem, batch):
            groups = np.arange(chunk.items.start, chunk.items.stop) // (batch.items // len(weights))
            front = self._archive.values if self.offers_all else zeros  # which cover every candidate
            filtered = chunk.kernels.filter_values(chunk.values, weights[groups], front)
            if len(filtered.uncovered):
                self._offer_uncovered(batch, chunk.items.start, filtered)
            yield chunk, filtered

    def offer(self, chromosomes: np.ndarray, values: np.ndarray) -> None:
        self._archive.offer(values, chromosomes.__getitem__, self.problem.decoder)

    def keep(self, chromosomes: np.ndarray) -> None:
        """Offer a few chromosomes that are counted already, even if the time is up."""
        if len(chromosomes):
            self.offer(chromosomes, self.problem.values(chromosomes))

    def _offer_uncovered(self, batch: Batch, first: int, filtered: Filtered) -> None:
        items, columns = np.divmod(filtered.uncovered, batch.width)
        self._archive.offer(
            filtered.uncovered_values,
            lambda rows: batch.candidates(first + items[rows], columns[rows]),
            self.problem.decoder,
        )
