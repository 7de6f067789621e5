"""Dispatching rules as vectors of weights, and their form for the kernels (see `gpushop_kernels.model.dispatching`).

A rule ranks the operations at a machine by a sum of terms. Times count in typical processing times, and
setups in typical setups. The first term, with the slack, is the rule of apparent tardiness cost (Vepsalainen
and Morton 1987), over the work that a job has left on busy machines (Morton and Pentico 1993).
"""

from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.model import dispatching
from gpushop_kernels.model.dispatching import DispatchingRules
from gpushop_kernels.model.polling import poll, polled

from .view import GeneralView

FINEST_SCALE = 1 << 16  # of keys over ticks
LARGEST_KEY = 1 << 58
LATEST_HORIZONS = 64  # a latest start further off than so many horizons counts as that far
LEAST_UPTIME = 0.2  # of a machine, for its price: one long break says little about the rest of its time


class Rule(NamedTuple):
    """Each weight is a number, or a column with one for each rule of a batch. 0 leaves a term out."""

    ratio: Any = 0  # on the logarithm of work over the job's weight, where the work is
    own: Any = 1  # its own time, times this,
    remaining: Any = 0  # plus its job's priced work from there on, times this
    price_power: Any = 1  # a machine's price is its share of the largest load, to this power
    weight_power: Any = 1  # of the job's weight
    inheritance: Any = 0  # the share of an assembly's weight that its parts get
    slack: Any = 0  # on the time until its latest start: the due date less
    lead: Any = 0  # so many times the work that is left
    latest: Any = 0  # on the latest start itself
    tail: Any = 0  # against the work that is left after it
    priced_tail: Any = 0
    time: Any = 0  # on its own time
    setup: Any = 0
    wait: Any = 1e4  # on the time until it could begin; so much keeps a machine from ever waiting
    slow: Any = 0  # on the time beyond that on its quickest machine
    backlog: Any = 0  # on the work that waits at its next machine,
    backlog_cap: Any = 0  # up to so much
    noise: Any = 0  # on a random number for each job


CLASSIC = {
    "MWKR": Rule(tail=1),
    "SPT": Rule(time=1),
    "WSPT": Rule(ratio=1),
    "shortest setup": Rule(setup=100, time=1e-3),
}
CLASSIC_WITH_DUE_DATES = {
    "EDD": Rule(latest=1),
    "least slack": Rule(latest=1, lead=1),
    "ATC": Rule(ratio=1, slack=0.5, lead=1),
    "ATCS": Rule(ratio=1, slack=0.5, lead=1, setup=1),
}
# With every term that may help, at rough values from which evolution goes on.
_ANY = {"price_power": 2, "setup": 0.6, "wait": 20, "slow": 0.6, "noise": 0.02}
FOR_MAKESPAN = Rule(tail=1, priced_tail=0.2, time=1, backlog=0.5, backlog_cap=20, **_ANY | {"setup": 3})
FOR_SUMS = Rule(ratio=1, own=0.5, remaining=1, inheritance=1, **_ANY)
FOR_DUE_DATES = [
    FOR_SUMS._replace(slack=0.5, lead=1.5),
    FOR_SUMS._replace(slack=0.5, lead=8),  # shifts and setups stretch the lead time
    Rule(latest=1, lead=1.5, time=0.5, **_ANY | {"setup": 3}),
]


