"""Which objectives a shop can have, and their units. `gpushop_kernels.model.objectives` defines them."""

from collections.abc import Iterable

import numpy as np

from gpushop_kernels.model.objectives import MAX_OBJECTIVES, OBJECTIVES, SETUP_TIME

from ..errors import InputError, unknown
from .shop import Shop

# Without weights they repeat another. So does weighted_tardiness, which programs expect to find listed.
_ONLY_WITH_WEIGHTS = "weighted_flow_time", "weighted_tardy_jobs"


def applicable(shop: Shop) -> list[str]:
    """The objectives that the shop's kernels can measure."""
    return [name for name, objective in OBJECTIVES.items() if objective.quantities <= shop._data.quantities]


def resolve(shop: Shop, objectives: str | Iterable[str] | None) -> tuple[str, ...]:
    """The checked names. A string may list several, with commas."""
    if objectives is None:
        return shop._default_objectives()
    names = tuple(map(str.strip, objectives.split(",")) if isinstance(objectives, str) else objectives)
    if not 1 <= len(names) <= MAX_OBJECTIVES:
        raise InputError(f"Name one to {MAX_OBJECTIVES} objectives, not {len(names)}.")
    for name in names:
        if name not in applicable(shop):
            if isinstance(name, str) and name in OBJECTIVES:
                choices = ", ".join(applicable(shop))
                raise InputError(
                    f"The objective {name} does not apply to a {shop.kind}. Choose from: {choices}."
                )
            raise unknown("objective", name, applicable(shop))
        if names.count(name) > 1:
            raise InputError(f"The objective {name} is named twice.")
        if OBJECTIVES[name].needs_due_dates and shop.due is None:
            raise InputError(
                f"The objective {name} needs due dates, and {shop.name or 'the shop'} has none. Draw them with "
                "`gpushop generate INSTANCE`, or add them as a "
                "'due' column in a CSV file, a Reldue block in a text file or due= in Python. Or choose other "
                f"objectives: --objectives {','.join(shop._default_objectives())}."
            )
    return names


def scales(shop: Shop, objectives: Iterable[str]) -> np.ndarray:
    """How many ticks of each objective make one of the user's units."""
    per_unit = []
    for objective in map(OBJECTIVES.__getitem__, objectives):
        of_time = shop._scale if objective.is_time else 1
        per_unit.append(of_time * shop._weight_scale if objective.is_weighted else of_time)
    return np.array(per_unit)


def available(shop: Shop) -> list[str]:
    """The objectives that can tell two schedules of this shop apart."""
    names = applicable(shop)
    if shop.due is None:
        names = [name for name in names if not OBJECTIVES[name].needs_due_dates]
    if (shop.weights == 1).all():
        names = [name for name in names if name not in _ONLY_WITH_WEIGHTS]
    if "setups" not in shop._ticks:
        names = [name for name in names if SETUP_TIME not in OBJECTIVES[name].quantities]
    return names
