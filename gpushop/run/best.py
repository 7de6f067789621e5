"""Picks the best candidates of a batch by weighted sums, without holding the others."""

import numpy as np

from gpushop_kernels.model.arrays import ABSENT

from ..evaluation.batches import Batch
from ..operators.weights import integer_weights, weighted_sum
from .evaluator import CountedEvaluator


def best_of_each_group(
    evaluator: CountedEvaluator, batch: Batch, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Split the items evenly among the rows of weights; return each group's best candidate and its values."""
    weights = integer_weights(weights, evaluator.problem.weight_limit)
    groups, size = np.arange(len(weights)), batch.items // len(weights)
    columns, values = np.empty(batch.items, np.int64), np.empty((batch.items, weights.shape[1]), np.int64)
    for chunk, filtered in evaluator.filtered(batch, weights):
        columns[chunk.items], values[chunk.items] = filtered.best, filtered.best_values
    scores = np.einsum("gio,go->gi", values.reshape(len(groups), size, -1), weights)
    items = groups * size + scores.argmin(axis=1)
    return batch.candidates(items, columns[items]), values[items]


def best_candidates(
    evaluator: CountedEvaluator, batch: Batch, weights: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` candidates with the least weighted sums, and their values."""
    weights = integer_weights(weights, evaluator.problem.weight_limit)
    kept, values, limit = np.empty(0, np.int64), np.empty((0, len(weights)), np.int64), np.iinfo(np.int64).max
    for chunk, filtered in evaluator.filtered(batch, weights[None]):
        leaders = filtered.best_values @ weights
        if len(leaders) >= count:
            limit = min(limit, np.partition(leaders, count - 1)[count - 1])
        items = np.flatnonzero(leaders <= limit)  # only these can hold a candidate that stays
        block = chunk.kernels.download(chunk.values[items])
        rows, columns = np.nonzero((weighted_sum(block, weights) <= limit) & (block[..., 0] != ABSENT))
        kept = np.concatenate([kept, (chunk.items.start + items[rows]) * batch.width + columns])
        values = np.concatenate([values, block[rows, columns]])
        if len(kept) >= count:
            scores = weighted_sum(values, weights)
            limit = np.partition(scores, count - 1)[count - 1]
            kept, values = kept[scores <= limit], values[scores <= limit]
        order = np.argsort(values @ weights, kind="stable")[:count]
        kept, values = kept[order], values[order]
    return batch.candidates(*np.divmod(kept, batch.width)), values
