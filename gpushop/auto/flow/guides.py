"""What a beam search ranks its nodes by: guides that are linear in the idle times and in the jobs placed.

`placed` is the share of a pass's levels that are done, and `depth` runs from 0 to 1 over a side's machines.
`trust` runs from 0 to 1 too, and says how far the machines' bounds foretell the makespan.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .coarse import CoarseShop


class Guide(NamedTuple):
    """The weights of a level, with the machines in each side's own direction. Weighted tardiness has 1."""

    idle: np.ndarray  # [side, machine]
    bound: float
    work: np.ndarray | None = None  # [machine]: on the processing time that either side has taken
    prices: np.ndarray | None = None  # [job]: on having placed it


# From the level, and each machine's bound in the beam, in units of the times' spread.
Guidance = Callable[[int, np.ndarray], Guide]


@dataclass(frozen=True)
class MakespanGuideParams:
    """Idle time counts by how likely the critical path is to cross there."""

    noise: float = 0.1  # the deviation of three weights' logarithms, so that passes differ
    first_depth: float = 0.13  # the path crosses a side's first machines while few jobs are placed
    depth_growth: float = 0.75  # and any of them in the end
    depth_power: int = 3  # of `placed`
    bottleneck: float = 0.22  # the weight on the machines with the largest bounds
    slope: float = 0.09  # a side should take jobs that are short on its own first machines
    long_jobs: float = 0.05  # and long ones early, since short ones are easier to fit in
    work_fade: float = 0.7  # the power of the share of jobs left, by which those two fade
    first_bound: float = 0.05  # the weight of the largest bound, which without trust says little at first
    bound_growth: float = 0.75  # and in the end is the makespan
    bound_power: int = 8  # of `placed`: the bound takes over only near the end


MAKESPAN = MakespanGuideParams()
UNCERTAINTY = (
    0.55  # bounds that differ by less than this times the root of the jobs left may yet change places
)


def shares(exponents: np.ndarray) -> np.ndarray:
    weights = np.exp(exponents - exponents.max())
    return weights / weights.sum()


def criticality(bounds: np.ndarray, jobs_left: int) -> np.ndarray:
    """The logarithm of each machine's chance to end with the largest bound, up to a constant."""
    return bounds / (UNCERTAINTY * np.sqrt(jobs_left + 1))


def from_both_ends(shop: CoarseShop, trust: float, rng: np.random.Generator) -> Guidance:
    """For the makespan of a buffered shop."""
    jobs = shop.data.jobs
    depth_noise, bottleneck_noise, uncertainty_noise = np.exp(rng.normal(0, MAKESPAN.noise, 3))

    def guide(level: int, bounds: np.ndarray) -> Guide:
        placed = (level + 1) / jobs
        crossed = MAKESPAN.first_depth * depth_noise + MAKESPAN.depth_growth * placed**MAKESPAN.depth_power
        near = shares(-shop.depth / crossed)
        critical = shares(criticality(bounds, jobs - level - 1) / uncertainty_noise)
        critical *= MAKESPAN.bottleneck * bottleneck_noise
        work = MAKESPAN.slope * (near - near[::-1]) - MAKESPAN.long_jobs / len(near)
        return Guide(
            idle=np.array([near + critical, near + critical[::-1]]),
            bound=MAKESPAN.first_bound + trust + MAKESPAN.bound_growth * placed**MAKESPAN.bound_power,
            work=work * (1 - placed) ** MAKESPAN.work_fade,
        )

    return guide
