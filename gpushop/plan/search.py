"""The search for a plan: the front, the choice of a point, and then work on that point alone."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended

from .. import interrupts
from ..run.budget import Budget
from ..run.context import Run
from ..run.loop import execute
from ..run.monitor import Callback
from ..run.result import Result
from ..run.settings import RunSettings
from ..run.snapshot import Save, Snapshot
from ..shops.interface import data_of, ticks_per_unit
from .carrying import carried
from .choice import Choice, choose, leading
from .nearest import Nearest
from .old_plan import OldPlan
from .tightening import can_tighten, tightened
from .usual_rule import usual_solution


@dataclass(frozen=True)
class SearchParams:
    # A small plant's front is nearly final, and tightening only breaks its ties. A large one's is far from that,
    # and time that goes to the chosen point gains much more than time that is spread over all.
    operations: tuple[int, int] = 1000, 3000
    tightening_shares: tuple[float, float] = 0.15, 0.5
    nearest_share: float = 0.3  # of a replanning; up to a thousand operations most of its gain comes by then
    least_share: float = 0.25  # of its time, which a stage gets even if those before it have overrun theirs
    least_generations: int = 10  # of tightening, whose first turns are a round each
    nearest_operations: int = 1_000_000  # decoded on the way back to the old plan under a work budget


SEARCH = SearchParams()


class Search:
    """After `execute`, `usual` is the solution of earliest due date first, and `point` the row of its `choice`."""

    def __init__(
        self, settings: RunSettings, old: OldPlan | None, least_late: bool, inherited: np.ndarray | None
    ) -> None:
        """With `least_late` it recommends the best in the leading objective, and not the knee.

        `inherited` are further solutions to start from.
        """
        self._settings, self._old, self._least_late, self._inherited = settings, old, least_late, inherited
        self._lead, self._budget = leading(settings.objectives), settings.budget
        self._nearest_share = 0 if old is None else SEARCH.nearest_share
        share = float(
            np.interp(data_of(settings.shop).operations, SEARCH.operations, SEARCH.tightening_shares)
        )
        self._tightening_share = share * (1 - self._nearest_share) * can_tighten(settings.objectives)
        self._seconds = 0.0  # so far, without compilation

    def _stage_budget(self, share: float, later_share: float) -> Budget:
        """Time comes out of the limit. A budget of work is the front's alone, and a later stage's comes on top."""
        limit, generations, evaluations = (
            self._budget.time_limit,
            self._budget.generations,
            self._budget.evaluations,
        )
        if limit is not None:
            left = (1 - later_share) * limit - self._seconds
            limit = float(np.clip(left, SEARCH.least_share * share * limit, share * limit))
        return Budget(
            limit,
            generations and max(round(share * generations), SEARCH.least_generations),
            evaluations and math.ceil(share * evaluations),
        )

    def _prepare(self, run: Run) -> None:
        self._run = run
        self.usual = usual_solution(run, self._lead)
        starts, own = (self.usual[None][:0], 0) if self._old is None else carried(run.data, self._old)
        if self._inherited is not None:
            starts = np.r_[starts, mended(run.data, self._inherited)]
        starts = np.r_[starts, [self.usual]]  # the archive keeps the first of equal solutions
        values = run.problem.values(starts)
        self._usual_values = values[-1]
        self._carried = starts[:own], values[:own]
        run.warm_start.adopt(starts, values)

    def _least_late_of(self, values: np.ndarray) -> int:
        return int(np.lexsort((*values.T[::-1], values[:, self._lead]))[0])

    def _choose(self) -> Choice:
        front, lead, (_, own) = self._run.archive.values, self._lead, self._carried
        if self._least_late:
            return Choice([self._least_late_of(front)])
        if self._old is None:
            return choose(front, lead, self._usual_values)
        kept, old = own[self._least_late_of(own)], self._old.result
        is_comparable = old.objectives == self._run.objectives
        has_held = is_comparable and self._settings.in_units(kept)[lead] <= old.front[old.compromise(), lead]
        return choose(front, lead, self._usual_values, kept, has_held)

    def _offer(self, solution: np.ndarray) -> np.ndarray:
        """Returns its values."""
        values = self._run.problem.values(solution[None])
        self._run.archive.offer(values, lambda _: solution[None])
        return values[0]

    def _recommend(self, solution: np.ndarray) -> None:
        """It is at least as good as the recommended point, and takes that one's place."""
        archive, values = self._run.archive, self._offer(solution)
        self.point = int((archive.values <= values).all(axis=1).argmax())
        if (archive.values[self.point] == values).all():
            archive.solutions[self.point], archive.decoders[self.point] = solution, self._run.problem.decoder

    def _tightened(self, solution: np.ndarray, backend: str) -> np.ndarray:
        if not self._tightening_share:
            return solution
        budget = self._stage_budget(self._tightening_share, self._nearest_share)
        solution, seconds = tightened(self._run, solution, budget, backend)
        self._seconds += seconds
        return solution

    def _approach(self, nearest: Nearest) -> None:
        budget, began = self._stage_budget(self._nearest_share, 0), time.perf_counter()

        def may_go_on(tried: int) -> bool:
            has_work = not budget.counts_work or tried * self._run.data.operations < SEARCH.nearest_operations
            has_time = time.perf_counter() - began < (budget.time_limit or math.inf)
            return has_work and has_time and not interrupts.is_requested()

        self._recommend(nearest.approach(self._run.archive.solutions[self.point], may_go_on))
        self._seconds += time.perf_counter() - began

    def _finish_replanning(self, old: OldPlan, backend: str) -> None:
        """The old plan is tightened with the new work among its own: from behind it, that would not get far."""
        run, (solutions, values) = self._run, self._carried
        merged = slice(len(values) > 1, None)
        self._offer(self._tightened(solutions[merged][self._least_late_of(values[merged])], backend))
        self.choice = self._choose()
        self.point = self.choice.rows[0]
        nearest = Nearest(run.problem, old, ticks_per_unit(run.shop), run.rng)
        distances = nearest.distances(run.archive.solutions[self.choice.rows])
        self.point = self.choice.rows[distances.index(min(distances))]
        self._approach(nearest)

    def _work_on_point(self, backend: str) -> None:
        if self._old is None:
            self._recommend(self._tightened(self._run.archive.solutions[self.point], backend))
        else:
            self._finish_replanning(self._old, backend)
        interrupts.raise_if_requested()

    def execute(
        self,
        backend: str,
        threads: int | None,
        callback: Callback | None,
        snapshot: Snapshot | None,
        save: Save | None,
    ) -> Result:
        """A checkpoint holds the search for the front. The work on one point follows from that, and is done again."""
        settings, limit = self._settings, self._budget.time_limit
        share = 1 - self._tightening_share - self._nearest_share
        settings.budget = replace(self._budget, time_limit=limit and share * limit)
        result = execute(
            settings, backend, threads, callback=callback, snapshot=snapshot, save=save, prepare=self._prepare
        )
        self._seconds, self.choice = result.seconds, self._choose()
        self.point = self.choice.rows[0]
        stopped = result.stopped
        try:
            if stopped != "interrupt":
                self._work_on_point(backend)
        except KeyboardInterrupt:
            stopped = "interrupt"
        return replace(
            result,
            front=settings.in_units(self._run.archive.values.copy()),
            _solutions=self._run.encoding.pack(self._run.archive.solutions, self._run.archive.decoders),
            seconds=self._seconds,
            stopped=stopped,
            settings=result.settings | {"time_limit": limit},
        )
