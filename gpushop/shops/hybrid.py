"""The hybrid flow shop: stages of identical parallel machines."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.hybriddata import REVERSED, STAGES, HybridData

from ..errors import InputError, unknown
from .hybrid_decoder import decode
from .objectives import SEQUENCE_OBJECTIVES
from .orders import explain, integers, permutation
from .shop import MAX_MACHINES, Shop, frame_labels, labels
from .ticks import frozen, numeric

DECODERS = ("fifo", "at-rpt", "slack", "reversed", "stages")  # in the order of their codes
RULES = DECODERS[:REVERSED]


def rule_code(shop: Shop, dispatch: str) -> int:
    if dispatch not in RULES:
        raise unknown("dispatching rule", dispatch, RULES)
    if dispatch != "fifo" and not isinstance(shop, HybridFlowShop):
        raise InputError(
            f"The dispatching rule {dispatch} needs a hybrid flow shop, and this is a {shop.kind}."
        )
    if dispatch == "slack" and shop.due is None:
        raise InputError("The dispatching rule slack needs due dates. `gpushop generate` can add them.")
    return RULES.index(dispatch)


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
    _objectives = SEQUENCE_OBJECTIVES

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
        if counts.sum(dtype=float) > MAX_MACHINES:
            raise InputError(
                f"The shop has {counts.sum(dtype=float):,.0f} machines, and the limit is {MAX_MACHINES:,}."
            )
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

    def _sizes(self) -> list[str]:
        counts = "+".join(map(str, self.machines[:20])) + "+..." * (len(self.machines) > 20)
        return [f"{len(self.job_names)} jobs", f"{len(self.machines)} stages", f"{counts} machines"]

    def schedule(self, order: ArrayLike, dispatch: str = "fifo") -> np.ndarray:
        """The schedule of a first-stage order, with `fifo`, `at-rpt` or `slack` dispatching afterwards.

        Each job takes the machine that would finish it first. Ties go to the job that is earlier in the
        order, and to the machine with the lower number.
        """
        return self._decode(
            np.r_[permutation("order", order, len(self.job_names)), rule_code(self, dispatch)]
        )

    def _decode(self, solution: np.ndarray) -> np.ndarray:
        """A solution is an order, or one for each stage, and last the code of its decoder."""
        return self._table(*decode(replace(self._data, decoder=int(solution[-1])), solution[:-1]))

    def _solution(self, name: str, entry: dict[str, Any]) -> np.ndarray:
        decoder = entry.get("decoder", "fifo")
        if decoder not in DECODERS or (decoder == "reversed" and not self._data.is_reversible):
            raise InputError(f"{name}.decoder is {decoder!r}, which does not fit this shop.")
        n, row = len(self.times), np.zeros(self.times.size + 1, np.int64)
        row[:n], row[-1] = super()._solution(name, entry), DECODERS.index(decoder)
        if decoder == "stages" and len(self.machines) > 1:
            later = integers(f"{name}.later_stages", entry.get("later_stages"), (len(self.machines) - 1, n))
            explain(f"{name}.later_stages", later, n)
            row[n:-1] = later.ravel()
        return row

    def _pack(self, solutions: np.ndarray, tags: np.ndarray) -> np.ndarray:
        return np.c_[
            np.pad(solutions, ((0, 0), (0, self.times.size - solutions.shape[1]))), tags.astype(np.uint16)
        ]

    def _unpack(self, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return solutions[:, :-1], solutions[:, -1].astype(np.int64)

    def _entry(self, solution: np.ndarray) -> dict[str, Any]:
        first, *later = solution[:-1].reshape(-1, len(self.times)).tolist()
        entry = {"sequence": first, "decoder": DECODERS[solution[-1]]}
        return entry | {"later_stages": later} if solution[-1] == STAGES else entry

    def _operations(self) -> tuple[np.ndarray, np.ndarray]:
        jobs, stages = np.nonzero(self.times)
        return jobs, stages

    def _durations(self, job: np.ndarray, operation: np.ndarray, machine: np.ndarray) -> np.ndarray:
        stage = np.searchsorted(self.machines.cumsum(), machine, side="right")
        return np.where(stage == operation, self._ticks["times"][job, operation], -1)

    def _lower_bound(self) -> int:
        """The longest job, or a stage's load and shortest heads and tails, shared among its machines."""
        times = self._ticks["times"]
        if self.setups is not None and not self.anticipatory:
            times = times + self._ticks["setups"].min(axis=1).T * (times > 0)
        heads = self._ticks["release"][:, None] + times.cumsum(axis=1) - times
        tails = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        bound = int((heads + times + tails).max())
        for stage, visits in enumerate(times.T > 0):
            if used := min(self.machines[stage], visits.sum()):
                ends = sum(np.sort(part[visits, stage])[:used].sum() for part in (heads, tails))
                bound = max(bound, -int(-(ends + times[:, stage].sum()) // used))
        return bound

    def _arguments(self) -> dict[str, Any]:
        names = "times", "machines", "setups", "anticipatory", "stage_names"
        return {name: getattr(self, name) for name in names}
