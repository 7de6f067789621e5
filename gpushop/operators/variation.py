"""First populations and offspring for any encoding, so that an algorithm need not know the kind of shop."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended

from ..shops.interface import data_of, encoding_of
from ..shops.shop import Shop
from . import flexible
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
        children = parents[:, 0].copy()
        crossing = (rng.random(len(parents)) < crossover_rate).nonzero()[0]
        mutating = (rng.random(len(parents)) < mutation_rate).nonzero()[0]
        children[crossing] = self.cross(rng, parents[crossing], crossover)
        children[mutating] = self.mutate(rng, children[mutating], mutation)
        return self.mended(children)


class JobOrderVariation(Variation):
    def random(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return random_orders(rng, count, self.data.jobs)

    def cross(self, rng: np.random.Generator, parents: np.ndarray, name: str) -> np.ndarray:
        return CROSSOVERS[name](rng, parents)

    def mutate(self, rng: np.random.Generator, chromosomes: np.ndarray, name: str) -> np.ndarray:
        return MUTATIONS[name](rng, chromosomes)


class FlexibleVariation(Variation):
    def random(self, rng: np.random.Generator, count: int) -> np.ndarray:
        return self.mended(flexible.random_solutions(rng, self.data, count))

    def cross(self, rng: np.random.Generator, parents: np.ndarray, name: str) -> np.ndarray:
        return flexible.cross(rng, self.data, parents)[: len(parents)]

    def mutate(self, rng: np.random.Generator, chromosomes: np.ndarray, name: str) -> np.ndarray:
        return flexible.mutate(rng, self.data, chromosomes)

    def mended(self, chromosomes: np.ndarray) -> np.ndarray:
        return mended(self.data, chromosomes)


def variation_of(shop: Shop) -> Variation:
    operators = JobOrderVariation if encoding_of(shop).is_job_order else FlexibleVariation
    return operators(data_of(shop))
