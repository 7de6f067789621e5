"""The objectives, all minimised. Each is defined here once, and every back end computes it from its terms.

A term is the largest or the total of one quantity. It is a small integer, so that kernels can read it.
"""

from dataclasses import dataclass

# Of each job.
COMPLETION = 1
FLOW_TIME = 2  # completion less release date
TARDINESS = 3
EARLINESS = 4
IS_TARDY = 5  # 1 or 0
# Of each machine. Setup time is known only as a total.
SETUP_TIME = 6
WORKLOAD = 7  # processing time
JOB_QUANTITIES = frozenset({COMPLETION, FLOW_TIME, TARDINESS, EARLINESS, IS_TARDY})

QUANTITY, SUMMED, WEIGHTED = 0b111, 0b1000, 0b10000  # the bits of a term
NO_TERM = 0
MAX_OBJECTIVES, MAX_TERMS = 4, 2  # kernels hold a running total for each term of each objective


def largest(quantity: int) -> int:
    return quantity


def total(quantity: int) -> int:
    return quantity | SUMMED


def weighted(term: int) -> int:
    """With each job's quantity times its weight."""
    return term | WEIGHTED


MAKESPAN = largest(COMPLETION)


@dataclass(frozen=True)
class Objective:
    """The sum of one or two terms in the same unit: both or neither weighted, and both or neither times."""

    name: str
    title: str
    terms: tuple[int, ...]

    @property
    def quantities(self) -> set[int]:
        return {term & QUANTITY for term in self.terms}

    @property
    def needs_due_dates(self) -> bool:
        return bool(self.quantities & {TARDINESS, EARLINESS, IS_TARDY})

    @property
    def is_time(self) -> bool:
        """Otherwise it counts jobs."""
        return IS_TARDY not in self.quantities

    @property
    def is_weighted(self) -> bool:
        return any(term & WEIGHTED for term in self.terms)

    @property
    def sums_job_times(self) -> bool:
        """Whether it grows with the end time of many jobs at once."""
        of_jobs = self.quantities <= JOB_QUANTITIES
        return of_jobs and self.is_time and any(term & SUMMED for term in self.terms)

    @property
    def is_longest_path(self) -> bool:
        """Whether one critical path decides it, so that heads and tails can evaluate moves."""
        return self.terms in ((MAKESPAN,), (largest(TARDINESS),))


_DEFINITIONS = (
    Objective("makespan", "Makespan", (MAKESPAN,)),
    Objective("max_tardiness", "Maximum tardiness", (largest(TARDINESS),)),
    Objective("total_tardiness", "Total tardiness", (total(TARDINESS),)),
    Objective("weighted_tardiness", "Weighted tardiness", (weighted(total(TARDINESS)),)),
    Objective("tardy_jobs", "Late jobs", (total(IS_TARDY),)),
    Objective("weighted_tardy_jobs", "Weighted late jobs", (weighted(total(IS_TARDY)),)),
    Objective("total_flow_time", "Total flow time", (total(FLOW_TIME),)),
    Objective("weighted_flow_time", "Weighted flow time", (weighted(total(FLOW_TIME)),)),
    Objective(
        "max_earliness_tardiness", "Max. earliness + max. tardiness", (largest(EARLINESS), largest(TARDINESS))
    ),
    Objective("total_setup_time", "Total setup time", (total(SETUP_TIME),)),
    Objective("max_workload", "Largest machine workload", (largest(WORKLOAD),)),
    Objective("total_workload", "Total workload", (total(WORKLOAD),)),
)
OBJECTIVES = {objective.name: objective for objective in _DEFINITIONS}
