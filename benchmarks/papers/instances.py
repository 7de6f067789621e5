"""The papers' shops by name. Those that a paper does not print are drawn, always from the same seed."""

from functools import cache
from pathlib import Path

import numpy as np

import gpushop
from gpushop.shops.generate import CLASSES, of_class, with_due_dates
from gpushop.shops.shop import Shop

DUE_DATE_NOISE = 100


@cache
def shop_named(name: str, data: Path) -> Shop:
    if name in CLASSES:
        return of_class(name, 0)
    if name.startswith("flow"):
        return _flow_shop(*map(int, name.removeprefix("flow").split("x")))
    if name.startswith("reC"):
        shop = gpushop.read(data / "orlib/flowshop1.txt", instance=name)
        return with_due_dates(shop, np.random.default_rng(0), None, None)
    if name == "kacem10x10":
        return gpushop.read(data / "fjsp/KacemHammadiBorne2002/kacem3.txt")
    return gpushop.read(name)


def _flow_shop(jobs: int, machines: int) -> Shop:
    """Times from 1 to 99. A job is due about when it ends in one random order."""
    rng = np.random.default_rng([jobs, machines])
    times = rng.integers(1, 100, (jobs, machines))
    evaluate = gpushop.Evaluator(gpushop.FlowShop(times), ["makespan"], "numpy")
    (ends,) = evaluate.completions(rng.permutation(jobs)[None])
    return gpushop.FlowShop(times, due=ends + rng.integers(-DUE_DATE_NOISE, DUE_DATE_NOISE + 1, jobs))
