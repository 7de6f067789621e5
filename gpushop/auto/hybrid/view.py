"""A run on a hybrid flow shop, as the general methods see it. Through them it can reach every schedule."""

import numpy as np

from gpushop_kernels.model.hybrid import ASSIGNED
from gpushop_kernels.model.hybrid_as_flexible import HybridAsFlexible

from ...run.context import Run
from ...shops.shop import MAX_MACHINES
from ..general.view import GeneralView

MAX_OPTIONS = 5_000_000  # beyond, the general form takes longer to build than a run has
MAX_SETUPS = 1 << 24  # and so it does beyond these, of which it needs two copies


class HybridView(GeneralView):
    decoder = ASSIGNED

    def __init__(self, run: Run, form: HybridAsFlexible) -> None:
        super().__init__(run, run.problem.in_form(form.data(), run.objectives))
        self._form = form

    def to_rows(self, solutions: np.ndarray) -> np.ndarray:
        return self._form.to_rows(solutions)

    def solutions_of(self, members: np.ndarray) -> np.ndarray:
        archive, encoding = self.run.archive, self.run.encoding
        distinct, inverse = np.unique(members, return_inverse=True)
        solutions = encoding.pack(archive.solutions[distinct], archive.decoders[distinct])
        return np.array([self._form.from_schedule(encoding.schedule(solution)) for solution in solutions])[
            inverse
        ]


def view_of(run: Run) -> HybridView | None:
    """None if the shop is too large."""
    if "view" not in run.derived:
        form = HybridAsFlexible(run.data)
        options, machines = form.size
        setups = 0 if run.data.setups is None else run.data.setups.size
        fits = options <= MAX_OPTIONS and machines <= MAX_MACHINES and setups <= MAX_SETUPS
        run.derived["view"] = HybridView(run, form) if fits else None
    return run.derived["view"]
