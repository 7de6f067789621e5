"""The sub-population genetic algorithm, and its form with mined genes (Chang, Chen and Liu 2007).

Arrays are [sub-population, member, ...], so all sub-populations advance in one batch.
"""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..operators.mining import cast_votes, fabricate, mined_order
from ..operators.mutation import random_orders
from ..operators.selection import tournament
from ..operators.weights import random_weights
from ..run.algorithm import OrderAlgorithm, State
from ..run.context import Run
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
        if objectives == 2:
            weights = np.linspace([0, 1], [1, 0], 2 * groups + 1)[1::2]
        orders = run.warm_start.seeded(random_orders(run.rng, self.population, run.jobs))
        values = run.evaluate(orders).reshape(groups, -1, objectives)
        return {"orders": orders.reshape(groups, -1, run.jobs), "values": values, "weights": weights}

    def step(self, run: Run, state: State) -> State:
        archive, orders, values = run.archive, state["orders"], state["values"]
        (groups, size, n), rows = orders.shape, np.arange(len(orders))[:, None]
        low = archive.values.min(axis=0)
        weights = state["weights"] / np.maximum(values.T.reshape(len(low), -1).max(axis=1) - low, 1)

        def costs(points: np.ndarray) -> np.ndarray:
            return ((points - low) @ weights[:, :, None])[..., 0]

        elite, worst = (weights @ archive.values.T).argmin(axis=1), (rows[:, 0], costs(values).argmax(axis=1))
        orders[worst], values[worst] = run.elites(elite)
        cost = costs(values)
        parents = orders[rows, tournament(run.rng, cost, 2 * size)].reshape(groups, size, 2, n)
        self._mine(run, state, cost, parents)
        children = run.variation.offspring(
            run.rng, parents.reshape(-1, 2, n), self.crossover_rate, self.mutation_rate
        )
        their_values, children = (
            run.evaluate(children).reshape(values.shape),
            children.reshape(orders.shape),
        )
        if run.meter.generations >= self.converge_after:
            stay = costs(their_values) > cost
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
        values, (groups, size, n) = state["values"], state["orders"].shape
        if "votes" not in state:
            state["votes"] = np.zeros((groups, n, n), np.float32)
        power = 1 - cost.clip(0, 1)
        if self.mining == "mgs":  # one vote for each member that its sub-population does not dominate
            gaps = values[:, :, None] - values[:, None]
            power = ~((gaps.min(axis=3) >= 0) & (gaps.max(axis=3) > 0)).any(axis=2)
        cast_votes(state["votes"], state["orders"], power)
        if (run.meter.generations + 1) % self.interval == 0:
            for group, votes in enumerate(state["votes"]):
                share = min(size, (self.artificial + groups - 1 - group) // groups)
                mined = mined_order(votes, self.threshold if self.mining == "tmgs" else 0)
                parents[group, :share, 0] = fabricate(run.rng, mined, share)
            state["votes"][:] = 0
