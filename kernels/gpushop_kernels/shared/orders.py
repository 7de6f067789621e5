"""Moves on a job order, as (kind, source position, target position)."""

from .portable import portable

INSERT, SWAP = 0, 1
NO_MOVE = SWAP, 0, 0


@portable
def origin(move: tuple[int, int, int], at: int) -> int:
    """Where the job that stands at `at` after the move stood before it."""
    kind, source, target = move
    if at == target:
        return source
    if kind == SWAP:
        return target if at == source else at
    if source <= at < target:
        return at + 1
    return at - 1 if target < at <= source else at
