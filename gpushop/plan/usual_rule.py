"""Earliest due date first, which a plan is compared with. Without due dates it is first come, first served."""

from dataclasses import replace

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from ..auto.general.dispatching import solution_by
from ..auto.general.rules import CLASSIC_WITH_DUE_DATES
from ..auto.general.view import GeneralView
from ..run.context import Run


def usual_solution(run: Run, lead: int) -> np.ndarray:
    """Under the rule, other machines may take a tool again and again while a pinned operation waits for it.

    No planner would watch that. So the rule also runs as if pinned operations needed no tools, which gives them
    theirs in turn once it is decoded. The better of the two in the `lead` objective counts.
    """
    problems, rules = [run.problem], run.data.rules
    if not (kept := ~np.isin(rules.needs.owners, rules.pins.values)).all():
        needs = Ragged.grouped(rules.needs.owners[kept], rules.needs.values[kept], run.data.operations)
        problems.append(
            run.problem.in_form(replace(run.data, rules=replace(rules, needs=needs)), run.objectives)
        )
    rule = CLASSIC_WITH_DUE_DATES["EDD"]
    solutions = np.array([solution_by(GeneralView(run, problem), rule) for problem in problems])
    return solutions[run.problem.values(solutions)[:, lead].argmin()]
