"""Taguchi's design of experiments over the parameters of an algorithm."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import indicators
from ..errors import InputError
from ..operators.orthogonal import three_level_array, two_level_array

# From one setting of the factors for each row to its fronts, one for each replicate.
Experiment = Callable[[list[dict[str, Any]], bool], list[list[np.ndarray]]]
RESPONSES = ("hypervolume", "mean")


@dataclass(frozen=True)
class Effect:
    levels: list[Any]
    ratios: list[float]  # the mean S/N of each level, in decibels
    delta: float
    rank: int
    best: Any


@dataclass(frozen=True)
class Tuning:
    array: str
    response: str
    settings: list[dict[str, Any]]
    responses: list[list[float]]
    ratios: list[float]
    effects: dict[str, Effect]
    chosen: dict[str, Any]
    predicted: float  # the S/N of the chosen levels, if the effects add up
    confirmed: float  # and in a run with fresh seeds
    confirmation: list[float]


def design(factors: Mapping[str, Sequence[Any]]) -> np.ndarray:
    """[factor, run]: the level. Among three-level factors, one with two repeats its first (a dummy level)."""
    if not factors:
        raise InputError("Name at least one factor, as in --factor population=60,80,100.")
    for name, levels in factors.items():
        if len(levels) not in (2, 3) or len(set(levels)) < len(levels):
            raise InputError(
                f"The factor {name} needs two or three different levels, not {', '.join(map(str, levels))}."
            )
    sizes = np.array([len(levels) for levels in factors.values()])
    return (two_level_array if sizes.max() == 2 else three_level_array)(len(sizes)) % sizes[:, None]


def signal_to_noise(responses: Sequence[float], larger_is_better: bool) -> float:
    return float(-10 * np.log10(np.mean(np.maximum(responses, 1e-9) ** (-2.0 if larger_is_better else 2.0))))


def effects(
    factors: Mapping[str, Sequence[Any]], levels: np.ndarray, ratios: np.ndarray
) -> dict[str, Effect]:
    """The highest S/N is the best, and rank 1 has the largest delta."""
    means = [np.bincount(column, ratios) / np.bincount(column) for column in levels]
    ranks = 1 + np.argsort(np.argsort([-np.ptp(mean) for mean in means], kind="stable"))
    return {
        name: Effect(list(values), mean.tolist(), float(np.ptp(mean)), int(rank), values[int(mean.argmax())])
        for (name, values), mean, rank in zip(factors.items(), means, ranks, strict=True)
    }


def tune(factors: Mapping[str, Sequence[Any]], experiment: Experiment, response: str) -> Tuning:
    """`experiment(settings, confirming)` does the runs.

    The response is a front's hypervolume, with the points of all runs scaled to 0..1 and 1.2 as the
    reference point; or the mean of its objective values (Mousavi and Shahnazari-Shahrezaei 2023).
    """
    levels = design(factors)
    settings = [{name: factors[name][i] for name, i in zip(factors, run, strict=True)} for run in levels.T]
    fronts = experiment(settings, False)
    union = np.concatenate([front for row in fronts for front in row])
    low, span, by_volume = union.min(axis=0), np.ptp(union, axis=0), response == "hypervolume"

    def respond(front: np.ndarray) -> float:
        scaled = (front - low) / np.where(span > 0, span, 1)
        return indicators.hypervolume(scaled, [1.2] * len(low)) if by_volume else float(front.mean())

    responses = [[respond(front) for front in row] for row in fronts]
    ratios = np.array([signal_to_noise(row, by_volume) for row in responses])
    table = effects(factors, levels, ratios)
    chosen = {name: effect.best for name, effect in table.items()}
    predicted = ratios.mean() + sum(max(effect.ratios) - ratios.mean() for effect in table.values())
    confirmation = [respond(front) for front in experiment([chosen], True)[0]]
    confirmed = signal_to_noise(confirmation, by_volume)
    array = f"L{len(settings)}"
    return Tuning(
        array,
        response,
        settings,
        responses,
        ratios.tolist(),
        table,
        chosen,
        float(predicted),
        confirmed,
        confirmation,
    )
