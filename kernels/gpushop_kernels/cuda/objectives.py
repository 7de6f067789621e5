"""Running totals in registers, one for each term. The terms are compiled in, so unused totals drop out."""

from ..model.arrays import Array
from ..model.objectives import MAX_OBJECTIVES, MAX_TERMS, NO_TERM
from ..model.shop import ShopData
from ..shared.objectives import Finished, add_job
from ..shared.portable import portable

Totals = tuple[int, ...]
NO_TOTALS = (0,) * (MAX_OBJECTIVES * MAX_TERMS)


def flat_terms(data: ShopData) -> tuple[int, ...]:
    """A term for each of the totals."""
    terms = data.terms.ravel().tolist()
    return (*terms, *[NO_TERM] * (len(NO_TOTALS) - len(terms)))


@portable
def add_to_totals(terms: tuple[int, ...], totals: Totals, job: Finished) -> Totals:
    """Written out, since an index that varies would send the totals to memory."""
    return (
        add_job(terms[0], totals[0], job),
        add_job(terms[1], totals[1], job),
        add_job(terms[2], totals[2], job),
        add_job(terms[3], totals[3], job),
        add_job(terms[4], totals[4], job),
        add_job(terms[5], totals[5], job),
        add_job(terms[6], totals[6], job),
        add_job(terms[7], totals[7], job),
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
