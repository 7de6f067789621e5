"""Turns weights on the objectives into the cost of an annealing search (see `gpushop_kernels.model.graph_annealing`).

Sums become themselves. A largest value becomes the sum of all overruns of a limit just below the value to
beat, so that a search gains from every job or machine that it brings under it.
"""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.objectives import (
    COMPLETION,
    EARLINESS,
    FLOW_TIME,
    IS_TARDY,
    QUANTITY,
    SETUP_TIME,
    SUMMED,
    TARDINESS,
    WEIGHTED,
    WORKLOAD,
)

from .view import GeneralView


@dataclass(frozen=True)
class GoalParams:
    depth: float = 0.3  # the mean distance of a limit below the value to beat, in typical times
    flow_guide: float = 0.01  # of the jobs' mean rate, on every end time: it breaks plateaus
    work_guide: float = 0.2  # of a limit's rate, on setups and processing: they take the room that meets it
    tardy_guide: float = 0.05  # of a late job's fee, for each typical time that it is late
    # Temperatures, relative to that of a sum over the jobs' times, which is a typical time.
    limit_temperature: float = 0.6  # few jobs overrun a limit, so the same move changes less
    setup_temperature: float = 1  # in typical setups
    workload_temperature: float = 0.3  # options differ by a fraction of their time
    tardy_temperature: float = 0.6  # in late jobs


GOALS = GoalParams()


class Goals:
    """In floats, with a row for each search."""

    def __init__(
        self,
        view: GeneralView,
        weights: np.ndarray,
        to_beat: np.ndarray,
        solutions: np.ndarray,
        guidance: float = 1,
    ) -> None:
        """`weights` and `to_beat` are [search, objective]. Less `guidance` weakens the guides."""
        self._guidance = guidance
        self._view, data, count = view, view.data, len(weights)
        self.slopes, self.fees, self.due_rates, self.deadline_rates, self.opening_rates = np.zeros(
            (5, count, data.jobs)
        )
        self.deadlines, self.openings = np.full((count, data.jobs), np.inf), np.zeros((count, data.jobs))
        self.setup_weight, self.workload_weight, self.overload_weight, self.caps, self.temperature = np.zeros(
            (5, count, 1)
        )
        depth = 1 + np.floor(view.run.rng.exponential(guidance * GOALS.depth * view.typical_time))
        for column in view.varying:
            terms = data.objectives[column].terms
            for term in terms:
                value = to_beat[:, [column]] if len(terms) == 1 else self._value_of(term, solutions)
                self._add(term, weights[:, [column]], value - depth)
        rates = np.abs(self.slopes) + self.due_rates + self.deadline_rates
        self.mean_rate = rates.mean(axis=1, keepdims=True)
        self.slopes += guidance * GOALS.flow_guide * self.mean_rate

    def _value_of(self, term: int, solutions: np.ndarray) -> np.ndarray:
        """[search, 1]: the largest of a job quantity."""
        data = self._view.data
        ends = self._view.problem.ends(solutions)[:, data.firsts[1:] - 1]
        origin = {COMPLETION: 0, FLOW_TIME: data.release}.get(term & QUANTITY, data.due)
        values = origin - ends if term & QUANTITY == EARLINESS else ends - origin
        return (values * (data.weights if term & WEIGHTED else 1)).max(axis=1, keepdims=True).clip(0)

    def _add(self, term: int, weight: np.ndarray, limit: np.ndarray) -> None:
        view, quantity = self._view, term & QUANTITY
        job_weights = view.data.weights if term & WEIGHTED else np.ones(view.data.jobs)
        rates, mean_rate = weight * job_weights, weight * job_weights.mean()
        if quantity == SETUP_TIME:
            self.setup_weight += weight
            self.temperature += weight * view.typical_setup * GOALS.setup_temperature
        elif quantity == WORKLOAD:
            self._add_workload(term, weight, limit)
        elif quantity == IS_TARDY:
            self.fees += rates
            self.due_rates += rates * GOALS.tardy_guide / view.typical_time
            self.temperature += mean_rate * GOALS.tardy_temperature
        elif term & SUMMED:
            self._add_sum(quantity, rates)
            self.temperature += mean_rate * view.typical_time
        else:
            self._add_limit(quantity, rates, np.maximum(limit, 0) / np.maximum(job_weights, 1e-9))
            self.temperature += mean_rate * view.typical_time * GOALS.limit_temperature

    def _add_workload(self, term: int, weight: np.ndarray, limit: np.ndarray) -> None:
        self.temperature += weight * self._view.typical_time * GOALS.workload_temperature
        if term & SUMMED:
            self.workload_weight += weight
        else:
            self.overload_weight += weight
            self.workload_weight += weight * GOALS.work_guide
            self.caps = limit

    def _add_sum(self, quantity: int, rates: np.ndarray) -> None:
        """Earliness is tardiness less the end time, but for a constant."""
        if quantity in (TARDINESS, EARLINESS):
            self.due_rates += rates
        if quantity != TARDINESS:
            self.slopes += -rates if quantity == EARLINESS else rates

    def _add_limit(self, quantity: int, rates: np.ndarray, limits: np.ndarray) -> None:
        data = self._view.data
        if quantity == EARLINESS:
            self.openings = np.maximum(self.openings, data.due - limits)
            self.opening_rates += rates
            self.slopes -= rates
            return
        origin = {COMPLETION: 0, FLOW_TIME: data.release}.get(quantity, data.due)
        self.deadlines = np.where(rates > 0, np.minimum(self.deadlines, origin + limits), self.deadlines)
        self.deadline_rates += rates
        # A job with many operations makes work on many machines, of which one at a time holds it up.
        work = (
            rates.mean(axis=1, keepdims=True)
            * self._guidance
            * GOALS.work_guide
            * data.jobs
            / data.operations
        )
        self.setup_weight += work
        self.workload_weight += work
