"""The default solver for flexible job shops: a memetic search around tabu runs.

A population breeds for the makespan, with the total workload as a guide (after Ding et al. 2019).
For other objectives, searches start from members of the front and aim just beyond them.
"""

from dataclasses import dataclass

import numpy as np

from ...evaluation.batches import Population
from ...operators import strings
from ...operators.selection import distinct_pairs
from ...shops.objectives import NEED_DUE_DATES, WORKLOADS
from ..base import State
from ..search import Search
from .aims import aim
from .default import DefaultSolver, Method
from .tabu import Aims, run_tabus

STARTS, POPULATION = 64, 8


@dataclass(frozen=True)
class FlexibleSearch(DefaultSolver):
    def start(self, search: Search) -> State:
        starts = strings.constructed(search.rng, search.pricer.data, STARTS)
        starts = search.seeded(starts[::-1])[::-1]  # the first has the least workload, and stays
        search.evaluate(starts)
        return {"spent": np.zeros(3), "starts": starts, "members": starts[:0]}

    def step(self, search: Search, state: State) -> State:
        names = set(search.pricer.objectives)
        methods: list[tuple[Method, float]] = [
            (self._breed, 0.6 * ("makespan" in names)),
            (self._hunt, float(names != {"makespan"})),
            (self._mutate, 0.5 * bool(names - {"makespan", "max_tardiness", *WORKLOADS})),
        ]
        self.take_turn(search, state, methods)
        return state

    def _moves(self, search: Search, count: int, fraction: float) -> int:
        return int(max(30, search.turn(fraction) / count / search.pricer.data.move_cells()))

    def _fitness(self, search: Search, solutions: np.ndarray) -> np.ndarray:
        """The makespan, and a part of the mean workload: of two equal schedules, the one with more room."""
        makespan, total = search.pricer.variant(("makespan", "total_workload")).values(solutions).T
        return makespan + 0.3 * total / search.pricer.data.machines

    def _breed(self, search: Search, state: State) -> None:
        rng, data, count, members = (
            search.rng,
            search.pricer.data,
            self.count(search, serial=True),
            state["members"],
        )
        size = max(POPULATION, count)
        if len(members) < size:
            ranked = state["starts"][np.argsort(self._fitness(search, state["starts"]), kind="stable")]
            children = ranked[(len(members) + np.arange(count)) % STARTS]
        else:
            children = strings.blend(rng, data, members[distinct_pairs(rng, size, count)])
        makespan = search.archive.values[:, search.pricer.objectives.index("makespan")].min()
        ones, pull = np.ones(count), np.exp(rng.uniform(np.log(0.5), np.log(8), count))
        caps = ones * (makespan - 1)
        aims = Aims(np.zeros((count, data.jobs)), caps, ones, 0 * ones, 0.3 * ones, pull / data.machines)
        children = run_tabus(search, children, aims, self._moves(search, count, 0.08), samples=2)
        state["members"] = self._survivors(search, np.concatenate([children, members]), size)

    def _survivors(self, search: Search, solutions: np.ndarray, size: int) -> np.ndarray:
        """The fittest, but one that is close to a fitter one only if there is room."""
        data = search.pricer.data
        solutions = solutions[np.argsort(self._fitness(search, solutions), kind="stable")]
        if len(solutions) > 64:  # so many searches at once are diverse by themselves
            return solutions[:size]
        starts, ends = strings.timing(data, solutions)
        machines = solutions[:, : data.operations]
        apart = (machines[:, None] != machines) | (starts[:, None] > ends) | (ends[:, None] < starts)
        close = np.tril(apart.mean(axis=2) < 0.1, -1).any(axis=1)
        return solutions[np.argsort(close, kind="stable")[:size]]

    def _hunt(self, search: Search, state: State) -> None:
        """Hold the length and the largest workload near a member's, and lower the total workload."""
        rng, data, archive, names = (
            search.rng,
            search.pricer.data,
            search.archive,
            set(search.pricer.objectives),
        )
        count = 4 * self.count(search, serial=True)
        members, _ = aim(rng, archive.values, count)
        members = np.where(rng.random(count) < 0.6, rng.integers(len(archive), size=count), members)
        solutions = archive.solutions[members]
        starts, ends = strings.timing(data, solutions)
        completions, loads = ends[:, data.firsts[1:] - 1], np.zeros((count, data.machines), np.int64)
        np.add.at(loads, (np.arange(count)[:, None], solutions[:, : data.operations]), ends - starts)

        def near(values: np.ndarray) -> np.ndarray:
            """Mostly a little below, by a tick or a share."""
            step = np.ceil(np.maximum(values, 1) * rng.exponential(0.03, values.shape))
            return values + step * rng.choice([-1, 0, 1], values.shape, p=[0.45, 0.35, 0.2])

        deadlines = np.full(completions.shape, np.inf)
        if "makespan" in names:
            deadlines = np.minimum(deadlines, near(completions.max(axis=1, keepdims=True)))
        if names & {"max_tardiness", "max_earliness_tardiness"}:
            deadlines = np.minimum(
                deadlines, data.due + near((completions - data.due).max(axis=1, keepdims=True).clip(0))
            )
        if sums := names - {"makespan", "max_tardiness", *WORKLOADS}:
            # Pull a few jobs forward, and leave the others some slack.
            floor = data.due if sums <= set(NEED_DUE_DATES) else data.release
            pulled = rng.random(completions.shape) < rng.uniform(0, 0.5, (count, 1))
            slack = rng.exponential(data.shortest.mean() / 2, (count, 1))
            wanted = np.where(
                pulled,
                completions - rng.exponential(2 * data.shortest.mean(), pulled.shape),
                completions + slack,
            )
            deadlines = np.minimum(deadlines, np.maximum(wanted, floor))
        timed, ones = bool(names - set(WORKLOADS)), np.ones(count)
        pull = np.exp(rng.uniform(np.log(0.15), np.log(3), count))
        workload = pull if "total_workload" in names else pull / data.machines
        overload = ones * ("max_workload" in names)
        aims = Aims(
            deadlines,
            near(loads.max(axis=1)),
            0.02 * ones * timed,
            ones * timed,
            overload,
            workload,
        )
        run_tabus(search, solutions, aims, self._moves(search, count, 0.008), samples=24)

    def _mutate(self, search: Search, state: State) -> None:
        """Sums over the jobs are no longest paths: descend on them by sampling whole schedules."""
        rng, data, archive = search.rng, search.pricer.data, search.archive
        members, weights = aim(rng, archive.values, 2 * self.count(search, serial=True))
        solutions, until, samples = archive.solutions[members], search.cells + search.turn(0.02), 48
        while search.cells <= until:
            mutants = strings.mutate(rng, data, solutions.repeat(samples, axis=0))
            solutions, _ = search.best(Population(mutants), weights)
            search.cells += 3_000_000 + 50 * mutants.size  # the host's part
