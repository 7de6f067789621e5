"""Orthogonal arrays of any size, with two or three levels."""

import itertools
import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_DOUBLE = np.array([[1, 1], [1, -1]], np.int8)


def _is_prime(q: int) -> bool:
    return q > 1 and all(q % d for d in range(2, math.isqrt(q) + 1))


def _conference(q: int) -> np.ndarray:
    """The quadratic characters of the differences modulo a prime, with a border."""
    character = np.full(q, -1, np.int8)
    character[np.arange(q) ** 2 % q] = 1
    character[0] = 0
    matrix = np.zeros((q + 1, q + 1), np.int8)
    matrix[0, 1:], matrix[1:, 0] = 1, character[-1]
    matrix[1:, 1:] = sliding_window_view(np.tile(character, 2), q)[q:0:-1]
    return matrix


def _hadamard(order: int) -> np.ndarray | None:
    """By Sylvester's doubling and Paley's two constructions, which leave few multiples of four out."""
    if order == 2:
        return _DOUBLE
    if order % 4:
        return None
    if (half := _hadamard(order // 2)) is not None:
        return np.kron(_DOUBLE, half)
    if _is_prime(order - 1):
        return _conference(order - 1) + np.eye(order, dtype=np.int8)
    if order % 8 == 4 and _is_prime(order // 2 - 1):
        diagonal = np.kron(np.eye(order // 2, dtype=np.int8), np.array([[1, -1], [-1, -1]], np.int8))
        return np.kron(_conference(order // 2 - 1), _DOUBLE) + diagonal
    return None


@lru_cache(maxsize=4)
def two_level_array(factors: int) -> np.ndarray:
    """[factor, run] in 0 and 1, with the fewest runs we can construct. Run 0 is all zeros.

    >>> two_level_array(3).T.tolist()
    [[0, 0, 0], [1, 0, 1], [0, 1, 1], [1, 1, 0]]
    """
    order = factors + 1
    while (matrix := _hadamard(order)) is None:
        order += 1
    matrix = matrix * matrix[:, :1]
    return np.ascontiguousarray((matrix != matrix[0])[:, 1 : factors + 1].T, np.uint8)


def three_level_array(factors: int) -> np.ndarray:
    """[factor, run] in 0, 1 and 2: L9, L27, L81 and so on, from the lines of a vector space modulo 3.

    >>> three_level_array(4)[:2].tolist()
    [[0, 0, 0, 1, 1, 1, 2, 2, 2], [0, 1, 2, 0, 1, 2, 0, 1, 2]]
    """
    size = 2
    while (3**size - 1) // 2 < factors:
        size += 1
    runs = np.array(list(itertools.product(range(3), repeat=size)))
    lines = [vector[::-1] for vector in runs[1:] if vector[vector.nonzero()[0][0]] == 1]
    lines.sort(key=np.count_nonzero)  # independent columns first
    return np.array(lines[:factors]) @ runs.T % 3
