"""The hybrid flow shop: stages of identical parallel machines."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.model.flexible import NEVER
from gpushop_kernels.model.hybrid import HybridData
from gpushop_kernels.model.polling import polled

from ..errors import InputError
from .checks import StageCheck
from .hybrid_encoding import DECODERS, HybridEncoding
from .interface import decoder_for
from .orders import permutation
from .shop import MAX_MACHINES, Shop, frame_labels, labels, require_within_limit
from .ticks import frozen, numeric

DESCRIBED_STAGES = 20  # whose machine counts fit a line


class HybridFlowShop(Shop):
    """Every job passes the stages in turn, on any one of a stage's identical machines.

    `times` is [job, stage], where 0 skips the stage; a job that skips all is done at its release date.
    `machines` has a count for each stage. Machines are numbered through the shop, stage by stage.
    `setups` is [stage, previous job, next job]. The other arguments are those of `FlowShop`.

    >>> shop = HybridFlowShop([[3, 2], [1, 4]], machines=[2, 1])
    >>> shop.schedule([0, 1])[["job", "machine", "start", "end"]].tolist()
    [(0, 0, 0, 3), (1, 1, 0, 1), (1, 2, 1, 5), (0, 2, 5, 7)]
    """

    kind = "hybrid flow shop"

    def __init__(
        self,
        times: ArrayLike,
        machines: ArrayLike,
        due: ArrayLike | None = None,
        release: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        anticipatory: bool = False,
        *,
        name: str = "",
        job_names: Iterable[Any] | None = None,
        stage_names: Iterable[Any] | None = None,
        machine_names: Iterable[Any] | None = None,
        time_unit: str | None = None,
        start: Any = None,
    ) -> None:
        rows, columns = frame_labels(times)
        job_names = rows if job_names is None else job_names
        stage_names = columns if stage_names is None else stage_names
        durations = {"times": numeric("times", times, {"job": None, "stage": None})}
        n, stages = durations["times"].shape
        counts = numeric("machines", machines, {"stage": stages})
        for stage in np.flatnonzero((counts < 1) | (counts % 1 != 0)):
            raise InputError(
                f"machines[{stage}] is {counts[stage]}: a stage needs a whole number of at least 1."
            )
        require_within_limit(counts.sum(dtype=float), "machines", MAX_MACHINES)  # before each gets a name
        if not durations["times"].any():
            raise InputError("times is all zeros: every job would skip every stage.")
        if setups is not None:
            durations["setups"] = numeric("setups", setups, {"stage": stages, "previous": n, "next": n})
        self.machines = frozen(counts.astype(np.int64))
        self.stage_names = labels("stage_names", stage_names, stages)
        if machine_names is None and stage_names is not None:
            named = zip(self.stage_names, self.machines, strict=True)
            machine_names = [
                f"{stage} #{k + 1}" if count > 1 else stage for stage, count in named for k in range(count)
            ]
        names = labels("machine_names", machine_names, self.machines.sum())
        super().__init__(n, durations, due, release, weights, name, job_names, names, time_unit, start)
        self.times = self._in_units("times")
        self.setups = None if setups is None else self._in_units("setups")
        self.anticipatory = bool(anticipatory)
        self._require_exact()

    @cached_property
    def _data(self) -> HybridData:
        ticks = self._ticks
        arrays = ticks["times"], ticks["due"], ticks["release"], ticks["weights"], ticks.get("setups")
        return HybridData(*arrays, self.anticipatory, counts=self.machines)

    @cached_property
    def _encoding(self) -> HybridEncoding:
        return HybridEncoding(self._data, self._scale)

    def _sizes(self) -> list[str]:
        counts = "+".join(map(str, self.machines[:DESCRIBED_STAGES]))
        if len(self.machines) > DESCRIBED_STAGES:
            counts += "+..."
        return [f"{len(self.job_names)} jobs", f"{len(self.machines)} stages", f"{counts} machines"]

    def schedule(self, order: ArrayLike, dispatch: str = "fifo") -> np.ndarray:
        """The schedule of a first-stage order, with `fifo`, `at-rpt` or `slack` dispatching afterwards.

        Each job takes the machine that would finish it first. Ties go to the job that is earlier in the
        order, and to the machine with the lower number.
        """
        jobs = permutation("order", order, len(self.job_names))
        return self._encoding.schedule(np.r_[jobs, decoder_for(self, dispatch)])

    def _decoder(self, dispatch: str) -> int:
        if dispatch == "slack" and self.due is None:
            raise InputError("The dispatching rule slack needs due dates. `gpushop generate` can add them.")
        return DECODERS.index(dispatch)

    def _stages(self) -> tuple[str, ...]:
        return self.stage_names

    def _operations(self) -> tuple[np.ndarray, np.ndarray]:
        jobs, stages = np.nonzero(self.times)
        return jobs, stages

    @cached_property
    def _check(self) -> StageCheck:
        return StageCheck(self._ticks, self.anticipatory, self.machines)

    def _first_routes(self, jobs: int) -> list[list[dict[str, Any]]]:
        rows = self.times[:jobs].tolist()
        return [
            [{name: time} for name, time in zip(self.stage_names, row, strict=True) if time] for row in rows
        ]

    def _lower_bound(self) -> int:
        """The longest job, or a stage's load and shortest heads and tails, shared among its machines."""
        times = self._ticks["times"]
        if self.setups is not None and not self.anticipatory:
            times = times + self._ticks["setups"].min(axis=1).T * (times > 0)
        heads = self._ticks["release"][:, None] + times.cumsum(axis=1) - times
        tails = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        bound = int((heads + times + tails).max())
        used, work = np.minimum(self.machines, np.count_nonzero(times, axis=0)), times.sum(axis=0)
        is_used = np.arange(len(times))[:, None] < used
        for part in polled((heads, tails)):
            work += np.sort(np.where(times > 0, part, NEVER), axis=0).sum(axis=0, where=is_used)
        return max(bound, -int((-work // np.maximum(used, 1)).min()))

    def _arguments(self) -> dict[str, Any]:
        names = "times", "machines", "setups", "anticipatory", "stage_names"
        return {name: getattr(self, name) for name in names}
