"""Pareto fronts of shop schedules, on batched CUDA, SIMD and NumPy kernels.

The names here are the public interface. They load on first use, which keeps the command quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__ as __version__

if TYPE_CHECKING:
    from . import indicators
    from .errors import BackendError, InputError
    from .evaluation.evaluator import Evaluator
    from .for_pymoo import pymoo_problem
    from .io.instances import read
    from .report.export import export
    from .report.page import write_report
    from .report.plots import plot_front, plot_gantt
    from .run.monitor import Progress
    from .run.result import Result, load
    from .shops.feasibility import violations
    from .shops.flexible import FlexibleJobShop
    from .shops.flow import FlowShop
    from .shops.hybrid import HybridFlowShop
    from .solving import solve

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
    "pymoo_problem",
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
    "Progress": "run.monitor",
    "Result": "run.result",
    "export": "report.export",
    "plot_front": "report.plots",
    "plot_gantt": "report.plots",
    "write_report": "report.page",
    "load": "run.result",
    "pymoo_problem": "for_pymoo",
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
