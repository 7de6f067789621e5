"""Artificial chromosomes from votes for each job at each position (Chang, Chen and Liu 2007)."""

import numpy as np

OPEN = -1


def cast_votes(votes: np.ndarray, orders: np.ndarray, weights: np.ndarray) -> None:
    """Add orders [group, member, position] with weights [group, member] to votes [group, job, position]."""
    groups, _, n = orders.shape
    cells = (np.arange(groups)[:, None, None] * n + orders) * n + np.arange(n)
    np.add.at(votes.reshape(-1), cells.ravel(), weights.astype(votes.dtype).repeat(n))


def mined_order(votes: np.ndarray, threshold: int) -> np.ndarray:
    """The job for each position, by taking the largest remaining vote again and again.

    The last `threshold` positions stay OPEN, and so do those without a vote. A vote that is the largest
    of both its row and its column is taken sooner or later, so each round takes all of those.
    """
    n = len(votes)
    order, strength, jobs, positions = np.full(n, OPEN), np.zeros(n), np.arange(n), np.arange(n)
    while len(jobs) and (left := votes[np.ix_(jobs, positions)]).any():
        best_job = left.argmax(axis=0)
        taken = (left.argmax(axis=1)[best_job] == np.arange(len(jobs))) & (left.max(axis=0) > 0)
        order[positions[taken]], strength[positions[taken]] = jobs[best_job[taken]], left.max(axis=0)[taken]
        jobs, positions = np.delete(jobs, best_job[taken]), positions[~taken]
    order[np.argsort(strength, kind="stable")[:threshold]] = OPEN
    return order


def fabricate(rng: np.random.Generator, mined: np.ndarray, count: int) -> np.ndarray:
    """Copies of a mined order, with the other jobs at random in its open positions."""
    orders, rest = np.tile(mined, (count, 1)), np.setdiff1d(np.arange(len(mined)), mined)
    orders[:, mined == OPEN] = rng.permuted(np.tile(rest, (count, 1)), axis=1)
    return orders.astype(np.uint16)
