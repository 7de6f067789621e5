"""Prices for the assignment problem, by auction (Bertsekas 1988).

With any prices on the columns, the sum of each row's least cost and price, less all prices, is a lower bound. Good
prices make it tight, and leave a small reduced cost only to the entries that a good assignment might use.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .polling import poll


@dataclass(frozen=True)
class AuctionParams:
    first_step: float = 1 / 4  # of the mean cost: the least that a bid adds to a price, in the first round
    shrink: int = 4  # of that step, from round to round
    rounds: int = 5  # finer steps no longer change which entries are cheap
    unassigned: float = 0.01  # the share of rows at which a round ends. The last ones take most of the bids
    most_bids: int = 40  # for each row in a round, since rows that are alike can outbid each other for long


AUCTION = AuctionParams()


def cyclic_ranks(size: int) -> np.ndarray:
    """[row, column], from 0 to below 1. As a tie-break, they keep equal rows from all choosing one column."""
    return sliding_window_view(np.tile(np.arange(size) / size, 2), size)[size:0:-1]


def _auction_round(costs: np.ndarray, prices: np.ndarray, step: float) -> None:
    """All rows without a column bid at once, each as much as its best column is better than its second."""
    size = len(costs)
    owners, bidders, bids = np.full(size, -1), np.arange(size), 0
    while len(bidders) > AUCTION.unassigned * size and bids < AUCTION.most_bids * size:
        poll()
        offers, rows = costs[bidders], np.arange(len(bidders))
        offers += prices
        wanted = offers.argmin(axis=1)
        least, offers[rows, wanted] = offers[rows, wanted], np.inf
        rises = offers.min(axis=1) - least + step
        highest_first = np.argsort(-rises, kind="stable")
        columns, firsts = np.unique(wanted[highest_first], return_index=True)
        winners = highest_first[firsts]
        outbid, owners[columns] = owners[columns], bidders[winners]
        prices[columns] += rises[winners]
        bids += len(bidders)
        bidders = np.concatenate([np.delete(bidders, winners), outbid[outbid >= 0]])


def column_prices(costs: np.ndarray) -> np.ndarray:
    """In whole numbers, for a square table of whole costs whose diagonal may not be used."""
    if len(costs) < 3:  # no row has a choice
        return np.zeros(len(costs), np.int64)
    untied = costs + cyclic_ranks(len(costs)) / 2
    np.fill_diagonal(untied, np.inf)
    prices, step = np.zeros(len(costs)), AUCTION.first_step * costs.mean()
    for _ in range(AUCTION.rounds):
        _auction_round(untied, prices, step)
        step /= AUCTION.shrink
    return np.rint(prices - prices.min()).astype(np.int64)
