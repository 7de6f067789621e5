"""The result of a run, and its file."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..evaluation.risk import risk
from ..io.documents import (
    PLAN_VERSION,
    UNITS_VERSION,
    parse_json,
    shop_from_document,
    shop_to_document,
    to_json,
    version_for,
)
from ..io.files import PathLike, read_text
from ..io.finishes import Finish, finishes_from_document, finishes_to_document
from ..io.saving import write_atomically
from ..pareto.compromise import global_criterion
from ..shops.encoding import FORMER_DECODER
from ..shops.interface import encoding_of, lower_bound, route_lengths, ticks_per_unit
from ..shops.objectives import resolve, scales
from ..shops.shop import Shop
from ..shops.ticks import from_ticks, numeric
from ..version import Version, this_version

_RUN_FIELDS = {"seconds": (int, float), "generations": (int,), "evaluations": (int,), "stopped": (str,)}


class PlanRecord(NamedTuple):
    """What the next day's plan needs of this one, beside its schedule."""

    point: int  # the recommended row
    steps: list[list[str]]  # [job][operation]: its label in the routing
    finishes: dict[str, Finish]  # by order: when the step ended whose wait it is in, or was in last


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The trade-offs that a run found. Get one from `solve` or `load`."""

    shop: Shop
    objectives: tuple[str, ...]
    front: np.ndarray  # (points, objectives), sorted, no duplicates, none dominated
    seed: int
    settings: dict[str, Any]
    seconds: float  # without compilation
    generations: int
    evaluations: int
    stopped: str  # time_limit, generations, evaluations, proved, exhausted, callback or interrupt
    history: list[list[float]]  # rows of seconds, evaluations, points, and the best value of each objective
    start_front: np.ndarray | None  # of what the run started from
    _solutions: np.ndarray
    _plan: PlanRecord | None = None  # in a result of `gpushop plan`
    _version: Version = this_version()  # noqa: RUF009 (taken on import, since the source may change during a run)

    def __repr__(self) -> str:
        return f"<Result: {len(self.front)} points of {', '.join(self.objectives)} for {self.shop!r}>"

    @property
    def proved(self) -> bool:
        """Whether the front is known to be the exact one."""
        return self.stopped == "proved"

    @property
    def lower_bound(self) -> float:
        """No schedule of the shop has a shorter makespan."""
        return from_ticks(lower_bound(self.shop), ticks_per_unit(self.shop))

    def compromise(self, p: float | None = None) -> int:
        """The recommended row of the front: the nearest to the ideal point, by the global criterion.

        `p` is 1, 2 or infinity. By default it is the algorithm's own, or else 1. For a result of
        `gpushop plan` the default is the row that it recommended.
        """
        if p is None and self._plan is not None:
            return self._plan.point
        p = float(self.settings.get("params", {}).get("p", 1)) if p is None else p
        return int(global_criterion(self.front, self.front.min(axis=0), p).argmin())

    def sequence(self, point: int) -> np.ndarray:
        """The job order of a row of the front."""
        if not encoding_of(self.shop).is_job_order:
            raise InputError(f"A {self.shop.kind} has no single job order. Use schedule({point}).")
        return self._solutions[point, : len(self.shop.job_names)].astype(np.int64)

    def solution(self, point: int) -> dict[str, Any]:
        """What fixes the schedule of a row of the front, as it stands under "solutions" in the file."""
        return encoding_of(self.shop).to_entry(self._solutions[point])

    def schedule(self, point: int) -> np.ndarray:
        """The schedule of a row of the front: job, operation, machine, start and end of processing."""
        return encoding_of(self.shop).schedule(self._solutions[point])

    def risk(
        self,
        point: int,
        spread: float = 0.2,
        scenarios: int = 2000,
        seed: int | None = None,
        *,
        backend: str | None = None,
        threads: int | None = None,
    ) -> np.ndarray:
        """By job: the share of scenarios in which it is `on_time`, and `p50` and `p90` of its end.

        Machines and sequences stay as in this row of the front. Each processing time is drawn from a lognormal
        distribution with its own mean, and `spread` as the coefficient of variation.
        """
        solution, of_run = self._solutions[chosen_point(self, point)], self.settings.get("backend", "auto")
        return risk(self.shop, solution, spread, scenarios, seed, backend, threads, of_run)

    def save(self, path: PathLike) -> None:
        """Write the result as JSON, atomically."""
        write_atomically(path, result_to_json(self))


def chosen_point(result: Result, point: int | None) -> int:
    """The checked row of the front, by default the recommended one."""
    count = len(result.front)
    if point is not None and not (isinstance(point, Integral) and -count <= point < count):
        raise InputError(f"The front has the points 0 to {count - 1}, and no point {point!r}.")
    return result.compromise() if point is None else point % count


def step_labels(result: Result) -> list[list[str]] | None:
    """[job][operation], for a result of `gpushop plan`."""
    record = result._plan  # noqa: SLF001
    return None if record is None else record.steps


def finishes_of(result: Result) -> dict[str, Finish]:
    record = result._plan  # noqa: SLF001
    return {} if record is None else record.finishes


def made_by(result: Result) -> Version:
    return result._version  # noqa: SLF001


def with_points(result: Result, rows: list[int]) -> Result:
    """The result with only these rows of its front."""
    return replace(result, front=result.front[rows], _solutions=result._solutions[rows])  # noqa: SLF001


def former_points(result: Result) -> list[int]:
    """The rows of the front that come from an older file, and keep the schedules that they had there."""
    encoding = encoding_of(result.shop)
    if not encoding.has_former_decoder:
        return []
    return np.flatnonzero(encoding.unpack(result._solutions)[1] == FORMER_DECODER).tolist()  # noqa: SLF001


def marked_as_former(shop: Shop, solutions: np.ndarray, rows: list[int]) -> np.ndarray:
    """The solutions of a shop, of which these rows are to be decoded as older files have them."""
    if not encoding_of(shop).has_former_decoder:
        return solutions
    return encoding_of(shop).pack(solutions, np.isin(np.arange(len(solutions)), rows) * FORMER_DECODER)


def result_to_json(result: Result) -> str:
    shop = shop_to_document(result.shop)
    solutions = [result.solution(point) for point in range(len(result.front))]
    steps, former = step_labels(result), former_points(result)
    finishes = finishes_to_document(finishes_of(result))
    version = PLAN_VERSION if steps else version_for(shop, solutions)
    if encoding_of(result.shop).has_former_decoder and len(former) < len(solutions):
        version = UNITS_VERSION
    return to_json(
        {
            "format_version": version,
            **made_by(result).to_keys(),
            "objectives": result.objectives,
            "front": result.front.tolist(),
            "solutions": solutions,
            **({"former_decoder": former} if former and version >= UNITS_VERSION else {}),
            "compromise": result.compromise(),
            "shop": shop,
            **({"steps": steps} if steps else {}),
            **({"finishes": finishes} if finishes else {}),
            "seed": result.seed,
            "settings": result.settings,
            **{key: getattr(result, key) for key in _RUN_FIELDS},
            "proved": result.proved,
            "history": result.history,
            "start_front": None if result.start_front is None else result.start_front.tolist(),
        }
    )


def _plan_record(document: dict[str, Any], shop: Shop) -> PlanRecord | None:
    steps, point = document.get("steps"), document.get("compromise")
    if steps is None:
        return None
    if type(point) is not int or not 0 <= point < len(document["solutions"]):
        raise InputError(f"'compromise' must be a row of the front, not {point!r}.")
    lengths = [len(own) if isinstance(own, list) else 0 for own in steps] if isinstance(steps, list) else []
    if lengths != route_lengths(shop).tolist():
        raise InputError("'steps' must hold a label for each operation of each job.")
    finishes = finishes_from_document(document.get("finishes", {}))
    return PlanRecord(point, [list(map(str, own)) for own in steps], finishes)


def _former_rows(document: dict[str, Any]) -> list[int]:
    every_row = range(len(document["solutions"]))
    if document["format_version"] < UNITS_VERSION:
        return list(every_row)
    rows = document.get("former_decoder", [])
    if not isinstance(rows, list) or not all(type(row) is int and row in every_row for row in rows):
        raise InputError(f"'former_decoder' must list rows of the front, not {rows!r}.")
    return rows


def _from_document(document: dict[str, Any]) -> Result:
    types = {"format_version": (int,), "objectives": (list,), "front": (list,), "solutions": (list,)}
    for key, allowed in (
        types | {"shop": (dict,), "seed": (int,), "settings": (dict,)} | _RUN_FIELDS
    ).items():
        if not isinstance(document.get(key), allowed):
            raise InputError(f"this is no gpushop result: {key!r} is missing or of the wrong type.")
    shop = shop_from_document(document["shop"])
    objectives = resolve(shop, document["objectives"])
    axes: dict[str, int | None] = {"point": len(document["solutions"]), "objective": len(objectives)}
    front = numeric("front", document["front"], axes)
    entries = enumerate(document["solutions"])
    solutions = [
        encoding_of(shop).from_entry(f"solutions[{i}]", entry if isinstance(entry, dict) else {})
        for i, entry in entries
    ]
    history, start = document.get("history") or [], document.get("start_front")
    if history:
        numeric("history", history, {"row": None, "column": 3 + len(objectives)})
    return Result(
        history=history,
        start_front=None
        if start is None
        else numeric("start_front", start, {"point": None, "objective": len(objectives)}),
        shop=shop,
        objectives=objectives,
        front=front if (scales(shop, objectives) == 1).all() else front.astype(np.float64),
        _solutions=marked_as_former(shop, np.array(solutions, np.uint16), _former_rows(document)),
        _plan=_plan_record(document, shop),
        _version=Version.from_keys(document),
        **{key: document[key] for key in ("seed", "settings", *_RUN_FIELDS)},
    )


def load(path: PathLike) -> Result:
    """Read a result that `Result.save`, `gpushop solve --output` or `gpushop plan` wrote."""
    document = parse_json(str(path), read_text(path))
    try:
        return _from_document(document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