class RuleTables:
    """What the rules need to know of a shop."""

    def __init__(self, view: GeneralView) -> None:
        self._data = data = view.data
        self._time, self._setup, rules = view.typical_time, view.typical_setup, data.rules
        poll()
        lengths = data.options.lengths
        self._shares = data.times / lengths.repeat(lengths) / self._time  # [option]
        loads: np.ndarray = np.bincount(data.options.values, self._shares, data.machines)
        off = np.bincount(rules.breaks.owners, np.diff(rules.breaks.values)[:, 0], data.machines)
        last_ends = np.zeros(data.machines)
        np.maximum.at(last_ends, rules.breaks.owners, rules.breaks.values[:, 1])
        loads = loads / np.maximum(1 - off / np.maximum(last_ends, 1), LEAST_UPTIME)
        self._loads = loads / max(loads.max(), 1e-9)
        is_weighted = any(objective.is_weighted for objective in data.objectives)
        self._weights = np.maximum(data.weights, 1e-3) if is_weighted else np.ones(data.jobs)
        self._levels = rules.assembly_levels

    def _from_there_on(self, amounts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """[rule, operation]: the amounts of its job from it on, plus ends [rule, job] or what an assembly adds."""
        firsts, job_of = self._data.firsts, self._data.job_of
        done = np.c_[np.zeros(len(amounts)), amounts.cumsum(axis=1)]
        totals, ends = done[:, firsts[1:]] - done[:, firsts[:-1]], ends.copy()
        poll()
        for assemblies, parts in polled(self._levels):
            np.maximum.at(ends.T, parts, totals.T[assemblies] + ends.T[assemblies])
        return (done[:, firsts[1:]] + ends)[:, job_of] - done[:, :-1]

    def for_kernels(self, seeds: np.ndarray, weights: np.ndarray) -> DispatchingRules:
        """From [rule, field of Rule]. Each has its own seed, so that it does not matter how a batch is cut."""
        data, rule, count = self._data, Rule(*weights.T[:, :, None]), len(weights)
        times = data.shortest / self._time
        lags = data.rules.lags / self._time
        zeros = np.zeros((count, data.jobs))
        prices = (self._loads**rule.price_power).take(data.options.values, axis=1)
        poll()
        priced = np.add.reduceat(prices * self._shares, data.options.starts[:-1], axis=1)
        poll()
        priced_left = self._from_there_on(priced, zeros)
        tails = self._from_there_on((times + lags)[None], zeros[:1]) - times
        latest = -self._from_there_on(
            rule.lead * times + (rule.lead > 0) * lags, zeros - data.due / self._time
        )
        job_weights = zeros + self._weights
        for assemblies, parts in polled(self._levels):
            np.add.at(job_weights.T, parts, rule.inheritance.T * job_weights.T[assemblies])

        noise = np.array([np.random.default_rng(seed).standard_normal(data.jobs) for seed in seeds])
        by_job = rule.noise * noise - rule.ratio * rule.weight_power * np.log(job_weights)
        bias = by_job[:, data.job_of] + rule.ratio * np.log(
            rule.own * times + rule.remaining * priced_left + 1e-9
        )
        bias += (
            rule.latest * latest
            + rule.time * times
            - rule.tail * tails
            - rule.priced_tail * (priced_left - priced)
        )
        poll()
        return self._in_integers(rule, bias, latest)

    def _in_integers(self, rule: Rule, bias: np.ndarray, latest: np.ndarray) -> DispatchingRules:
        data, firsts = self._data, self._data.firsts[:-1]
        latest = np.clip(latest * self._time, -1, LATEST_HORIZONS * (data.horizon + 1))
        factors = {
            dispatching.SLACK: rule.slack,
            dispatching.SETUP: rule.setup * (0 if data.setups is None else self._time / self._setup),
            dispatching.WAIT: rule.wait,
            dispatching.SLOW: rule.slow,
            dispatching.BACKLOG: rule.backlog,
        }
        largest = np.abs(bias).max(axis=1, keepdims=True) * self._time + sum(
            factors.values()
        ) * LATEST_HORIZONS * (data.horizon + 1)
        scale = np.minimum(FINEST_SCALE, LARGEST_KEY / (largest + 1))
        weights = np.empty((len(bias), dispatching.RULE_FIELDS), np.int64)
        for column, factor in factors.items():
            weights[:, column] = np.ceil(factor * scale)[:, 0]
        weights[:, dispatching.BACKLOG_CAP] = np.minimum(rule.backlog_cap[:, 0] * self._time, data.horizon)
        weights[:, dispatching.SCAN] = data.scan
        priorities = np.empty((*bias.shape, 2), np.int64)
        priorities[..., dispatching.BIAS] = bias * (scale * self._time)
        priorities[..., dispatching.LATEST] = latest
        first_keys = (
            bias[:, firsts] + rule.slack * np.maximum(latest[:, firsts] - data.release, 0) / self._time
        )
        job_orders = np.lexsort((first_keys, np.broadcast_to(data.release, first_keys.shape)), axis=1)
        return DispatchingRules(priorities, weights, np.ascontiguousarray(job_orders))
