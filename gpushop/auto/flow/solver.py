"""Flow shops: enumeration of a few jobs, and beam search beside the local searches."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ...run.algorithm import State
from ...run.budget import Stop
from ...run.context import Run
from ..orders.enumeration import next_block
from ..orders.solver import OrderSolver
from ..solver import Method
from . import beam_search, guides


@dataclass(frozen=True)
class FlowParams:
    enumerated_jobs: int = 11  # their 40 million orders fit the default time limit
    first_passes: int = 2  # of narrow beams, which are quicker than NEH, and on large shops better
    # The larger the shop, the less local search gets done, and the more of the work a wide beam is worth.
    jobs: tuple[int, ...] = 20, 50, 100, 200, 400
    beam_shares: tuple[float, ...] = 0.02, 0.1, 0.25, 0.5, 0.8
    unguided_factor: float = 0.4  # of that share, if an objective has no guide of its own
    early_share: float = 0.8  # a timed run spends it at this rate, so that other methods can build on it
    enough: float = 0.8  # of the share; a pass on what is left then would be narrower than the last
    width_growth: int = 4  # from round to round, so that all earlier ones cost a third of the last
    most_rounds: int = 12  # of growth; memory limits the width long before
    stretch: int = 3  # the last round takes all that is left, if that is less than so many times its width
    mixed_passes: int = 2  # in a round, between makespan and flow time, for the middle of the front
    mix_spread: float = 1  # the most that the logarithm of the makespan's weight there differs from 0


FLOW = FlowParams()
_GUIDED = {"makespan", "total_flow_time"}


class _Pass(Enum):
    MAKESPAN = auto()
    FLOW_TIME = auto()
    MIXED = auto()


def _round_of_passes(run: Run) -> list[_Pass]:
    """None with setups, which the beam leaves out."""
    passes: list[_Pass] = []
    if run.data.setups is not None or run.data.transfer != "buffered":
        return passes
    if "makespan" in run.objectives:
        passes.append(_Pass.MAKESPAN)
    if any(objective.sums_job_times for objective in run.data.objectives):
        passes.append(_Pass.FLOW_TIME)
    if _GUIDED.issubset(run.objectives):
        passes += [_Pass.MIXED] * FLOW.mixed_passes
    return passes


def _beam_share(run: Run) -> float:
    share = float(np.interp(run.jobs, FLOW.jobs, FLOW.beam_shares))
    return share if _GUIDED.issuperset(run.objectives) else share * FLOW.unguided_factor


def _next_pass(run: Run, state: State) -> None:
    data, passes, done = run.data, _round_of_passes(run), state.setdefault("beams", np.zeros(1, int))
    rounds, position = divmod(done.item(), len(passes))
    width: float = FLOW.width_growth ** min(rounds + 1, FLOW.most_rounds)
    if run.meter.is_timed and rounds:
        left = _beam_share(run) * run.meter.expected_cells - state["spent"][0]
        fitting = left / (len(passes) - position) / beam_search.cells(data, 1)
        if fitting < FLOW.stretch * width:
            width = fitting
    width = int(np.clip(width, 1, beam_search.widest(data)))
    if passes[position] is _Pass.MAKESPAN:
        guidance, sides = guides.for_makespan(data.jobs, data.machines, run.rng), 2
    else:
        mixed = passes[position] is _Pass.MIXED
        makespan = np.exp(run.rng.uniform(-FLOW.mix_spread, FLOW.mix_spread)) if mixed else 0
        guidance, sides = guides.for_flow_time(data.jobs, data.machines, run.rng, makespan), 1
    orders = beam_search.beam_search(run, guidance, width, sides)
    run.meter.cells += beam_search.cells(data, width)
    run.evaluator.keep(orders)
    done += 1


@dataclass(frozen=True)
class FlowSolver(OrderSolver):
    def _enumerate(self, run: Run, state: State) -> None:
        if run.jobs <= FLOW.enumerated_jobs and next_block(run, state, self._decoders(run)):
            run.archive.thin()
            raise Stop("exhausted" if run.archive.thinned else "proved")

    def _construct(self, run: Run, state: State) -> None:
        for _ in _round_of_passes(run)[: FLOW.first_passes]:
            _next_pass(run, state)
        super()._construct(run, state)

    def _methods(self, run: Run, state: State) -> list[Method]:
        others = super()._methods(run, state)
        share = _beam_share(run) if _round_of_passes(run) else 0
        if share and run.meter.is_timed:
            is_spent = state["spent"][0] > FLOW.enough * share * run.meter.expected_cells
            share = 0 if is_spent else FLOW.early_share
        return [Method(_next_pass, sum(other.share for other in others) * share / (1 - share)), *others]
