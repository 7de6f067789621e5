"""What a beam search ranks its nodes by: guides that are linear in the idle times.

`placed` is the share of the jobs that are placed, and `depth` runs from 0 to 1 over a side's machines.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Guide(NamedTuple):
    """The weights of a level, alike for both sides, with the machines in each side's own direction."""

    idle: np.ndarray  # [side, machine]
    work: np.ndarray  # [machine]: on the processing time that a side has taken
    end: float
    bound: float


# From `placed`, and each machine's bound in the beam, in units of the times' spread.
Guidance = Callable[[float, np.ndarray], Guide]


@dataclass(frozen=True)
class BoundParams:
    """How the machines' bounds count, in both guides."""

    # Bounds that differ by less than this times the root of the jobs left may yet change places.
    uncertainty: float = 0.55
    first_weight: float = 0.05  # of the largest bound, which says little at first
    growth: float = 0.75  # and in the end is the makespan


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
    bound_power: int = 8  # of `placed`: the bound takes over only near the end


@dataclass(frozen=True)
class FlowTimeGuideParams:
    """Idle time delays all the jobs that are left."""

    noise: float = 0.15  # the deviation of the logarithm of the next weight, so that passes differ
    delay: float = 1.3  # the weight of that against the end time
    first_machine: float = 1.5  # its factor, which falls by 1 to the last: later machines have more slack
    # Where the makespan counts too: its weights on the idle time of all machines, and of the bottlenecks.
    all_machines: float = 0.7
    bottleneck: float = 0.3
    bound_power: int = 4  # of `placed`; lower than for two sides, since the order's end is still open


BOUNDS, MAKESPAN, FLOW_TIME = BoundParams(), MakespanGuideParams(), FlowTimeGuideParams()


def _criticality(bounds: np.ndarray, jobs_left: float, uncertainty: float) -> np.ndarray:
    """In proportion to each machine's chance to end with the largest bound."""
    return np.exp((bounds - bounds.max()) / (uncertainty * np.sqrt(jobs_left + 1)))


def for_makespan(jobs: int, machines: int, rng: np.random.Generator) -> Guidance:
    depth = np.linspace(0, 1, machines)
    depth_noise, bottleneck_noise, uncertainty_noise = np.exp(rng.normal(0, MAKESPAN.noise, 3))

    def guide(placed: float, bounds: np.ndarray) -> Guide:
        crossed = MAKESPAN.first_depth * depth_noise + MAKESPAN.depth_growth * placed**MAKESPAN.depth_power
        near = np.exp(-depth / crossed)
        near /= near.sum()
        critical = _criticality(bounds, jobs * (1 - placed), BOUNDS.uncertainty * uncertainty_noise)
        critical *= MAKESPAN.bottleneck * bottleneck_noise / critical.sum()
        work = MAKESPAN.slope * (near - near[::-1]) - MAKESPAN.long_jobs / machines
        return Guide(
            idle=np.stack([near + critical, near + critical[::-1]]),
            work=work * (1 - placed) ** MAKESPAN.work_fade,
            end=0,
            bound=BOUNDS.first_weight + BOUNDS.growth * placed**MAKESPAN.bound_power,
        )

    return guide


def for_flow_time(jobs: int, machines: int, rng: np.random.Generator, makespan: float = 0) -> Guidance:
    """`makespan` is that objective's weight for each job."""
    depth, scale = np.linspace(0, 1, machines), FLOW_TIME.delay * np.exp(rng.normal(0, FLOW_TIME.noise))

    def guide(placed: float, bounds: np.ndarray) -> Guide:
        critical = _criticality(bounds, jobs * (1 - placed), BOUNDS.uncertainty)
        delay = scale * jobs * (1 - placed) * (FLOW_TIME.first_machine - depth) / machines
        everywhere = FLOW_TIME.all_machines * (1 - placed) / machines
        idle = delay + makespan * jobs * (everywhere + FLOW_TIME.bottleneck * critical / critical.sum())
        return Guide(
            idle=np.stack([idle, np.zeros(machines)]),
            work=np.zeros(machines),
            end=1,
            bound=makespan * jobs * (BOUNDS.first_weight + BOUNDS.growth * placed**FLOW_TIME.bound_power),
        )

    return guide
