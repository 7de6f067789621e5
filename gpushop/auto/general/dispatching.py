"""Runs dispatching rules in batches: first the classic ones, and then ever better ones by evolution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...evaluation.costs import Work, repeated
from ...pareto.dominance import front_indices
from ...run.algorithm import State
from ...run.budget import Stop
from ..directions import draw_directions
from ..solver import turn_cells
from . import rules
from .view import GeneralView


@dataclass(frozen=True)
class DispatchingParams:
    # The larger the shop, the less local search gets done, and the more of the run good rules are worth.
    operations: tuple[int, ...] = 100, 1000, 5000
    shares: tuple[float, ...] = 0.01, 0.08, 0.4
    reach_of_paths: int = (
        15  # heads and tails improve a shop so many times larger than annealing on the graph does
    )
    most_rules: int = 4000  # in a run; by then the weights have settled
    turn: float = 0.1  # of the work so far
    children: tuple[int, int] = 4, 64  # the least and the most in a turn: many short turns evolve faster
    operations_per_call: int = 1 << 21  # bounds the memory of a batch's priorities
    options_per_operation: int = 4  # so many take as much of that as an operation
    mutation_chance: float = 0.35  # of each weight
    steps: tuple[float, ...] = 0.15, 0.4, 1  # deviations of a weight's logarithm
    weight_range: tuple[float, float] = 1e-3, 1e3  # beyond it a term is as good as absent, or alone
    most_parents: int = 64  # on the front of the rules


DISPATCHING = DispatchingParams()


def _tables(view: GeneralView) -> rules.RuleTables:
    if "rule tables" not in view.run.derived:
        view.run.derived["rule tables"] = rules.RuleTables(view)
    return view.run.derived["rule tables"]


def solution_by(view: GeneralView, rule: rules.Rule) -> np.ndarray:
    """What a rule without noise builds. It is neither counted nor offered."""
    for_kernels = _tables(view).for_kernels(np.zeros(1, np.int64), np.array([rule], np.float64))
    with view.problem.on(view.problem.backend_for(Work("dispatch", 1, view.data.dispatch_cells))) as kernels:
        return kernels.dispatch(for_kernels)[0]


def _run_rules(view: GeneralView, weights: np.ndarray) -> np.ndarray:
    """The values of each rule's solution."""
    run, data, parts, first = view.run, view.data, [], 0
    tables, size = _tables(view), max(data.operations, len(data.times) // DISPATCHING.options_per_operation)
    per_call = max(1, DISPATCHING.operations_per_call // size)
    seeds = run.rng.integers(1 << 62, size=len(weights))

    def rehearsal(kernels: Any, count: int, _: int) -> tuple[int, Callable[[], Any]]:
        count = min(count, per_call)
        return count, partial(
            kernels.dispatch, tables.for_kernels(repeated(seeds, count), repeated(weights, count))
        )

    backend = view.problem.backend_for(Work("dispatch", len(weights), data.dispatch_cells, rehearsal))
    while first < len(weights):
        run.monitor.poll()
        most = min(per_call, len(weights) - first, run.meter.evaluations_left)
        if not most:
            raise Stop("evaluations")
        timed = run.slicer.timed(("dispatch", backend), data.dispatch_cells, int(most))
        with view.problem.on(backend) as kernels, timed as fitting:
            some = slice(first, first + int(max(fitting, min(kernels.search_capacity(), most))))
            solutions = kernels.dispatch(tables.for_kernels(seeds[some], weights[some]))
        run.meter.cells += len(solutions) * data.dispatch_cells
        values = view.problem.values(solutions)
        view.offer(solutions, values)
        run.meter.evaluations += len(solutions)
        parts.append(values)
        first = some.stop
    return np.concatenate(parts)


def _keep_parents(state: State, weights: np.ndarray, values: np.ndarray) -> None:
    """Of equal rules the newer stays, so that evolution drifts over plateaus."""
    if "rule weights" in state:
        weights, values = np.r_[weights, state["rule weights"]], np.r_[values, state["rule values"]]
    kept = front_indices(values)
    kept = kept[np.unique(np.linspace(0, len(kept) - 1, DISPATCHING.most_parents).astype(int))]
    state["rule weights"], state["rule values"] = weights[kept], values[kept]


def start(view: GeneralView, state: State) -> None:
    """The rules that suit the objectives come first, since a huge shop may have time for no others."""
    objectives = view.data.objectives
    has_due_dates = any(objective.needs_due_dates for objective in objectives)
    parents = [*rules.FOR_DUE_DATES] if has_due_dates else []
    if any(objective.sums_job_times for objective in objectives):
        parents.append(rules.FOR_SUMS)
    if "makespan" in view.run.objectives or not parents:
        parents.append(rules.FOR_MAKESPAN)
    classic = [*rules.CLASSIC_WITH_DUE_DATES.values()] if view.run.shop.due is not None else []
    weights = np.array([*parents, *classic, *rules.CLASSIC.values()], np.float64)
    values = _run_rules(view, weights)
    _keep_parents(state, weights[: len(parents)], values[: len(parents)])
    state["rules tried"] = np.array([len(weights)])


def is_worthwhile(view: GeneralView, state: State, is_brief: bool) -> bool:
    """Its share of the run comes first, so that the other methods start from the best rule.

    It `is_brief` before methods that work on heads and tails.
    """
    if "rules tried" not in state:
        return True
    size = view.data.operations / (DISPATCHING.reach_of_paths if is_brief else 1)
    share = float(np.interp(size, DISPATCHING.operations, DISPATCHING.shares))
    return view.run.meter.progress < share and state["rules tried"].item() < DISPATCHING.most_rules


def take_turn(view: GeneralView, state: State) -> None:
    if "rules tried" not in state:
        start(view, state)
        return
    run, rng = view.run, view.run.rng
    count = int(np.clip(turn_cells(run, DISPATCHING.turn) / view.data.dispatch_cells, *DISPATCHING.children))
    parents = state["rule weights"][draw_directions(rng, state["rule values"], count)[0]]
    steps = rng.choice(DISPATCHING.steps, (count, 1)) * (
        rng.random(parents.shape) < DISPATCHING.mutation_chance
    )
    mutated = np.clip(parents * np.exp(steps * rng.standard_normal(parents.shape)), *DISPATCHING.weight_range)
    children = np.where(parents > 0, mutated, 0)
    _keep_parents(state, children, _run_rules(view, children))
    state["rules tried"] += count
