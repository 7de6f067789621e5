"""The commands that look at a shop or at this machine."""

import json as jsonlib
from typing import Annotated, Any

from typer import Option

from ..version import this_version
from . import options


@options.reads_shop
def evaluate(
    shop: Any,
    order: Annotated[
        str | None,
        Option(metavar="A,B,...", help="Job names, or numbers from 1.", show_default="the order of the file"),
    ] = None,
    objectives: options.Objectives = None,
    dispatch: Annotated[
        str, Option(metavar="RULE", help="For hybrid shops: fifo, at-rpt or slack.")
    ] = "fifo",
    backend: options.Backend = "numpy",
    json: options.Json = False,
) -> None:
    """Show the objectives of one job order: all that apply, or those named.

    In a job shop the jobs go one after another, each operation to the machine that ends it first.
    """
    import numpy as np

    from ..evaluation.evaluator import Evaluator
    from ..run.start_files import job_indices, split_names
    from ..shops.interface import encoding_of
    from ..shops.objectives import available, resolve
    from . import display

    jobs = (
        np.arange(len(shop.job_names))
        if order is None
        else job_indices(shop, split_names(shop, order), "--order")
    )
    solution = encoding_of(shop).from_job_order(jobs)[None]
    names = available(shop) if objectives is None else resolve(shop, objectives)
    values = {name: Evaluator(shop, [name], backend, dispatch=dispatch)(solution).item() for name in names}
    if json:
        print(jsonlib.dumps(values))
        return
    for name, value in values.items():
        print(f"{name:<24}{display.number(value):>12}")


def info() -> None:
    """Show which back end is in use and why the others are not, and the names that commands take."""
    from gpushop_kernels.model.objectives import OBJECTIVES

    from ..evaluation import backends
    from ..io import builtin
    from ..io.recognition import FORMATS
    from ..solving import ALGORITHMS

    print(f"gpushop {this_version()}\n\nBack ends ({backends.count_threads(None)} CPU threads)")
    on_host = backends.host().name
    on_gpu = next((name for name in backends.ON_DEVICE if not backends.obstacle(name)), None)
    for name in backends.NAMES:
        if reason := backends.obstacle(name):
            status = f"cannot run: {reason}"
        elif name == "cuda" and backends.simulated():
            status = "runs in Numba's simulator, and only when asked for"
        elif name == on_gpu:
            status = "auto takes it for work that is large enough: gpushop bench shows how large"
        else:
            preferred = on_gpu if name in backends.ON_DEVICE else on_host
            status = "in use" if name == on_host else f"can run, but auto prefers {preferred}"
        print(f"  {name:<6} {status}")
    for number, name in enumerate(backends.device_names()):
        print(f"  GPU {number}  {name}")
    if backends.obstacle("cuda"):
        print(f"  About cuda: {backends.cure(backends.Backend('cuda'))}")
    print(f"\nAlgorithms  {', '.join(ALGORITHMS)}\nObjectives  {', '.join(OBJECTIVES)}")
    print(f"Formats     {', '.join(FORMATS)}\nBuilt in    {builtin.SUMMARY}")
