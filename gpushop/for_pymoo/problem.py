"""A shop as pymoo's algorithms take it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from ..evaluation.evaluator import Evaluator
from ..operators.variation import variation_of
from ..shops.shop import Shop


class ShopProblem(Problem):
    def __init__(self, shop: Shop, objectives: str | Iterable[str] | None, backend: str) -> None:
        self._evaluator = Evaluator(shop, objectives, backend)
        self.shop, self.objectives, self._backend = shop, self._evaluator.objectives, backend
        limits = variation_of(shop).key_limits()
        super().__init__(n_var=len(limits), n_obj=len(self.objectives), xl=0, xu=limits, vtype=int)

    def solutions(self, variables: Any) -> np.ndarray:
        """The rows for `Evaluator` that these stand for. One row gives one."""
        rows = np.asarray(variables)
        if rows.dtype.kind != "f":
            return rows
        return variation_of(self.shop).from_keys(np.atleast_2d(rows)).reshape(rows.shape)

    def _evaluate(self, variables: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self._evaluator(self.solutions(variables))

    def __reduce__(self) -> tuple[Any, ...]:
        """pymoo copies its problem for a history or a checkpoint, and kernels are built anew rather than copied."""
        state = {name: value for name, value in vars(self).items() if name != "_evaluator"}
        return type(self), (self.shop, self.objectives, self._backend), state
