"""First orders for a hybrid flow shop, built around its bottleneck stage."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.hybrid import HybridData
from gpushop_kernels.model.polling import polled


@dataclass(frozen=True)
class BottleneckParams:
    slope_noise: float = 0.1  # the deviation of each stage's weight in Palmer's slope, so that orders differ
    fade: float = 1.5  # heads and tails fade over so many jobs for each machine of the bottleneck


BOTTLENECK = BottleneckParams()


def bottleneck_orders(rng: np.random.Generator, data: HybridData, count: int) -> np.ndarray:
    """Orders that reach the bottleneck soon and leave it late, and go by slope in between.

    The two ends pick their best remaining job in turn. The slope takes over from heads and tails
    once every machine of the bottleneck has its first job.
    """
    times, rows, stages = data.times.astype(np.float64), np.arange(count), np.arange(data.machines)
    bottleneck = (times.sum(axis=0) / data.counts).argmax()
    heads, tails = times @ (stages < bottleneck) + data.release, times @ (stages > bottleneck)
    noise = rng.normal(0, BOTTLENECK.slope_noise, (count, data.machines))
    slopes = (np.linspace(1, -1, data.machines) + noise) @ times.T + data.release
    orders, taken, machines = (
        np.empty((count, data.jobs), np.uint16),
        np.zeros(slopes.shape),
        data.counts[bottleneck],
    )
    for placed in polled(range(data.jobs)):
        rank, at_the_end = divmod(placed, 2)
        share = math.exp(min(0, machines - 1 - rank) / (BOTTLENECK.fade * machines))
        if at_the_end:
            position, keys = -1 - rank, share * tails - (1 - share) * slopes
        else:
            position, keys = rank, share * heads + (1 - share) * slopes
        jobs = (keys + taken).argmin(axis=1)
        orders[:, position], taken[rows, jobs] = jobs, np.inf
    return orders
