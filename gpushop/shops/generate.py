"""Seeded random shops of the papers' families."""

from typing import Any

import numpy as np

from ..errors import InputError, whole_number
from .flow import FlowShop
from .hybrid import HybridFlowShop
from .interface import rebuilt, with_transfer
from .shop import Shop
from .ticks import from_ticks

# The classes of Mousavi and Shahnazari-Shahrezaei (2023): jobs, stages, tardiness factor, due date range.
CLASSES = {
    f"{size}{number}": (jobs, stages, *dates)
    for size, jobs, stages in (("S", 15, 5), ("M", 25, 10), ("L", 40, 20))
    for number, dates in enumerate([(0.2, 0.2), (0.2, 0.8), (0.5, 0.5), (0.8, 0.2), (0.8, 0.8)], 1)
}
FAMILIES = ("flow", "hybrid", *CLASSES)
MAX_NUMBERS = 50_000_000


def with_due_dates(
    shop: Shop, rng: np.random.Generator, tardiness: float | None, spread: float | None
) -> Shop:
    """Uniform on P(1 - tardiness ± spread / 2), P being the makespan's lower bound, but not before release."""
    tardiness, spread = 0.3 if tardiness is None else tardiness, 0.6 if spread is None else spread
    if not (0 <= tardiness <= 1 and 0 <= spread <= 2):
        raise InputError(f"tau must be from 0 to 1 and the range from 0 to 2, not {tardiness} and {spread}.")
    shares = 1 - tardiness + spread * (rng.random(len(shop.job_names)) - 0.5)
    ticks = np.maximum(np.rint(shop._lower_bound() * shares).astype(np.int64), shop._ticks["release"])
    return rebuilt(shop, due=from_ticks(ticks, shop._scale))


def _draw(rng: np.random.Generator, highest: int, *shape: int) -> Any:
    if np.prod(shape, dtype=float) > MAX_NUMBERS:
        raise InputError(
            f"That would be a table of {' x '.join(map(str, shape))}, and the limit is {MAX_NUMBERS:,} numbers."
        )
    return rng.integers(1, highest + 1, shape)


def random_flow_shop(rng: np.random.Generator, jobs: int, machines: int, name: str) -> Shop:
    """Times from 1 to 99."""
    return FlowShop(_draw(rng, 99, jobs, machines), name=name)


def random_hybrid_shop(rng: np.random.Generator, jobs: int, stages: int, name: str) -> Shop:
    """Times from 1 to 99, 1 to 5 machines a stage and somewhere more than one, and setups from 1 to 25."""
    machines = _draw(rng, 5, stages)
    machines[machines.argmax()] = max(machines.max(), 2)
    return HybridFlowShop(
        _draw(rng, 99, jobs, stages), machines, setups=_draw(rng, 25, stages, jobs, jobs), name=name
    )


def of_class(name: str, seed: int) -> Shop:
    jobs, stages, tardiness, spread = CLASSES[name]
    rng = np.random.default_rng([seed, list(CLASSES).index(name)])
    return with_due_dates(random_hybrid_shop(rng, jobs, stages, f"{name}-{seed}"), rng, tardiness, spread)


def generated(
    family: str,
    jobs: int | None,
    machines: int | None,
    tardiness: float | None,
    spread: float | None,
    seed: int,
    transfer: str | None = None,
) -> Shop:
    """One of FAMILIES, with due dates."""
    seed = whole_number("The seed", seed, 0)
    if family in CLASSES:
        if (jobs, machines, tardiness, spread) != (None,) * 4:
            raise InputError(f"{family} has its own size and due dates. To choose them, generate hybrid.")
        return with_transfer(of_class(family, seed), transfer)
    n = whole_number("The number of jobs", 20 if jobs is None else jobs, 1)
    m = whole_number("The number of machines", 5 if machines is None else machines, 1)
    rng, make = np.random.default_rng(seed), random_flow_shop if family == "flow" else random_hybrid_shop
    shop = with_transfer(make(rng, n, m, f"{family}{n}x{m}-{seed}"), transfer)
    return with_due_dates(shop, rng, tardiness, spread)
