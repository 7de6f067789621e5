"""The objectives, all minimised, and which of them a shop can have."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from gpushop_kernels import shopdata

from ..errors import InputError, unknown

if TYPE_CHECKING:
    from .shop import Shop

CODES = {
    "makespan": shopdata.MAKESPAN,
    "max_tardiness": shopdata.MAX_TARDINESS,
    "total_tardiness": shopdata.TOTAL_TARDINESS,
    "weighted_tardiness": shopdata.WEIGHTED_TARDINESS,
    "tardy_jobs": shopdata.TARDY_JOBS,
    "total_flow_time": shopdata.TOTAL_FLOW_TIME,
    "max_earliness_tardiness": shopdata.MAX_EARLINESS_TARDINESS,
    "total_setup_time": shopdata.TOTAL_SETUP_TIME,
    "max_workload": shopdata.MAX_WORKLOAD,
    "total_workload": shopdata.TOTAL_WORKLOAD,
}
WORKLOADS = ("max_workload", "total_workload")
SEQUENCE_OBJECTIVES = tuple(name for name in CODES if name not in WORKLOADS)
NEED_DUE_DATES = (
    "max_tardiness",
    "total_tardiness",
    "weighted_tardiness",
    "tardy_jobs",
    "max_earliness_tardiness",
)
MAX_OBJECTIVES = 4


def resolve(shop: "Shop", objectives: str | Iterable[str] | None) -> tuple[str, ...]:
    """The checked names. A string may list several, with commas."""
    if objectives is None:
        return shop._default_objectives()
    names = tuple(map(str.strip, objectives.split(",")) if isinstance(objectives, str) else objectives)
    if not 1 <= len(names) <= MAX_OBJECTIVES:
        raise InputError(f"Name one to {MAX_OBJECTIVES} objectives, not {len(names)}.")
    for name in names:
        if name not in shop._objectives:
            if name in CODES:
                choices = ", ".join(shop._objectives)
                raise InputError(
                    f"The objective {name} does not apply to a {shop.kind}. Choose from: {choices}."
                )
            raise unknown("objective", name, shop._objectives)
        if names.count(name) > 1:
            raise InputError(f"The objective {name} is named twice.")
        if name in NEED_DUE_DATES and shop.due is None:
            raise InputError(
                f"The objective {name} needs due dates, and {shop.name or 'the shop'} has none. Draw them with "
                "`gpushop generate INSTANCE`, or add them as a "
                "'due' column in a CSV file, a Reldue block in a text file or due= in Python. Or choose other "
                f"objectives: --objectives {','.join(shop._default_objectives())}."
            )
    return names


def scales(shop: "Shop", objectives: Iterable[str]) -> np.ndarray:
    """How many ticks of each objective make one of the user's units."""
    special = {"tardy_jobs": 1, "weighted_tardiness": shop._scale * shop._weight_scale}
    return np.array([special.get(name, shop._scale) for name in objectives])


def available(shop: "Shop") -> list[str]:
    """The objectives that can tell two schedules of this shop apart."""
    lacking: tuple[str, ...] = NEED_DUE_DATES if shop.due is None else ()
    lacking += () if "setups" in shop._ticks else ("total_setup_time",)
    return [name for name in shop._objectives if name not in lacking]
