"""Finds the families in setups that are given job by job. Tables shrink, and searches can move whole blocks."""

import numpy as np

from .polling import poll, polled


def first_equal(hashes: np.ndarray) -> np.ndarray:
    """For each, the index of the first with the same value."""
    _, firsts, inverse = np.unique(hashes, return_index=True, return_inverse=True)
    return firsts[inverse]


def merge_tables(setups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct tables of setups [machine, previous, next], and each machine's."""
    rows = setups.reshape(len(setups), -1)
    factors = np.random.default_rng(0).integers(1 << 62, size=rows.shape[1])
    firsts = first_equal(np.einsum("ij,j->i", rows, factors))
    kept, tables = np.unique(firsts, return_inverse=True)
    if all(np.array_equal(setups[k], setups[first]) for k, first in enumerate(firsts.tolist()) if k != first):
        return setups[kept], tables
    return setups, np.arange(len(setups))


def merge_families(
    setups: np.ndarray, first_setups: np.ndarray, once: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Tables [table, previous, next] with the first setups as a last row, and each family's new number.

    A family that comes only `once` to any machine has no use for its diagonal. It is taken to be the least
    setup into the family, which is that from its own kin if it has any. Families with equal setups then merge.
    """
    count, lonely = setups.shape[1], np.flatnonzero(once)
    tables = np.concatenate([setups, first_setups[:, None]], axis=1)
    poll()
    if count > 1:
        tables[:, lonely, lonely] = tables.max()
        tables[:, lonely, lonely] = tables[:, :-1].min(axis=1)[:, lonely]
    factors = np.random.default_rng(0).integers(1 << 62, size=(2, len(tables), count + 1))
    hashes = np.einsum("tpn,tn->p", tables[:, :-1], factors[0, :, 1:]) + np.einsum(
        "tpn,tp->n", tables, factors[1]
    )
    poll()
    kept, merged = np.unique(first_equal(hashes), return_inverse=True)
    if len(kept) < count:
        smaller = tables[:, np.r_[kept, count][:, None], kept]
        rows = np.r_[merged, len(kept)]
        if all(
            np.array_equal(small[rows][:, merged], table)
            for small, table in polled(zip(smaller, tables, strict=True))
        ):
            return smaller, merged
    return tables, np.arange(count)
