"""The algorithms, by name."""

from collections.abc import Mapping
from typing import Any

from ..errors import unknown
from ..shops.shop import Shop
from .base import Algorithm
from .htga import Htga

ALGORITHMS: dict[str, type[Algorithm]] = {"auto": Htga, "htga": Htga}


def create(name: str, shop: Shop, params: Mapping[str, Any] | None) -> Algorithm:
    if name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name].configured(name, params or {})
