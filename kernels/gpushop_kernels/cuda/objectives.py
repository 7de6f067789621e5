"""Running totals in registers, one for each term. The terms are compiled in, so unused totals drop out."""

from typing import Any

from ..model.arrays import Array
from ..model.objectives import MAKESPAN, MAX_OBJECTIVES, MAX_TERMS, NO_TERM
from ..model.shop import ShopData
from ..shared.objectives import Finished, add_job
from ..shared.portable import portable

Totals = tuple[int, ...]


def flat_terms(data: ShopData) -> tuple[int, ...]:
    """A term for each of the totals."""
    terms = data.terms.ravel().tolist()
    return (*terms, *[NO_TERM] * (MAX_OBJECTIVES * MAX_TERMS - len(terms)))


@portable
def no_totals(width: Any) -> Totals:
    zero = width(0)
    return zero, zero, zero, zero, zero, zero, zero, zero


@portable
def _add(term: int, so_far: int, job: Finished, width: Any, is_latest: bool) -> int:
    if term == MAKESPAN and is_latest:
        return width(job[0])
    return so_far if term == NO_TERM else add_job(term, so_far, job, width)


@portable
def add_to_totals(
    terms: tuple[int, ...], totals: Totals, job: Finished, width: Any, is_latest: bool
) -> Totals:
    """`is_latest` if no job before it ends later. Written out, since a varying index would send totals to memory."""
    return (
        _add(terms[0], totals[0], job, width, is_latest),
        _add(terms[1], totals[1], job, width, is_latest),
        _add(terms[2], totals[2], job, width, is_latest),
        _add(terms[3], totals[3], job, width, is_latest),
        _add(terms[4], totals[4], job, width, is_latest),
        _add(terms[5], totals[5], job, width, is_latest),
        _add(terms[6], totals[6], job, width, is_latest),
        _add(terms[7], totals[7], job, width, is_latest),
    )


@portable
def write_point(totals: Totals, point: Array) -> None:
    point[0] = totals[0] + totals[1]
    if len(point) > 1:
        point[1] = totals[2] + totals[3]
    if len(point) > 2:
        point[2] = totals[4] + totals[5]
    if len(point) > 3:
        point[3] = totals[6] + totals[7]
