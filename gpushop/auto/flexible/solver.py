"""Flexible job shops: which methods suit a shop and its objectives.

Tabu search is the best where heads and tails describe both. All else goes to the general methods.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gpushop_kernels.model.objectives import EARLINESS

from ...run.algorithm import State
from ...run.budget import Stop
from ...run.context import Run
from ..general import cooling, dispatching
from ..general.campaigns import offer_campaigns
from ..general.view import GeneralView
from ..solver import DefaultSolver, Method
from . import epsilon_constraint, memetic, sampling, windows
from .construction import constructed, in_waves, on_quickest_machines


@dataclass(frozen=True)
class FlexibleParams:
    starts: int = 64  # greedy solutions, which spread the first front
    # Beyond so many operations, a tabu move costs too much for a population to converge,
    memetic_operations: int = 2000
    epsilon_operations: int = 15_000  # and beyond these even for short searches across the front
    tiny_operations: int = 16  # up to which sampling visits a good share of all schedules
    # From so many options on, the first greedy solution takes too long to wait for, so a quicker one comes first.
    slow_options: int = 20_000
    timed_slow_options: int = 1000  # in a timed run, which may be on a slow back end
    # Shares of the work.
    epsilon_constraint: float = 1  # it moves the whole front
    epsilon_beside_annealing: float = 0.3  # it sees only some of the objectives then
    memetic: float = 0.6  # the makespan's end is the hardest, and its schedules seed the rest
    windows: float = 2  # in a large shop they gain the most
    cooling: float = 1
    across_front: float = 1
    sampling: float = 0.3  # it alone sees every objective exactly, and passes operations of no length


FLEXIBLE = FlexibleParams()


def _view(run: Run) -> GeneralView:
    if "view" not in run.derived:
        run.derived["view"] = GeneralView(run, run.problem)
    return run.derived["view"]


def _suits_memetic(run: Run) -> bool:
    return run.data.is_plain and run.data.operations <= FLEXIBLE.memetic_operations


def _by_epsilon(run: Run) -> list[int]:
    """The columns of the objectives beside the makespan that tabu search takes care of."""
    if not run.data.is_plain or run.data.operations > FLEXIBLE.epsilon_operations:
        return []
    beyond = epsilon_constraint.beyond_paths_and_workloads(run)
    return [
        column
        for column in _view(run).varying
        if run.objectives[column] != "makespan" and run.data.objectives[column] not in beyond
    ]


def _annealed(run: Run) -> list[int]:
    """The columns of the objectives that are left to annealing on the graph."""
    taken = _by_epsilon(run)
    left = [column for column in _view(run).varying if column not in taken]
    if _suits_memetic(run) or (run.data.is_plain and not run.data.is_flexible):
        return [column for column in left if run.objectives[column] != "makespan"]
    return left


def _uses_rules(run: Run) -> bool:
    return bool(_annealed(run)) or not _suits_memetic(run)


@dataclass(frozen=True)
class FlexibleSolver(DefaultSolver):
    def start(self, run: Run) -> State:
        state, view = {"spent": np.zeros(0)}, _view(run)
        if len(run.data.times) >= (
            FLEXIBLE.timed_slow_options if run.meter.is_timed else FLEXIBLE.slow_options
        ):
            run.evaluate(in_waves(run.data))
        if _suits_memetic(run) or _by_epsilon(run):
            starts = constructed(run.rng, run.data, FLEXIBLE.starts)
            starts = run.warm_start.seeded(starts[::-1])[::-1]  # the first has the least workload, and stays
            run.evaluate(starts)
            state |= {"starts": starts, "members": starts[:0]}
        if _uses_rules(run):
            dispatching.start(view, state)
            offer_campaigns(view)
            if view.data.is_flexible:
                run.evaluate(on_quickest_machines(run.data, run.archive.solutions[0]))
        return state

    def step(self, run: Run, state: State) -> State:
        if not _view(run).varying:
            raise Stop("proved")
        is_brief = not _annealed(run) or bool(_by_epsilon(run))
        if _uses_rules(run) and dispatching.is_worthwhile(_view(run), state, is_brief):
            dispatching.take_turn(_view(run), state)
            self.stop_at_bound(run)
        else:
            self.give_turn(run, state, self._methods(run))
        return state

    def _methods(self, run: Run) -> list[Method]:
        """Their order is that of the work spent in a checkpoint."""
        varying, annealed = _view(run).varying, _annealed(run)
        shares = dict.fromkeys(["memetic", "epsilon", "sampling", "cooling", "front", "windows"], 0.0)
        if "makespan" in run.objectives and run.objectives.index("makespan") not in annealed:
            shares |= {"memetic": FLEXIBLE.memetic} if _suits_memetic(run) else {"windows": FLEXIBLE.windows}
        if _by_epsilon(run):
            sees_only_some = bool(epsilon_constraint.beyond_paths_and_workloads(run) and annealed)
            shares["epsilon"] = (
                FLEXIBLE.epsilon_beside_annealing if sees_only_some else FLEXIBLE.epsilon_constraint
            )
        if annealed:
            shares |= {"cooling": FLEXIBLE.cooling, "front": FLEXIBLE.across_front if len(varying) > 1 else 0}
            has_earliness = any(EARLINESS in objective.quantities for objective in run.data.objectives)
            if run.data.operations <= (
                FLEXIBLE.memetic_operations if has_earliness else FLEXIBLE.tiny_operations
            ):
                shares["sampling"] = FLEXIBLE.sampling
        searches = partial(self.searches, run)
        on_children = "tabu_search" if run.data.is_flexible else "sequence"
        turns: list[Callable[[Run, State], None]] = [
            lambda run, state: memetic.take_turn(run, state, searches(on_children)),
            lambda run, state: epsilon_constraint.take_turn(run, searches("tabu_search")),
            lambda run, state: sampling.take_turn(run, searches("anneal")),
            lambda run, state: cooling.cool_on_objectives(_view(run), state, annealed, searches("anneal")),
            lambda run, state: cooling.search_across_front(_view(run), searches("anneal")),
            lambda run, state: windows.take_turn(run, state, searches("sequence")),
        ]
        return list(map(Method, turns, shares.values()))
