"""`solve`: one shop, one algorithm, one budget."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from gpushop_kernels.model.objectives import OBJECTIVES
from gpushop_kernels.shared.compilation import Watch, watching

from .algorithms import PUBLISHED
from .auto import default_solver
from .errors import InputError, unknown
from .io.files import PathLike
from .run.algorithm import Algorithm
from .run.budget import Budget
from .run.loop import announce_compilation, execute
from .run.monitor import Progress
from .run.result import Result
from .run.resuming import Resumption
from .run.settings import RunSettings
from .shops.interface import encoding_of, require_shop
from .shops.shop import Shop

ALGORITHMS = ("auto", *PUBLISHED)
_log = logging.getLogger("gpushop")


def fitting(shop: Shop) -> dict[str, type[Algorithm]]:
    """The algorithms that can work on the shop's encoding."""
    encoding = encoding_of(shop)
    published = {name: each for name, each in PUBLISHED.items() if isinstance(encoding, each.encoding)}
    return {"auto": default_solver(shop), **published}


def configure(
    shop: Shop,
    objectives: Any,
    algorithm: str,
    params: Mapping[str, Any] | None,
    budget: Budget,
    seed: int | None,
) -> RunSettings:
    choices = fitting(require_shop(shop))
    if algorithm not in ALGORITHMS:
        raise unknown("algorithm", algorithm, ALGORITHMS)
    if algorithm not in choices:
        raise InputError(
            f"The algorithm {algorithm} does not fit a {shop.kind}. Choose from: {', '.join(choices)}."
        )
    configured = choices[algorithm].configured(algorithm, params or {})
    return RunSettings(shop, objectives, algorithm, configured, budget, seed)


def note_unused_due_dates(settings: RunSettings) -> None:
    if settings.shop.due is not None and not any(
        OBJECTIVES[name].needs_due_dates for name in settings.objectives
    ):
        _log.warning(
            f"The shop has due dates, but no objective uses them ({', '.join(settings.objectives)}). "
            "To keep jobs on time, add one such as weighted_tardiness to the objectives."
        )


def solve(
    shop: Shop,
    objectives: str | Iterable[str] | None = None,
    algorithm: str = "auto",
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    backend: str = "auto",
    threads: int | None = None,
    params: Mapping[str, Any] | None = None,
    *,
    callback: Callable[[Progress], Any] | None = None,
    start_from: Any = None,
    checkpoint: PathLike | None = None,
    resume: bool = False,
) -> Result:
    """Find the trade-offs between one to four objectives.

    The run ends at the first budget it reaches; with none, after 10 seconds at most. A seed with a
    budget of generations or evaluations gives the same front on every back end and thread count.

    `callback` gets a `Progress` about ten times a second, and stops the run by returning True.
    Ctrl-C also returns the front so far; `Result.stopped` tells which it was.
    `start_from` is a result, a job order by index or name, or a file with either.
    `checkpoint` is saved as the run goes. With `resume` the run goes on from it, under the saved seed
    and budget unless others are given; a budget counts what was spent before.

    >>> import gpushop
    >>> solve(gpushop.read("ho5x4"), ["makespan"]).front.tolist()
    [[213]]
    """
    began, resumption = time.perf_counter(), Resumption(checkpoint, resume)
    budget, seed = resumption.budget_and_seed(Budget(time_limit, generations, evaluations), seed)
    settings = configure(shop, objectives, algorithm, params, budget, seed)
    note_unused_due_dates(settings)
    if start_from is not None:
        with watching(Watch(announce_compilation)) as compilation:
            settings.start_from(start_from, backend)
        began += compilation.seconds
    snapshot, save = resumption.join(settings)
    return execute(settings, backend, threads, callback=callback, snapshot=snapshot, save=save, began=began)
