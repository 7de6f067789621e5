"""Lets pymoo's algorithms run on our kernels. pymoo is imported only when that is asked for."""

from collections.abc import Iterable
from importlib.util import find_spec
from typing import Any

from ..errors import InputError
from ..shops.shop import Shop


def pymoo_problem(shop: Shop, objectives: str | Iterable[str] | None = None, backend: str = "auto") -> Any:
    """A vectorised pymoo `Problem`, with its objectives in the user's units.

    A row of variables is a row for `Evaluator`: a job order, as pymoo's operators for permutations make them.
    Any other row of floats is taken as random keys, so that pymoo's real-valued algorithms work too, on every
    kind of shop. The problem's `solutions(X)` turns either into rows for `Evaluator`.
    """
    if find_spec("pymoo") is None:
        raise InputError("pymoo_problem needs pymoo: pip install pymoo")
    from .problem import ShopProblem

    return ShopProblem(shop, objectives, backend)
