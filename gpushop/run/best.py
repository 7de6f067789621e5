"""Picks the best candidates of a batch by weighted sums, without holding the others."""

import numpy as np

from ..evaluation.batches import Batch
from ..operators.weights import integer_weights, weighted_sum
from .evaluator import CountedEvaluator


def _best(
    evaluator: CountedEvaluator, batch: Batch, weights: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` best of each group and their values, by group and then by score. Ties go to the first."""
    weights = integer_weights(weights, evaluator.problem.weight_limit)
    kept, values = np.empty(0, np.int64), np.empty((0, weights.shape[1]), np.int64)
    for contenders in evaluator.contenders(batch, weights, count):
        kept, values = np.concatenate([kept, contenders.indices]), np.concatenate([values, contenders.values])
        groups = kept // (batch.items // len(weights) * batch.width)
        order = np.lexsort((weighted_sum(values, weights[groups]), groups))
        places = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
        kept, values = kept[order[places < count]], values[order[places < count]]
    return batch.candidates(*np.divmod(kept, batch.width)), values


def best_of_each_group(
    evaluator: CountedEvaluator, batch: Batch, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Split the items evenly among the rows of weights; return each group's best candidate and its values."""
    return _best(evaluator, batch, weights, 1)


def best_candidates(
    evaluator: CountedEvaluator, batch: Batch, weights: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` candidates with the least weighted sums, and their values."""
    return _best(evaluator, batch, weights[None], count)
