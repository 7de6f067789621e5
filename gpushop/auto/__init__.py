"""The default solver, with a folder for each kind of shop.

`orders` is what those with job orders share, and `general` what those share that a flexible job shop can state.

Each tuning constant is a field of a `...Params` class beside the code that reads it.
"""

from ..shops.interface import data_of
from ..shops.shop import Shop
from .flexible.solver import FlexibleSolver
from .flow.solver import FlowSolver
from .hybrid.solver import HybridSolver
from .solver import DefaultSolver
from .unbuffered.solver import UnbufferedSolver

_SOLVERS: dict[str, type[DefaultSolver]] = {
    "flow": FlowSolver,
    "unbuffered": UnbufferedSolver,
    "hybrid": HybridSolver,
    "flexible": FlexibleSolver,
}


def default_solver(shop: Shop) -> type[DefaultSolver]:
    """The one that goes with the shop's kernels."""
    return _SOLVERS[data_of(shop).folder]
