"""Flow shop kernels as array code."""

from typing import Any

from ...flowdata import FlowData
from ...interface import Array
from ..neighbours import OrderKernels
from .population import population
from .tables import make_tables


class Kernels(OrderKernels):
    """Implements `FlowKernels`."""

    def __init__(self, data: FlowData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self.jobs = data, data.jobs
        self._shop = make_tables(xp, data)

    def price(self, orders: Array) -> Array:
        return population(self._shop, orders)
