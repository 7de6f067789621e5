"""Evaluation within a run: it counts against the budget, and feeds the archive. Values are in ticks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gpushop_kernels.model.calls import Call, Candidates, Sieve, Sifted

from ..evaluation.batches import Batch, Population
from ..evaluation.problem import Problem
from ..pareto.archive import Archive
from ..shops.interface import encoding_of
from .first_value import are_kernels_slow_to_start, without_kernels
from .slicer import Slicer


class CountedEvaluator:
    def __init__(self, problem: Problem, slicer: Slicer, archive: Archive) -> None:
        self.problem = problem
        self.offers_all = True  # if not, the algorithm feeds the archive itself
        self._slicer, self._archive = slicer, archive

    def with_decoder(self, decoder: int) -> "CountedEvaluator":
        return CountedEvaluator(self.problem.variant(decoder=decoder), self._slicer, self._archive)

    def population(self, chromosomes: np.ndarray) -> np.ndarray:
        """[chromosome, objective]"""
        if not len(self._archive) and len(chromosomes) and are_kernels_slow_to_start(self.problem):
            self.offer_first(chromosomes[0])
        if len(self.problem.objectives) > 2:
            parts = [values[:, 0] for _, values in self.stream(Population(chromosomes))]
        else:  # the host needs these values anyway, and its binary search costs less than the filter
            parts = []
            for items, values in self._slicer.values(self.problem, Population(chromosomes)):
                parts.append(values)
                if self.offers_all:
                    self.offer(chromosomes[items], values)
        return parts[0] if len(parts) == 1 else np.concatenate([self._archive.values[:0], *parts])

    def stream(self, batch: Batch) -> Iterator[tuple[slice, np.ndarray]]:
        """[item, candidate, objective], a chunk of items at a time."""
        for items, values in self.listed(batch):
            yield items, values.reshape(-1, batch.width, values.shape[1])

    def listed(self, batch: Batch) -> Iterator[tuple[slice, np.ndarray]]:
        """[candidate, objective], likewise. It suits items of unequal width too; `Batch.places` tells them apart."""
        if not self.offers_all:
            yield from self._slicer.values(self.problem, batch)
            return
        for items, sifted in self._sifted(batch, keeps_all=True):
            assert sifted.values is not None
            yield items, sifted.values

    def explore(self, batch: Batch) -> None:
        """Evaluate a batch for the archive alone."""
        for _ in self._sifted(batch):
            pass

    def contenders(self, batch: Batch, weights: np.ndarray, best: int) -> Iterator[Candidates]:
        """Among them are the `best` of each group. The items are split evenly among the rows of integer weights."""
        for items, sifted in self._sifted(batch, weights, best):
            yield sifted.contenders._replace(indices=items.start * batch.width + sifted.contenders.indices)

    def _sifted(
        self, batch: Batch, weights: np.ndarray | None = None, best: int = 0, keeps_all: bool = False
    ) -> Iterator[tuple[slice, Sifted]]:
        zeros = np.zeros((1, len(self.problem.objectives)), np.int64)
        by_group = zeros if weights is None else weights
        size = batch.items // len(by_group)

        def sift(kernels: Any, call: Call, items: slice) -> Sifted:
            front = self._archive.values if self.offers_all else zeros  # which cover every candidate
            groups = by_group[items.start // size : (items.stop - 1) // size + 1]
            return kernels.sift(call, Sieve(front, groups, size, items.start % size, best, keeps_all))

        for items, sifted in self._slicer.chunks(self.problem, batch, sift):
            if len(sifted.uncovered.indices):
                self._offer_uncovered(batch, items.start, sifted.uncovered)
            yield items, sifted

    def offer(self, chromosomes: np.ndarray, values: np.ndarray) -> None:
        self._archive.offer(values, chromosomes.__getitem__, self.problem.decoder)

    def keep(self, chromosomes: np.ndarray) -> None:
        """Offer a few chromosomes that are counted already, even if the time is just up."""
        if len(chromosomes):
            with self._slicer.overtime():
                self.offer(chromosomes, self.problem.values(chromosomes))

    def offer_first(self, chromosome: np.ndarray) -> None:
        """Ahead of its batch and uncounted, so that the run can end from now on."""
        if are_kernels_slow_to_start(self.problem):
            solution, values = without_kernels(self.problem, chromosome)
            rows, decoders = encoding_of(self.problem.shop).unpack(solution[None])
            self._archive.offer(values[None], rows.__getitem__, decoders.item())
        else:
            self.keep(chromosome[None])

    def _offer_uncovered(self, batch: Batch, first: int, uncovered: Candidates) -> None:
        items, columns = np.divmod(uncovered.indices, batch.width)
        self._archive.offer(
            uncovered.values,
            lambda rows: batch.candidates(first + items[rows], columns[rows]),
            self.problem.decoder,
        )
