"""First populations and offspring for any encoding, so that an algorithm need not know the kind of shop."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended

from ..shops.interface import data_of, encoding_of
from ..shops.shop import Shop
from . import flexible
from .chunks import in_chunks
from .crossover import one_point, order_crossover, two_point
from .mutation import invert, random_orders, shift, swap

CROSSOVERS = {"two-point": two_point, "order": order_crossover, "one-point": one_point}
MUTATIONS = {"shift": shift, "inversion": invert, "swap": swap}


class Variation(ABC):
    """The operators of one encoding. Only job orders have a choice of them, by `name`."""

    def __init__(self, data: Any) -> None:
        self.data = data

    @abstractmethod
    def random(self, rng: np.random.Generator, count: int) -> np.ndarray: ...

    @abstractmethod
    def cross(self, rng: np.random.Generator, parents: np.ndarray, name: str) -> np.ndarray:
        """A child for each pair."""

    @abstractmethod
    def mutate(self, rng: np.random.Generator, chromosomes: np.ndarray, name: str) -> np.ndarray: ...

    @abstractmethod
    def key_limits(self) -> np.ndarray:
        """For each gene the largest key, which is no less than any value it can have. The least is 0."""

    @abstractmethod
    def from_keys(self, keys: np.ndarray) -> np.ndarray:
        """A chromosome for each row of floats. A row that is one already stands for itself."""

    def mended(self, chromosomes: np.ndarray) -> np.ndarray:
        """Within the shop's rules, which crossover and mutation may break."""
        return chromosomes

    def offspring(
        self,
        rng: np.random.Generator,
        parents: np.ndarray,
        crossover_rate: float,
        mutation_rate: float,
        crossover: str = "two-point",
        mutation: str = "shift",
    ) -> np.ndarray:
        """A child for each pair: the first parent, crossed and then mutated by chance."""

        def breed(pairs: np.ndarray) -> np.ndarray:
            children = pairs[:, 0].copy()
            crossing = (rng.random(len(pairs)) < crossover_rate).nonzero()[0]
            mutating = (rng.random(len(pairs)) < mutation_rate).nonzero()[0]
            children[crossing] = self.cross(rng, pairs[crossing], crossover)
            children[mutating] = self.mutate(rng, children[mutating], mutation)
            return self.mended(children)

        return in_chunks(breed, parents)


class JobOrderVariation(Variation):
    def random(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return random_orders(rng, count, self.data.jobs)

    def cross(self, rng: np.random.Generator, parents: np.ndarray, name: str) -> np.ndarray:
        return CROSSOVERS[name](rng, parents)

    def mutate(self, rng: np.random.Generator, chromosomes: np.ndarray, name: str) -> np.ndarray:
        return MUTATIONS[name](rng, chromosomes)

    def key_limits(self) -> np.ndarray:
        return np.full(self.data.jobs, max(self.data.jobs - 1, 1))

    def from_keys(self, keys: np.ndarray) -> np.ndarray:
        """The jobs in the order of their keys."""
        is_order = (np.sort(keys, axis=1) == np.arange(self.data.jobs)).all(axis=1, keepdims=True)
        return np.where(is_order, keys, keys.argsort(axis=1, kind="stable")).astype(np.uint16)


class FlexibleVariation(Variation):
    def random(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return self.mended(flexible.random_solutions(rng, self.data, count))

    def cross(self, rng: np.random.Generator, parents: np.ndarray, name: str) -> np.ndarray:
        return flexible.cross(rng, self.data, parents)[: len(parents)]

    def mutate(self, rng: np.random.Generator, chromosomes: np.ndarray, name: str) -> np.ndarray:
        return flexible.mutate(rng, self.data, chromosomes)

    def key_limits(self) -> np.ndarray:
        return np.repeat(np.maximum([self.data.machines - 1, self.data.jobs - 1], 1), self.data.operations)

    def from_keys(self, keys: np.ndarray) -> np.ndarray:
        """The options of an operation share the range of its first key. The second keys give the sequence."""
        data, options, (choices, places) = self.data, self.data.options, np.hsplit(keys, 2)
        shares = np.nan_to_num(choices / self.key_limits()[0]).clip(0, 1)
        chosen = np.minimum((shares * options.lengths).astype(int), options.lengths - 1)
        decoded = flexible.from_keys(data, options.values[options.starts[:-1] + chosen], places)
        are_options = (choices % 1 == 0) & (data.options_of(np.nan_to_num(choices)) >= 0)
        is_solution = (are_options & (np.sort(places, axis=1) == data.job_of)).all(axis=1, keepdims=True)
        return self.mended(np.where(is_solution, keys, decoded).astype(np.uint16))

    def mended(self, chromosomes: np.ndarray) -> np.ndarray:
        return mended(self.data, chromosomes)


def variation_of(shop: Shop) -> Variation:
    operators = JobOrderVariation if encoding_of(shop).is_job_order else FlexibleVariation
    return operators(data_of(shop))
