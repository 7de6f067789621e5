"""The hybrid Taguchi-based genetic algorithm of Yang, Chou and Chang (2013). Numerals are its steps."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gpushop_kernels.array.orders import crossed

from ..errors import InputError
from ..evaluation.batches import Batch, Trials
from ..operators.chunks import in_chunks
from ..operators.mutation import random_orders, shift
from ..operators.orthogonal import two_level_array
from ..operators.selection import distinct_pairs, least, roulette
from ..operators.taguchi import best_levels, signal_to_noise
from ..operators.weights import fuzzy_weights, random_weights, weighted_sum
from ..run.algorithm import OrderAlgorithm, State
from ..run.best import best_candidates
from ..run.context import Run
from ..run.large_shops import population_size, random_population, swap_neighbourhood, taguchi_factors
from ..run.parameters import choice, count, real

FULL_NEIGHBOURHOOD_JOBS = 100  # beyond this, `auto` swaps only adjacent jobs


@dataclass(frozen=True)
class Htga(OrderAlgorithm):
    objectives = ("makespan", "max_tardiness")
    generations = 3000

    population: int | None = count(None, least=2)  # twice the jobs
    crossover_rate: float = real(0.9)
    mutation_rate: float = real(0.3)
    elites: int = count(3)
    weights: str = choice("fuzzy", "random")
    neighbourhood: str = choice("auto", "full", "adjacent")
    archive: str = choice("all", "survivors")
    survival_weights: str = choice("generation", "chromosome")  # step VIII draws a weight vector for each

    def start(self, run: Run) -> State:
        size = self.population or max(population_size(run, 2 * run.jobs, 2 * run.jobs), self.elites + 2)
        if size <= self.elites:
            raise InputError(
                f"The population ({size}) must be larger than the number of elites ({self.elites})."
            )
        orders = random_population(run, size)  # II
        return {"orders": orders, "values": run.evaluate(orders)}

    def step(self, run: Run, state: State) -> State:
        rng, size = run.rng, len(state["orders"])
        run.evaluator.offers_all = self.archive == "all"
        fitness = -weighted_sum(state["values"], self._weights(rng, state["values"]))  # III
        orders = state["orders"][roulette(rng, fitness, size - self.elites)]  # IV

        crossing = rng.random(len(orders)) < self.crossover_rate  # V
        orders[crossing] = self._cross(run, orders[distinct_pairs(rng, len(orders), int(crossing.sum()))])
        mutating = rng.random(len(orders)) < self.mutation_rate  # VI
        orders[mutating] = in_chunks(partial(shift, rng), orders[mutating])

        archive = run.archive  # VII
        elites = rng.choice(len(archive), self.elites, replace=len(archive) < self.elites)
        orders = np.concatenate([orders, run.encoding.chromosomes(archive.solutions[elites])])
        survive = (
            self._best_by_own_weights
            if self.survival_weights == "chromosome"
            else self._best_by_shared_weights
        )
        orders, values = survive(run, orders, run.evaluate(orders))  # VIII
        if not run.evaluator.offers_all:  # IX
            run.evaluator.offer(orders, values)
        return {"orders": orders, "values": values}

    def _weights(self, rng: np.random.Generator, values: np.ndarray) -> np.ndarray:
        return fuzzy_weights(values) if self.weights == "fuzzy" else random_weights(rng, values.shape)

    def _cross(self, run: Run, parents: np.ndarray) -> np.ndarray:
        """One offspring a pair, with each factor at the level that did best in the pair's trials.

        In a large shop, consecutive positions share a factor.
        """
        factors = taguchi_factors(run)
        levels, factor_of = two_level_array(factors), np.arange(run.jobs) * factors // run.jobs
        columns = random_orders(run.rng, len(parents), run.jobs)
        offspring = np.empty_like(columns)
        for pairs, values in run.evaluator.stream(Trials(parents, columns, levels[factor_of])):
            ratios = signal_to_noise(weighted_sum(values, self._weights(run.rng, values)))
            best = best_levels(ratios, levels).take(factor_of, axis=1)
            offspring[pairs] = crossed(np, parents[pairs], columns[pairs], best)
        return offspring

    def _neighbourhood(self, run: Run, orders: np.ndarray) -> Batch:
        small = self.neighbourhood == "auto" and orders.shape[1] <= FULL_NEIGHBOURHOOD_JOBS
        return swap_neighbourhood(run, orders, adjacent=not small and self.neighbourhood != "full")

    def _best_by_shared_weights(
        self, run: Run, orders: np.ndarray, values: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The best of the orders and all their neighbours, under one random weight vector."""
        size, direction = len(orders), random_weights(run.rng, values.shape[1:])
        if run.jobs > 1:
            neighbours, their_values = best_candidates(
                run.evaluator, self._neighbourhood(run, orders), direction, size
            )
            orders, values = np.concatenate([orders, neighbours]), np.concatenate([values, their_values])
        survivors = least(weighted_sum(values, direction), size)
        return orders[survivors], values[survivors]

    def _best_by_own_weights(
        self, run: Run, orders: np.ndarray, values: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same, with each order and each neighbour under a random weight vector of its own."""
        size, cost = len(orders), weighted_sum(values, random_weights(run.rng, values.shape))
        if run.jobs == 1:
            return orders, values
        batch = self._neighbourhood(run, orders)
        for items, their_values in run.evaluator.listed(batch):
            their_cost = weighted_sum(their_values, random_weights(run.rng, their_values.shape))
            best = least(their_cost, size)
            neighbours = batch.candidates(*batch.places(items, best))
            cost = np.concatenate([cost, their_cost[best]])
            survivors = least(cost, size)
            orders = np.concatenate([orders, neighbours])[survivors]
            values, cost = np.concatenate([values, their_values[best]])[survivors], cost[survivors]
        return orders, values
