"""Artificial chromosomes from votes for each job at each position (Chang, Chen and Liu 2007)."""

from functools import lru_cache

import numpy as np

from gpushop_kernels.model.polling import poll

OPEN = -1


@lru_cache(maxsize=1)
def _origins(groups: int, jobs: int, positions: int) -> np.ndarray:
    return np.arange(groups)[:, None, None] * jobs * positions + np.arange(positions)


def cast_votes(votes: np.ndarray, orders: np.ndarray, weights: np.ndarray) -> None:
    """Add orders [group, member, position] with weights [group, member] to votes [group, job, position].

    The votes may be for the first positions only.
    """
    positions = votes.shape[2]
    cells = orders[..., :positions] * np.intp(positions) + _origins(*votes.shape)
    np.add.at(votes.reshape(-1), cells.ravel(), weights.astype(votes.dtype).repeat(positions))


def mined_order(votes: np.ndarray, threshold: int) -> np.ndarray:
    """The job for each position, by taking the largest remaining vote again and again.

    The last `threshold` positions stay OPEN, and so do those without a vote. A vote that is the largest
    of both its row and its column is taken sooner or later, so each round takes all of those.
    """
    jobs, positions = map(np.arange, votes.shape)
    order, strength = np.full(len(positions), OPEN), np.zeros(len(positions))
    while len(positions):
        poll()
        best_job, here = votes.argmax(axis=0), np.arange(len(positions))
        largest = votes[best_job, here]
        taken = (votes.argmax(axis=1)[best_job] == here) & (largest > 0)
        if not taken.any():
            break
        order[positions[taken]], strength[positions[taken]] = jobs[best_job[taken]], largest[taken]
        free = np.ones(len(jobs), bool)
        free[best_job[taken]] = False
        jobs, positions, votes = jobs[free], positions[~taken], votes[free].compress(~taken, axis=1)
    order[np.argsort(strength, kind="stable")[:threshold]] = OPEN
    return order


def fabricate(rng: np.random.Generator, mined: np.ndarray, count: int) -> np.ndarray:
    """Copies of a mined order, with the other jobs at random in its open positions."""
    orders, missing = np.empty((count, len(mined)), np.uint16), np.ones(len(mined) + 1, bool)
    missing[mined] = False  # OPEN marks the spare last entry
    rest = missing[:-1].nonzero()[0]
    orders[:], orders[:, mined == OPEN] = mined, rest[rng.random((count, len(rest))).argsort()]
    return orders


def grafted(mined: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """The orders with their first positions as mined. The other jobs keep their order."""
    jobs, result = mined[mined != OPEN], np.empty_like(orders)
    is_open = np.pad(mined == OPEN, (0, orders.shape[1] - len(mined)), constant_values=True)
    result[:, ~is_open] = jobs
    result[:, is_open] = orders[~np.isin(orders, jobs)].reshape(len(orders), is_open.sum())
    return result
