"""Lays a flexible job shop out for the kernels."""

import numpy as np

from gpushop_kernels.model.families import merge_families, merge_tables
from gpushop_kernels.model.flexible import FlexibleData, Rules
from gpushop_kernels.model.ragged import Ragged

from .plant_rules import GivenRules
from .routes import Routes


def _joined(spans: np.ndarray) -> np.ndarray:
    spans = spans[spans[:, 0] < spans[:, 1]]
    if not len(spans):
        return spans
    starts, ends = spans[spans[:, 0].argsort(kind="stable")].T
    ends = np.maximum.accumulate(ends)
    is_apart = starts[1:] > ends[:-1]
    return np.c_[starts[np.r_[True, is_apart]], ends[np.r_[is_apart, True]]]


def merged_breaks(starts: np.ndarray, spans: np.ndarray) -> Ragged:
    """Each machine's from time 0 on, sorted, and joined where they overlap or touch."""
    rows = [_joined(own) for own in np.split(np.maximum(spans, 0), starts[1:-1])]
    return Ragged(np.cumsum([0, *map(len, rows)], dtype=np.int64), np.concatenate(rows))


def _only_pinned_options(routes: Routes, pins: Ragged) -> tuple[Ragged, np.ndarray]:
    options, pinned_to = routes.options, np.full(len(routes.options.lengths), -1)
    pinned_to[pins.values] = pins.owners
    kept = (pinned_to[options.owners] < 0) | (pinned_to[options.owners] == options.values)
    return Ragged.grouped(options.owners[kept], options.values[kept], len(pinned_to)), kept


def _setups(
    given: GivenRules, setups: np.ndarray, job_of: np.ndarray
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The tables, and the fields of `Rules` that point into them."""
    count, families = setups.shape[1], job_of if given.families is None else given.families
    mounted = np.full(len(setups), -1) if given.mounted is None else given.mounted
    tables, table_of = merge_tables(setups)
    once = np.bincount(np.r_[families, mounted[mounted >= 0]], minlength=count) <= 1
    tables, merged = merge_families(tables, np.zeros((len(tables), count), np.int64), once)
    first_rows = np.where(mounted < 0, tables.shape[2], merged[mounted])
    return tables, {"families": merged[families], "setup_tables": table_of, "mounted": first_rows}


def flexible_data(
    routes: Routes,
    machines: int,
    given: GivenRules,
    ticks: dict[str, np.ndarray],
    anticipatory: bool,
    safe_machines: np.ndarray | None,
) -> FlexibleData:
    jobs, options, times = len(routes.firsts) - 1, routes.options, ticks["times"]
    setups, fields = None, vars(Rules.none(jobs, len(options.lengths), machines))
    if "setups" in ticks:
        setups, pointers = _setups(given, ticks["setups"], np.repeat(np.arange(jobs), np.diff(routes.firsts)))
        fields |= pointers
    if given.breaks is not None and "breaks" in ticks:
        fields["breaks"] = merged_breaks(given.breaks.starts, ticks["breaks"])
    if "lags" in ticks:
        fields["lags"] = ticks["lags"]
    if given.after is not None:
        fields["parts"] = given.after
    if given.needs is not None and given.tools is not None:
        users = np.bincount(given.needs.values, minlength=len(given.tools))  # more units would lie idle
        fields |= {"tools": np.minimum(given.tools, users), "needs": given.needs}
    if given.pinned is not None:
        options, kept = _only_pinned_options(routes, given.pinned)
        times = times[kept]
        fields |= {"pins": given.pinned, "safe_machines": safe_machines}
    dates = ticks["due"], ticks["release"], ticks["weights"]
    return FlexibleData(
        times, *dates, setups, anticipatory, firsts=routes.firsts, options=options, rules=Rules(**fields)
    )
