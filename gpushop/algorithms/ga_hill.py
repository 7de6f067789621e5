"""The genetic algorithm with hill climbing of Motaghedi-larijani, Sabri-laghaie and Heydari (2010).

First one population for each objective, all in one batch, finds the ideal point. Then a new
population minimises the global criterion.
"""

from dataclasses import dataclass

import numpy as np

from ..operators import flexible
from ..operators.selection import tournament
from ..pareto.compromise import global_criterion
from ..run.algorithm import Algorithm, State
from ..run.context import Run
from ..run.parameters import choice, count, real, switch
from ..shops.flexible_encoding import FlexibleEncoding


@dataclass(frozen=True)
class GaHill(Algorithm):
    objectives = ("makespan", "max_workload", "total_workload")
    encoding = FlexibleEncoding
    generations = 600

    population: int = count(200, least=2)
    crossover_rate: float = real(0.9)
    mutation_rate: float = real(0.1)
    hill_climbing: bool = switch(True)
    p: str = choice("1", "2", "inf")
    ideal_generations: int = count(100)  # at most a quarter of a budget of generations

    def start(self, run: Run) -> State:
        return self._new_populations(run, len(run.objectives))

    def _new_populations(self, run: Run, groups: int) -> State:
        solutions = run.warm_start.seeded(run.variation.random(run.rng, groups * self.population))
        return {"solutions": solutions, "values": run.evaluate(solutions)}

    def step(self, run: Run, state: State) -> State:
        if run.meter.generations == min(self.ideal_generations, (run.meter.budget.generations or 2**62) // 4):
            state = self._new_populations(run, 1) | {"ideal": run.archive.values.min(axis=0)}
        rng, size, solutions, values = run.rng, self.population, state["solutions"], state["values"]
        if "ideal" in state:
            state["ideal"] = np.minimum(state["ideal"], values.min(axis=0))
            cost = global_criterion(values, state["ideal"], float(self.p))[None]
        else:
            cost = values.reshape(-1, size, values.shape[1]).diagonal(axis1=0, axis2=2).T
        offsets, pairs = size * np.arange(len(cost)), (size + 1) // 2
        parents = solutions[(tournament(rng, cost, 2 * pairs) + offsets[:, None]).reshape(-1, 2)]
        crossed = flexible.cross(rng, run.data, parents).reshape(2, len(parents), -1).swapaxes(0, 1)
        twins = np.where(rng.random((len(parents), 1, 1)) < self.crossover_rate, crossed, parents)
        children: np.ndarray = twins.reshape(len(cost), 2 * pairs, -1)[:, :size].reshape(solutions.shape)
        mutating = rng.random(len(children)) < self.mutation_rate
        children[mutating] = flexible.invert_operations(rng, children[mutating])
        children = run.variation.mended(children)
        children[offsets] = solutions[offsets + cost.argmin(axis=1)]  # the best survives
        values = run.evaluate(children)
        if self.hill_climbing and "makespan" in run.objectives:
            column = run.objectives.index("makespan")
            climbers = np.arange(size) + (0 if "ideal" in state else offsets[column])
            self._climb(run, children, values, climbers, column)
        return state | {"solutions": children, "values": values}

    def _climb(
        self, run: Run, solutions: np.ndarray, values: np.ndarray, rows: np.ndarray, column: int
    ) -> None:
        """Steepest descent of the makespan, in place, by swaps in the machines' orders."""
        while len(rows):
            neighbours, owner = flexible.critical_swaps(
                run.data, solutions[rows], run.problem.ends(solutions[rows])
            )
            their_values = run.evaluate(neighbours)
            order = np.lexsort((their_values[:, column], owner))
            best = order[np.unique(owner[order], return_index=True)[1]]
            best = best[their_values[best, column] < values[rows[owner[best]], column]]
            rows = rows[owner[best]]
            solutions[rows], values[rows] = neighbours[best], their_values[best]
