"""Descends on weighted sums by sampling whole schedules, where annealing sees too little."""

from dataclasses import dataclass

from ...evaluation.batches import Population
from ...operators.flexible import mutate
from ...run.best import best_of_each_group
from ...run.context import Run
from ..directions import draw_directions
from ..solver import turn_cells


@dataclass(frozen=True)
class SamplingParams:
    per_search: int = 2  # directions for each search that the hardware runs at once
    turn: float = 0.02  # of the work so far
    mutants: int = 48  # in a step: enough that the best is seldom worse than its parent
    # The host's part of a step, which costs more than the kernels'.
    cells_per_step: int = 3_000_000
    cells_per_gene: int = 50


SAMPLING = SamplingParams()


def take_turn(run: Run, searches: int) -> None:
    members, weights = draw_directions(run.rng, run.archive.values, SAMPLING.per_search * searches)
    solutions, until = run.archive.solutions[members], run.meter.cells + turn_cells(run, SAMPLING.turn)
    while run.meter.cells <= until:
        mutants = run.variation.mended(mutate(run.rng, run.data, solutions.repeat(SAMPLING.mutants, axis=0)))
        solutions, _ = best_of_each_group(run.evaluator, Population(mutants), weights)
        run.meter.cells += SAMPLING.cells_per_step + SAMPLING.cells_per_gene * mutants.size
