"""Among equally good plans, one that finishes its orders early.

Lateness and changeovers do not see an order that is put off for no reason, as long as it is on time. A planner
does: machines stand idle, and the margin against delays is gone. So the recommended plan anneals on its lead
times, and keeps what makes no objective worse. In a large plant that improves the objectives too.
"""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.objectives import MAX_OBJECTIVES

from ..auto.general.annealing import anneal
from ..auto.general.goals import Goals
from ..auto.general.view import GeneralView
from ..auto.solver import DefaultSolver, turn_cells
from ..operators.weights import log_uniform
from ..run.algorithm import State
from ..run.budget import Budget
from ..run.context import Run
from ..run.loop import execute
from ..run.settings import RunSettings

LEAD_TIME = "weighted_flow_time"


@dataclass(frozen=True)
class TighteningParams:
    # Of the plan's objectives, against the lead time: from a price that is sometimes worth paying to a ban.
    penalties: tuple[float, float] = 2, 200
    heats: tuple[float, float] = 0.03, 3  # at which a search begins, in the lead time's own temperature
    turn: float = 0.15  # of the work so far


TIGHTENING = TighteningParams()


def _best(run: Run, limit: np.ndarray) -> int | None:
    """The row of the archive with the least lead time, of those within the limit."""
    values = run.archive.values
    within = np.flatnonzero((values[:, :-1] <= limit).all(axis=1))
    return int(within[values[within, -1].argmin()]) if len(within) else None


@dataclass(frozen=True)
class _Tightening(DefaultSolver):
    """The run's last objective is the lead time, and its archive begins with the plan alone."""

    def start(self, run: Run) -> State:
        run.derived["view"] = GeneralView(run, run.problem)
        return {"solution": run.archive.solutions[0], "values": run.archive.values[0]}

    def step(self, run: Run, state: State) -> State:
        view, count, data = run.derived["view"], self.searches(run, "anneal"), run.data
        if (row := _best(run, state["values"][:-1])) is not None:
            state = {"solution": run.archive.solutions[row], "values": run.archive.values[row]}
        solutions, values = (np.tile(state[key], (count, 1)) for key in ("solution", "values"))
        # What one tick, or one late order, is worth in lead time.
        worth = [
            (1 if each.is_time else view.typical_time * data.jobs)
            * (1 if each.is_weighted else data.weights.mean())
            * (1 if each.sums_job_times else data.jobs / data.machines + 1)
            for each in data.objectives[:-1]
        ]
        penalties = worth * log_uniform(run.rng, *TIGHTENING.penalties, (count, len(worth)))
        goals = Goals(view, np.c_[penalties, np.ones(count)], values, solutions, guidance=0)
        goals.temperature = np.full((count, 1), data.weights.mean() * view.typical_time)
        hot = log_uniform(run.rng, *TIGHTENING.heats, 1)[0]
        anneal(view, solutions, goals, (hot, TIGHTENING.heats[0]), turn_cells(run, TIGHTENING.turn))
        return state


def can_tighten(objectives: tuple[str, ...]) -> bool:
    return len(objectives) < MAX_OBJECTIVES and not {LEAD_TIME, "total_flow_time"} & set(objectives)


def tightened(plan: Run, solution: np.ndarray, budget: Budget, backend: str) -> tuple[np.ndarray, float]:
    """And the seconds that it took. `plan` is the run that found the solution."""
    objectives, seed = (*plan.objectives, LEAD_TIME), int(plan.rng.integers(1 << 32))
    runs: list[Run] = []

    def prepare(run: Run) -> None:
        runs.append(run)
        run.warm_start.adopt(solution[None], run.problem.values(solution[None]))

    settings = RunSettings(plan.shop, objectives, "auto", _Tightening(), budget, seed)
    result = execute(settings, backend, plan.problem.threads, prepare=prepare)
    row = _best(runs[0], plan.problem.values(solution[None])[0])
    return solution if row is None else runs[0].archive.solutions[row], result.seconds
