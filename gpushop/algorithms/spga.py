"""The sub-population genetic algorithm, and its form with mined genes (Chang, Chen and Liu 2007).

Arrays are [sub-population, member, ...], so all sub-populations advance in one batch.
"""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..operators.mining import cast_votes, fabricate, grafted, mined_order
from ..operators.selection import tournament
from ..operators.weights import random_weights
from ..run.algorithm import OrderAlgorithm, State
from ..run.context import Run
from ..run.large_shops import random_population, voted_positions
from ..run.parameters import choice, count, real


@dataclass(frozen=True)
class Spga(OrderAlgorithm):
    objectives = ("makespan", "total_tardiness")
    evaluations = 1_000_000

    population: int = count(200, least=2)
    subpopulations: int = count(20, least=1)
    crossover_rate: float = real(0.9)
    mutation_rate: float = real(0.6)
    converge_after: int = count(2500)  # generations; then offspring replace only worse parents

    def start(self, run: Run) -> State:
        groups, objectives = self.subpopulations, len(run.objectives)
        if self.population % groups or self.population < 2 * groups:
            raise InputError(
                f"The population ({self.population}) must split into {groups} equal parts of 2 or more."
            )
        weights = random_weights(run.rng, (groups, objectives))
        if objectives == 2:  # the middles of equal stretches, so that no sub-population ignores an objective
            weights = np.linspace([0, 1], [1, 0], 2 * groups + 1)[1::2]
        orders = random_population(run, self.population)
        values = run.evaluate(orders).reshape(groups, -1, objectives)
        return {"orders": orders.reshape(groups, -1, run.jobs), "values": values, "weights": weights}

    def step(self, run: Run, state: State) -> State:
        orders, values = state["orders"], state["values"]
        (groups, size, n), rows = orders.shape, np.arange(len(orders))
        low = run.archive.values.min(axis=0)
        high = values.T.reshape(len(low), -1).max(axis=1)
        weights = state["weights"] / np.maximum(high - low, 1)

        def cost_of(points: np.ndarray) -> np.ndarray:
            """By each sub-population's weights, on objectives scaled from the best so far to the worst member."""
            return ((points - low) @ weights[:, :, None])[..., 0]

        elite, worst = (weights @ run.archive.values.T).argmin(axis=1), cost_of(values).argmax(axis=1)
        orders[rows, worst], values[rows, worst] = run.elites(elite)
        cost = cost_of(values)
        parents = orders[rows[:, None], tournament(run.rng, cost, 2 * size)].reshape(groups, size, 2, n)
        self._mine(run, state, cost, parents)
        children = run.variation.offspring(
            run.rng, parents.reshape(-1, 2, n), self.crossover_rate, self.mutation_rate
        )
        their_values = run.evaluate(children).reshape(values.shape)
        children = children.reshape(orders.shape)
        if run.meter.generations >= self.converge_after:
            stay = cost_of(their_values) > cost
            children[stay], their_values[stay] = orders[stay], values[stay]
        return state | {"orders": children, "values": their_values}

    def _mine(self, run: Run, state: State, cost: np.ndarray, parents: np.ndarray) -> None:
        """Voting and fabrication, which the plain algorithm lacks."""


@dataclass(frozen=True)
class Mgspga(Spga):
    mining: str = choice("tmgs", "wmgs", "mgs")
    interval: int = count(40, least=1)  # generations between two fabrications
    artificial: int = count(20)  # chromosomes each time, shared among the sub-populations
    threshold: int = count(4)  # positions that tmgs leaves to chance

    def _mine(self, run: Run, state: State, cost: np.ndarray, parents: np.ndarray) -> None:
        if "votes" not in state:
            positions = voted_positions(run, self.subpopulations)
            state["votes"] = np.zeros((self.subpopulations, run.jobs, positions), np.float32)
        cast_votes(state["votes"], state["orders"], self._voting_power(state["values"], cost))
        if (run.meter.generations + 1) % self.interval == 0:
            self._fabricate(run.rng, state["votes"], parents)
            state["votes"][:] = 0

    def _voting_power(self, values: np.ndarray, cost: np.ndarray) -> np.ndarray:
        """Under mgs, one vote for each member that its sub-population does not dominate. Else more for the better."""
        if self.mining != "mgs":
            return 1 - cost.clip(0, 1)
        no_worse, better = True, False
        for column in np.moveaxis(values, -1, 0):
            own, others = column[:, :, None], column[:, None]
            no_worse, better = no_worse & (others <= own), better | (others < own)
        return ~np.logical_and(no_worse, better).any(axis=2)

    def _fabricate(self, rng: np.random.Generator, votes: np.ndarray, parents: np.ndarray) -> None:
        """Put artificial chromosomes into the mating pool, as the first parents of its first pairs."""
        groups, size = parents.shape[:2]
        for group in range(groups):
            share = min(size, (self.artificial + groups - 1 - group) // groups)
            mined = mined_order(votes[group], self.threshold if self.mining == "tmgs" else 0)
            replaced = parents[group, :share, 0]
            is_whole = len(mined) == replaced.shape[1]  # in a large shop, only the first positions have votes
            replaced[:] = fabricate(rng, mined, share) if is_whole else grafted(mined, replaced)
