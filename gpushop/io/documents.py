"""Shops as JSON documents."""

import inspect
import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..shops.flexible import RULES, FlexibleJobShop
from ..shops.flow import FlowShop
from ..shops.hybrid import HybridFlowShop
from ..shops.interface import arguments
from ..shops.shop import Shop

# Version 2 adds a plant's rules and the decoder "assigned", and version 3 a flow shop's transfer, so no version
# needs a migration. A file gets the oldest version that holds it, which earlier releases can then open.
FORMAT_VERSION = 3
KINDS: dict[str, type[Shop]] = {kind.kind: kind for kind in (FlowShop, HybridFlowShop, FlexibleJobShop)}


def parse_json(path: str, text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})."
        ) from None
    if not isinstance(document, dict):
        raise InputError(f"{path} does not hold a JSON object.")
    version = document.get("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path} has format_version {version!r}, and this gpushop reads up to {FORMAT_VERSION}. Upgrade gpushop."
        )
    return document


def to_json(document: dict[str, Any]) -> str:
    """A line for each top-level key: short enough to skim, and no line for each number."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def shop_to_document(shop: Shop) -> dict[str, Any]:
    """The kind, and the arguments of its constructor."""
    parts = {"kind": shop.kind, **arguments(shop)}
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in parts.items()}


def version_for(shop: dict[str, Any], solutions: Iterable[dict[str, Any]] = ()) -> int:
    """The oldest that holds a shop's document and its solutions."""
    if "transfer" in shop:
        return 3
    has_rules = "jobs" in shop and not shop.keys().isdisjoint(RULES)
    return 2 if has_rules or any(entry.get("decoder") == "assigned" for entry in solutions) else 1


def shop_to_json(shop: Shop) -> str:
    document = shop_to_document(shop)
    return to_json({"format_version": version_for(document), **document})


def shop_from_document(document: Any, name: str = "") -> Shop:
    if isinstance(document, dict) and {"processing_times", "machines"} <= document.keys():
        # The layout of the instances of Naderi, Ruiz and Zandieh (2010).
        return HybridFlowShop(
            document["processing_times"], document["machines"], setups=document.get("setup_times"), name=name
        )
    if isinstance(document, dict) and isinstance(document.get("jobs"), list):
        document = {"kind": FlexibleJobShop.kind} | document  # no other has that argument
    if not isinstance(document, dict) or "kind" not in document:
        raise InputError(f"A shop needs a 'kind': {', '.join(KINDS)}.")
    if str(document["kind"]) not in KINDS:
        raise unknown("kind of shop", document["kind"], KINDS)
    kind = KINDS[document["kind"]]
    given = {key: value for key, value in document.items() if key not in ("kind", "format_version")}
    parameters = inspect.signature(kind).parameters
    for key in given.keys() - parameters.keys():
        raise unknown("key", key, parameters)
    for key, parameter in parameters.items():
        if parameter.default is parameter.empty and key not in given:
            raise InputError(f"A {kind.kind} needs {key!r}.")
    given.setdefault("name", name)
    return kind(**given)
