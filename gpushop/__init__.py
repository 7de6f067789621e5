"""Pareto fronts of shop schedules, on batched CUDA, SIMD and NumPy kernels.

The names here are the public interface. They load on first use, which keeps the command quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import indicators
    from .algorithms.search import Progress
    from .errors import BackendError, InputError
    from .evaluation.evaluator import Evaluator
    from .io.export import export
    from .io.instances import read
    from .io.result import Result, load
    from .report.page import write_report
    from .report.plots import plot_front, plot_gantt
    from .shops.feasibility import violations
    from .shops.flexible import FlexibleJobShop
    from .shops.flow import FlowShop
    from .shops.hybrid import HybridFlowShop
    from .solving import solve

__version__ = "0.1.0"
__all__ = [
    "BackendError",
    "Evaluator",
    "FlexibleJobShop",
    "FlowShop",
    "HybridFlowShop",
    "InputError",
    "Progress",
    "Result",
    "export",
    "indicators",
    "load",
    "plot_front",
    "plot_gantt",
    "read",
    "solve",
    "violations",
    "write_report",
]
_HOMES = {
    "BackendError": "errors",
    "Evaluator": "evaluation.evaluator",
    "FlexibleJobShop": "shops.flexible",
    "FlowShop": "shops.flow",
    "HybridFlowShop": "shops.hybrid",
    "InputError": "errors",
    "Progress": "algorithms.search",
    "Result": "io.result",
    "export": "io.export",
    "plot_front": "report.plots",
    "plot_gantt": "report.plots",
    "write_report": "report.page",
    "load": "io.result",
    "read": "io.instances",
    "solve": "solving",
    "violations": "shops.feasibility",
}


def __getattr__(name: str) -> Any:
    if name == "indicators":
        return import_module(".indicators", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
