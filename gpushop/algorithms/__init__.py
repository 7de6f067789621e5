"""The algorithms, by name."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError, unknown
from ..shops.shop import Shop
from .auto.flexible import FlexibleSearch
from .auto.flow import FlowSearch
from .auto.hybrid import HybridSearch
from .base import Algorithm
from .boga import Boga
from .ga_hill import GaHill
from .ga_tabu import GaTabu
from .htga import Htga
from .mogls import Mogls
from .nsga2 import Nsga2
from .spea2 import Spea2
from .spga import Mgspga, Spga

DEFAULTS: dict[str, type[Algorithm]] = {
    "flow shop": FlowSearch,
    "hybrid flow shop": HybridSearch,
    "flexible job shop": FlexibleSearch,
}
PUBLISHED: dict[str, type[Algorithm]] = {
    "htga": Htga,
    "boga": Boga,
    "ga-tabu": GaTabu,
    "spga": Spga,
    "mgspga": Mgspga,
    "ga-hill": GaHill,
    "nsga2": Nsga2,
    "spea2": Spea2,
    "mogls": Mogls,
}
ALGORITHMS = ("auto", *PUBLISHED)


def fitting(shop: Shop) -> dict[str, type[Algorithm]]:
    """The algorithms that can work on the shop's encoding."""
    published = {name: kind for name, kind in PUBLISHED.items() if shop._encoding in kind.encodings}
    return {"auto": DEFAULTS[shop.kind], **published}


def create(name: str, shop: Shop, params: Mapping[str, Any] | None) -> Algorithm:
    if name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    choices = fitting(shop)
    if name not in choices:
        raise InputError(
            f"The algorithm {name} does not fit a {shop.kind}. Choose from: {', '.join(choices)}."
        )
    return choices[name].configured(name, params or {})
