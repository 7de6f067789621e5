"""The bi-objective genetic algorithm of Mousavi and Shahnazari-Shahrezaei (2023). Numbers are its steps."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..operators.crossover import one_point
from ..operators.mutation import random_orders, rips, swap
from ..operators.rules import constructive_orders
from ..operators.selection import least, proportional
from ..operators.variation import MUTATIONS
from ..operators.weights import first_and_rest
from ..run.algorithm import OrderAlgorithm, State
from ..run.best import best_candidates
from ..run.context import Run
from ..run.large_shops import swap_neighbourhood
from ..run.parameters import choice, count, real

LEAST_COST = 1e-9  # so that a weighted sum of zero has a fitness
RIPS_GENES = 2_000_000  # of the perturbed orders whose moves are drawn at once


@dataclass(frozen=True)
class Boga(OrderAlgorithm):
    objectives = ("makespan", "total_tardiness")
    generations = 80

    population: int = count(100, least=2)
    crossover_rate: float = real(0.7)
    neighbourhood_rate: float = real(0.15)
    mutation_rate: float = real(0.1)  # reproduction takes the rest
    weight: float = real(0.5)  # of the first objective
    initial: str = choice("rules", "random")
    neighbourhood: str = choice(*MUTATIONS, "all-swaps")
    rips_every: int = count(80, least=1)  # generations; it also follows the last one

    def start(self, run: Run) -> State:
        if self.crossover_rate + self.neighbourhood_rate + self.mutation_rate > 1 + 1e-9:
            raise InputError(
                "crossover_rate, neighbourhood_rate and mutation_rate must not add up to more than 1."
            )
        orders = random_orders(run.rng, self.population, run.jobs)  # 2
        if self.initial == "rules":
            built = constructive_orders(run.data, self.population)
            orders[-len(built) :] = built
        orders = run.warm_start.seeded(orders)
        return {"orders": orders, "values": run.evaluate(orders)}  # 3

    def step(self, run: Run, state: State) -> State:
        rng, orders, values = run.rng, state["orders"], state["values"]
        shares = np.cumsum([self.crossover_rate, self.mutation_rate, self.neighbourhood_rate])
        crossed, mutated, nearby = np.diff(np.rint(shares * len(orders)).astype(int), prepend=0)
        weights = first_and_rest(self.weight, values.shape[1])
        cost = values @ weights  # 4
        chosen = proportional(rng, 1 / np.maximum(cost, LEAST_COST), (crossed, 2))  # 5, 6
        mutants = swap(rng, orders[rng.integers(len(orders), size=mutated)])  # 9
        children = np.concatenate([one_point(rng, orders[chosen]), mutants])  # 8
        their_values = run.evaluate(children)

        elite = np.concatenate([orders, children])[least(np.r_[cost, their_values @ weights], 1)]  # 10
        neighbours, near_values = self._neighbours(run, elite, weights, nearby)
        copied = least(cost, len(orders) - len(children) - len(neighbours))  # 7

        done = run.meter.generations + 1
        if done % self.rips_every == 0 or done == run.meter.budget.generations:  # 13
            _perturb_archive(run)
        return {  # 11
            "orders": np.concatenate([orders[copied], children, neighbours]),
            "values": np.concatenate([values[copied], their_values, near_values]),
        }

    def _neighbours(
        self, run: Run, elite: np.ndarray, weights: np.ndarray, number: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """So many orders one move away from the elite, and their values."""
        if self.neighbourhood == "all-swaps" and run.jobs > 1 and number:
            return best_candidates(
                run.evaluator, swap_neighbourhood(run, elite, adjacent=False), weights, number
            )
        neighbours = MUTATIONS.get(self.neighbourhood, swap)(run.rng, elite.repeat(number, axis=0))
        return neighbours, run.evaluate(neighbours)


def _perturb_archive(run: Run) -> None:
    members = run.encoding.chromosomes(run.archive.solutions)
    for some in np.array_split(members, min(len(members), 1 + members.size * run.jobs // RIPS_GENES)):
        for perturbed in rips(run.rng, some):
            run.evaluate(perturbed)
