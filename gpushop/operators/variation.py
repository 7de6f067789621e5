"""First populations and offspring for any encoding, so that an algorithm need not know the kind of shop."""

import numpy as np

from ..shops.shop import Shop
from . import strings
from .crossover import one_point, order_crossover, two_point
from .mutation import invert, random_orders, shift, swap

CROSSOVERS = {"two-point": two_point, "order": order_crossover, "one-point": one_point}
MUTATIONS = {"shift": shift, "inversion": invert, "swap": swap}


def random_population(rng: np.random.Generator, shop: Shop, count: int) -> np.ndarray:
    if shop._encoding == "orders":
        return random_orders(rng, count, len(shop.job_names))
    return strings.random_solutions(rng, shop._data, count)


def offspring(
    rng: np.random.Generator,
    shop: Shop,
    parents: np.ndarray,
    crossover_rate: float,
    mutation_rate: float,
    crossover: str = "two-point",
    mutation: str = "shift",
) -> np.ndarray:
    """A child for each pair: the first parent, crossed and then mutated by chance. Strings have their own operators."""
    children, of_orders = parents[:, 0].copy(), shop._encoding == "orders"
    crossing, mutating = (
        (rng.random(len(parents)) < rate).nonzero()[0] for rate in (crossover_rate, mutation_rate)
    )
    if of_orders:
        children[crossing] = CROSSOVERS[crossover](rng, parents[crossing])
        children[mutating] = MUTATIONS[mutation](rng, children[mutating])
    else:
        children[crossing] = strings.cross(rng, shop._data, parents[crossing])[: len(crossing)]
        children[mutating] = strings.mutate(rng, shop._data, children[mutating])
    return children
