"""One run of the default solver on a plant: from the planner's usual rule and the old plan, to a recommended point."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..auto.general import dispatching, rules
from ..auto.general.view import GeneralView
from ..run.budget import Budget
from ..run.context import Run
from ..run.loop import execute
from ..run.monitor import Callback
from ..run.result import Result
from ..run.settings import RunSettings
from ..shops.interface import ticks_per_unit
from .carrying import carried
from .choice import Choice, choose, leading
from .nearest import Nearest
from .old_plan import OldPlan
from .tightening import can_tighten, tightened


@dataclass(frozen=True)
class SearchParams:
    # Of the budget, for the choice among equally good plans. The front gains little from its last seconds,
    # but each of them takes a large plan nearer to the old one.
    tightening_share: float = 0.15
    nearest_share: float = 0.35
    least_share: float = 0.03  # of the time limit, even if the search has overrun its own
    least_generations: int = 10  # of tightening, whose first turns are a round each
    nearest_operations: int = 1_000_000  # decoded on the way back to the old plan under a work budget


SEARCH = SearchParams()


def _finish_budget(budget: Budget, share: float, seconds_spent: float) -> Budget:
    """Time comes out of the limit. A budget of work is the search's alone, and the finish gets its share on top."""
    limit, generations = budget.time_limit, budget.generations
    return Budget(
        limit and float(np.clip(limit - seconds_spent, SEARCH.least_share * limit, share * limit)),
        generations and max(round(share * generations), SEARCH.least_generations),
        budget.evaluations and math.ceil(share * budget.evaluations),
    )


class Search:
    """After `execute`, `usual` is the solution of earliest due date first, and `point` the row of its `choice`."""

    def __init__(self, settings: RunSettings, old: OldPlan | None, least_late: bool) -> None:
        """With `least_late` it recommends the best in the leading objective, and not the knee."""
        self._settings, self._old, self._least_late = settings, old, least_late
        self._lead = leading(settings.objectives)

    def _prepare(self, run: Run) -> None:
        self._run = run
        self.usual = dispatching.solution_by(
            GeneralView(run, run.problem), rules.CLASSIC_WITH_DUE_DATES["EDD"]
        )
        starts, own = (self.usual[None][:0], 0) if self._old is None else carried(run.data, self._old)
        starts = np.r_[starts, [self.usual]]  # the archive keeps the first of equal solutions
        values = run.problem.values(starts)
        self._usual_values = values[-1]
        self._kept_values = min(values[:own], key=lambda row: (row[self._lead], *row), default=None)
        run.warm_start.adopt(starts, values)

    def _choose(self) -> Choice:
        front, lead, kept, has_held = self._run.archive.values, self._lead, self._kept_values, False
        if self._least_late:
            return Choice([int(front[:, lead].argmin())], len(front))
        if self._old is not None and kept is not None and self._old.result.objectives == self._run.objectives:
            before = self._old.result.front[self._old.result.compromise()]
            has_held = self._settings.in_units(kept)[lead] <= before[lead]
        return choose(front, lead, self._usual_values, kept, has_held)

    def _nearest(self, old: OldPlan, budget: Budget) -> np.ndarray:
        run, archive, knees, began = self._run, self._run.archive, self.choice.rows, time.perf_counter()

        def may_go_on(tried: int) -> bool:
            has_work = not budget.counts_work or tried * run.data.operations < SEARCH.nearest_operations
            return has_work and time.perf_counter() - began < (budget.time_limit or math.inf)

        nearest = Nearest(run.problem, old, ticks_per_unit(run.shop), run.rng)
        distances = nearest.distances(archive.solutions[knees])
        return nearest.approach(archive.solutions[knees[distances.index(min(distances))]], may_go_on)

    def _recommend(self, solution: np.ndarray) -> None:
        """It is as good as a point of the front, and takes that one's place."""
        archive, values = self._run.archive, self._run.problem.values(solution[None])
        archive.offer(values, lambda _: solution[None])
        self.point = int((archive.values <= values).all(axis=1).argmax())
        if (archive.values[self.point] == values).all():
            archive.solutions[self.point] = solution

    def execute(self, backend: str, threads: int | None, callback: Callback | None) -> Result:
        settings, budget = self._settings, self._settings.budget
        has_finish = self._old is not None or can_tighten(settings.objectives)
        share = SEARCH.tightening_share if self._old is None else SEARCH.nearest_share
        if has_finish and budget.time_limit is not None:
            settings.budget = replace(budget, time_limit=budget.time_limit * (1 - share))
        result = execute(settings, backend, threads, callback=callback, prepare=self._prepare)
        run, began, self.choice = self._run, time.perf_counter(), self._choose()
        self.point = self.choice.rows[0]
        if has_finish and result.stopped != "interrupt":
            left = _finish_budget(budget, share, result.seconds)
            with suppress(KeyboardInterrupt):
                if self._old is None:
                    self._recommend(tightened(run, run.archive.solutions[self.point], left, backend))
                else:
                    self._recommend(self._nearest(self._old, left))
        return replace(
            result,
            front=settings.in_units(run.archive.values.copy()),
            _solutions=run.archive.solutions,
            seconds=result.seconds + time.perf_counter() - began,
            settings=result.settings | {"time_limit": budget.time_limit},
        )
