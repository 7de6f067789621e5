"""The genetic algorithm with hill climbing of Motaghedi-larijani, Sabri-laghaie and Heydari (2010).

First one population for each objective, all in one batch, finds the ideal point. Then a new
population minimises the global criterion.

The paper names no selection, and never mutates a machine. So a machine assignment that leaves the
population is lost for good, and a child competes only with the parent that it resembles.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gpushop_kernels.array.dominance import uncovered
from gpushop_kernels.model.polling import polled

from ..operators import flexible
from ..operators.chunks import chunks, in_chunks
from ..pareto.compromise import global_criterion
from ..run.algorithm import Algorithm, State
from ..run.context import Run
from ..run.large_shops import population_size, random_population
from ..run.parameters import choice, count, real, switch
from ..shops.flexible_encoding import FlexibleEncoding

IDEAL_SHARE = 0.25  # of a budget of generations at most, so that most of a short run seeks the compromise
WORKLOADS = {"max_workload", "total_workload"}  # which depend on the machine assignment alone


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
    ideal_generations: int = count(100)  # within IDEAL_SHARE

    def start(self, run: Run) -> State:
        groups = len(run.objectives)
        return _new_populations(
            run, groups * population_size(run, self.population, GaHill.population, groups)
        )

    def step(self, run: Run, state: State) -> State:
        if "ideal" not in state and run.meter.generations >= self._ideal_generations(run):
            state = _new_populations(run, _size(state)) | {"ideal": run.archive.values.min(axis=0)}
        solutions, values = state["solutions"], state["values"]
        pairs = _random_pairs(run.rng, len(solutions), _size(state))
        children, rivals = in_chunks(partial(self._breed, run), solutions[pairs]), pairs.ravel()
        their_values = run.evaluate(children)
        if self.hill_climbing and "makespan" in run.objectives:
            times = in_chunks(partial(flexible.processing_times, run.data), children)
            climbers = self._climbers(
                run, state, their_values, _least_makespans(run, children, times), rivals
            )
            _climb(run, children, times, their_values, climbers)
        wins = self._is_no_worse(run, state, their_values, rivals)
        solutions[rivals[wins]], values[rivals[wins]] = children[wins], their_values[wins]
        return state

    def _ideal_generations(self, run: Run) -> int:
        budget = run.meter.budget.generations
        return min(self.ideal_generations, int(IDEAL_SHARE * budget)) if budget else self.ideal_generations

    def _breed(self, run: Run, parents: np.ndarray) -> np.ndarray:
        """A child for each parent of [pair, 2, gene], in one list."""
        twins = parents.copy()
        crossing = run.rng.random(len(parents)) < self.crossover_rate
        twins[crossing] = _cross(run, parents[crossing])
        children = twins.reshape(-1, twins.shape[2])
        mutating = run.rng.random(len(children)) < self.mutation_rate
        children[mutating] = flexible.invert_operations(run.rng, children[mutating])
        return run.variation.mended(children)

    def _is_no_worse(self, run: Run, state: State, values: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        """Whether each point is as good as its rival, by what the rival's population minimises."""
        both = np.concatenate([values, state["values"][rivals]])
        if "ideal" in state:
            state["ideal"] = run.archive.values.min(axis=0)  # the search may have improved on it
            cost = global_criterion(both, state["ideal"], float(self.p))
        else:
            cost = both[np.arange(len(both)), np.tile(rivals // _size(state), 2)]
        return cost[: len(values)] <= cost[len(values) :]

    def _climbers(
        self, run: Run, state: State, values: np.ndarray, least: np.ndarray, rivals: np.ndarray
    ) -> np.ndarray:
        """The children whose makespan counts, less those that no climb can get into the population or the front."""
        column = run.objectives.index("makespan")
        climbing = np.full(len(values), True) if "ideal" in state else rivals // _size(state) == column
        if set(run.objectives) - {"makespan"} <= WORKLOADS:
            at_best = values.copy()
            at_best[:, column] = least
            climbing &= least < values[:, column]
            climbing &= self._is_no_worse(run, state, at_best, rivals) | uncovered(
                np, at_best, run.archive.values
            )
        return np.flatnonzero(climbing)


def _new_populations(run: Run, members: int) -> State:
    solutions = random_population(run, members)
    return {"solutions": solutions, "values": run.evaluate(solutions)}


def _size(state: State) -> int:
    """Of one population."""
    members, objectives = state["values"].shape
    return members if "ideal" in state else members // objectives


def _random_pairs(rng: np.random.Generator, members: int, size: int) -> np.ndarray:
    """[pair, 2]: each member once, with another of its population. Of an odd number, one sits out."""
    shuffled = rng.permuted(np.arange(members).reshape(-1, size), axis=1)
    return shuffled[:, : size // 2 * 2].reshape(-1, 2)


def _least_makespans(run: Run, solutions: np.ndarray, times: np.ndarray) -> np.ndarray:
    parts = polled(chunks(len(solutions), max(solutions.shape[1], run.data.machines)))
    return np.concatenate(
        [flexible.least_makespans(run.data, solutions[part], times[part]) for part in parts]
    )


def _cross(run: Run, parents: np.ndarray) -> np.ndarray:
    """[pair, 2, gene]. A parent's child has the machines more like its own, and some of its jobs in place."""
    twins = np.stack(np.split(flexible.cross(run.rng, run.data, parents), 2), axis=1)
    machines = slice(run.data.operations)
    differences = (twins[:, :1, machines] != parents[:, :, machines]).sum(axis=2)
    is_crosswise = differences[:, 1] < differences[:, 0]
    twins[is_crosswise, :, machines] = twins[is_crosswise, ::-1, machines]
    return twins


def _climb(run: Run, solutions: np.ndarray, times: np.ndarray, values: np.ndarray, rows: np.ndarray) -> None:
    """Steepest descent of the makespan, in place, by swaps in the machines' orders."""
    column = run.objectives.index("makespan")
    while len(rows):
        before = values[rows, column]
        for chunk in chunks(len(rows), solutions.shape[1]):
            some = rows[chunk]
            ends = run.problem.ends(solutions[some])
            for neighbours, owner in flexible.critical_swaps(run.data, solutions[some], times[some], ends):
                their_values = run.evaluate(neighbours)
                order = np.lexsort((their_values[:, column], owner))
                best = order[np.unique(owner[order], return_index=True)[1]]
                best = best[their_values[best, column] < values[some[owner[best]], column]]
                solutions[some[owner[best]]], values[some[owner[best]]] = neighbours[best], their_values[best]
        rows = rows[values[rows, column] < before]
