"""Flow shops: enumeration of a few jobs, and beam search beside the local searches."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.flow import NO_WAIT

from ...run.algorithm import State
from ...run.budget import Stop
from ...run.context import Run
from ..directions import draw_directions
from ..orders.enumeration import next_block
from ..orders.solver import OrderSolver
from ..solver import Method
from . import beam_search
from .passes import make_pass


@dataclass(frozen=True)
class FlowParams:
    enumerated_jobs: int = 11  # their 40 million orders fit the default time limit
    roaming_jobs: int = 30  # up to here, a second's search finds nearly all of the front
    # The larger the shop, the less local search gets done, and the more of the work a wide beam is worth.
    jobs: tuple[int, ...] = 20, 50, 100, 200, 400
    beam_shares: tuple[float, ...] = 0.02, 0.35, 0.55, 0.7, 0.8
    shares_by_paths: tuple[float, ...] = 0.02, 0.1, 0.25, 0.5, 0.8  # for faster local search
    unguided_factor: float = 0.4  # of that share, if an objective has no guide of its own
    early_share: float = 0.8  # a timed run spends it at this rate, so that other methods can build on it
    enough: float = 0.8  # of the share; a pass on what is left then would be narrower than the last
    first_widths: tuple[int, ...] = 8, 64, 512  # by round: any level costs a few hundred nodes
    timed_widths: tuple[int, ...] = 8, 512  # so the clock would not repay the round between
    width_growth: int = 4  # from then on, so that all earlier rounds cost a third of the last
    most_rounds: int = 12  # of growth; memory limits the width long before
    stretch: int = 3  # the last round takes all that is left, if that is less than so many times its width
    mixed_passes: int = 5  # in a round, towards gaps in the front, after one for each objective


FLOW = FlowParams()


def _guided(run: Run) -> list[int]:
    """The objectives that a beam has a guide for. It knows neither setups nor no-wait shops."""
    if run.data.setups is not None or run.data.transfer == NO_WAIT:
        return []
    return [o for o, each in enumerate(run.data.objectives) if each.name == "makespan" or each.sums_job_times]


def _beam_share(run: Run) -> float:
    shares = FLOW.shares_by_paths if run.data.by_paths else FLOW.beam_shares
    share = float(np.interp(run.jobs, FLOW.jobs, shares))
    return share if len(_guided(run)) == len(run.objectives) else share * FLOW.unguided_factor


def _width_in_round(run: Run, rounds: int) -> int:
    widths = FLOW.timed_widths if run.meter.is_timed else FLOW.first_widths
    early = min(rounds, len(widths) - 1)
    return widths[early] * FLOW.width_growth ** min(rounds - early, FLOW.most_rounds)


def _next_pass(run: Run, state: State) -> None:
    data, guided, done = run.data, _guided(run), state.setdefault("beams", np.zeros(1, int))
    passes = len(guided) + (FLOW.mixed_passes if len(guided) > 1 else 0)
    rounds, position = divmod(done.item(), passes)
    width = _width_in_round(run, rounds)
    if run.meter.is_timed and rounds:
        left = _beam_share(run) * run.meter.expected_cells - state["spent"][0]
        fitting = beam_search.width_for(data, left / (passes - position))
        if fitting < FLOW.stretch * width:
            width = fitting
    width = int(np.clip(width, 1, beam_search.widest(data)))
    if position < len(guided):
        objective = guided[position]
        member, weights = run.archive.values[:, objective].argmin(), np.eye(len(run.objectives))[objective]
    else:
        (member,), (weights,) = draw_directions(run.rng, run.archive.values, 1)
    run.evaluator.keep(make_pass(run, int(member), weights, width))
    done += 1


@dataclass(frozen=True)
class FlowSolver(OrderSolver):
    def _enumerate(self, run: Run, state: State) -> None:
        if run.jobs <= FLOW.enumerated_jobs and next_block(run, state, self._decoders(run)):
            run.archive.thin()
            raise Stop("exhausted" if run.archive.thinned else "proved")

    def _roams(self, run: Run) -> bool:
        return run.jobs <= FLOW.roaming_jobs

    def _construct(self, run: Run, state: State) -> None:
        for _ in _guided(run):
            _next_pass(run, state)
        super()._construct(run, state)

    def _methods(self, run: Run, state: State) -> list[Method]:
        others = super()._methods(run, state)
        share = _beam_share(run) if _guided(run) else 0
        if share and run.meter.is_timed:
            is_spent = state["spent"][0] > FLOW.enough * share * run.meter.expected_cells
            share = 0 if is_spent else FLOW.early_share
        return [Method(_next_pass, sum(other.share for other in others) * share / (1 - share)), *others]
