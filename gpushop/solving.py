"""`solve`: one shop, one algorithm, one budget."""

import logging
import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from gpushop_kernels.compilation import Watch, watching

from . import algorithms
from .algorithms.budget import DEFAULT_SECONDS, Budget
from .algorithms.loop import run
from .algorithms.search import Progress, Search
from .errors import whole_number
from .evaluation.pricer import Pricer
from .io.result import Result
from .shops.hybrid import HybridFlowShop, rule_code
from .shops.objectives import resolve
from .shops.shop import Shop, require_shop


def _announce_compilation() -> None:
    logging.getLogger("gpushop").warning(
        "Compiling kernels for this machine. They are cached, and the time limit does not count this."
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
) -> Result:
    """Find the trade-offs between one to four objectives.

    The run ends at the first budget it reaches; with none, after 10 seconds at most. A seed with a
    budget of generations or evaluations gives the same front on every back end and thread count.
    `callback` gets a `Progress` about ten times a second, and stops the run by returning True.
    Ctrl-C also returns the front so far; `Result.stopped` tells which it was.

    >>> import gpushop
    >>> solve(gpushop.read("ho5x4"), ["makespan"], generations=20, seed=1).front.tolist()
    [[213]]
    """
    method = algorithms.create(algorithm, require_shop(shop), params)
    names = resolve(shop, method.objectives if objectives is None else objectives)
    budget = Budget(time_limit, generations, evaluations)
    if budget == Budget():
        budget = Budget(DEFAULT_SECONDS, method.generations)
    seed = secrets.randbits(32) if seed is None else whole_number("The seed", seed, 0)
    with watching(Watch(_announce_compilation)) as watch:
        pricer = Pricer(shop, names, backend, threads, rule_code(shop, getattr(method, "dispatch", "fifo")))
        search = Search(pricer, budget, seed, watch, callback)
        stopped = run(method, search)
    solutions = search.archive.solutions
    if isinstance(shop, HybridFlowShop):
        solutions = np.c_[solutions, search.archive.tags.astype(np.uint16)]
    return Result(
        shop=shop,
        objectives=names,
        front=search.front,
        _solutions=solutions,
        seed=seed,
        settings={
            "algorithm": algorithm,
            "params": asdict(method),
            **asdict(budget),
            "backend": pricer.backend,
            "threads": pricer.threads,
        },
        seconds=search.seconds,
        generations=search.generations,
        evaluations=search.evaluations,
        stopped=stopped,
    )
