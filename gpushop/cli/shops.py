"""The commands that look at a shop or at this machine."""

import json as jsonlib
import re
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from .. import __version__
from ..errors import InputError
from . import options

if TYPE_CHECKING:
    from ..shops.shop import Shop


def _parse_order(shop: "Shop", text: str) -> list[int]:
    index = {name: job for job, name in enumerate(shop.job_names)}
    names = [name.strip() for name in re.split("," if "," in text else r"\s+", text.strip())]
    left = dict(index)
    for name in names:
        if name not in index:
            raise InputError(
                f"--order: {shop.name} has no job {name!r}. Its jobs are {shop.job_names[0]} to {shop.job_names[-1]}."
            )
        if left.pop(name, None) is None:
            raise InputError(f"--order names job {name} twice.")
    if left:
        raise InputError(f"--order leaves out {len(left)} of the jobs, first of all job {next(iter(left))}.")
    return [index[name] for name in names]


def evaluate(
    source: options.Source,
    order: Annotated[
        str | None,
        Option(metavar="A,B,...", help="Job names, or numbers from 1.", show_default="the order of the file"),
    ] = None,
    objectives: options.Objectives = None,
    dispatch: Annotated[
        str, Option(metavar="RULE", help="For hybrid shops: fifo, at-rpt or slack.")
    ] = "fifo",
    backend: options.Backend = "numpy",
    instance: options.Instance = None,
    format: options.Format = None,
    json: options.Json = False,
) -> None:
    """Show the objectives of one job order: all that apply, or those named.

    In a job shop the jobs go one after another, each operation to the machine that ends it first.
    """
    import numpy as np

    from ..evaluation.evaluator import Evaluator
    from ..io.instances import read
    from ..operators.strings import from_job_order
    from ..shops.objectives import available, resolve
    from . import display

    shop = read(source, instance, format)
    jobs = list(range(len(shop.job_names))) if order is None else _parse_order(shop, order)
    jobs = from_job_order(shop, np.array([jobs]))[0]
    names = available(shop) if objectives is None else resolve(shop, objectives)
    values = {name: Evaluator(shop, [name], backend, dispatch=dispatch)([jobs]).item() for name in names}
    if json:
        print(jsonlib.dumps(values))
        return
    for name, value in values.items():
        print(f"{name:<24}{display.number(value):>12}")


def info(
    source: Annotated[str | None, Argument(metavar="[INSTANCE]", help="Describe this shop too.")] = None,
    instance: options.Instance = None,
    format: options.Format = None,
) -> None:
    """Show which back end is in use and why the others are not, and the names that commands take."""
    from ..algorithms import ALGORITHMS
    from ..evaluation import backends
    from ..io import builtin
    from ..io.instances import FORMATS, read
    from ..shops.objectives import CODES, available

    shop = None if source is None else read(source, instance, format)
    chosen = backends.choose("auto")
    print(f"gpushop {__version__}\n\nBack ends ({backends.count_threads(None)} CPU threads)")
    for name in backends.NAMES:
        reason = backends.obstacle(name)
        status = f"cannot run: {reason}" if reason else f"can run, but auto prefers {chosen}"
        if name == "cuda" and backends.simulated():
            status = "runs in Numba's simulator, and only when asked for"
        print(f"  {name:<6} {'in use' if name == chosen else status}")
    if backends.obstacle("cuda"):
        print(f"  About cuda: {backends.CURES['cuda']}")
    print(f"\nAlgorithms  {', '.join(ALGORITHMS)}\nObjectives  {', '.join(CODES)}")
    print(f"Formats     {', '.join(FORMATS)}\nBuilt in    {builtin.SUMMARY}")
    if shop is not None:
        print(f"\n{shop.name}: {shop.kind}, {shop._describe()}\nIts objectives: {', '.join(available(shop))}")
