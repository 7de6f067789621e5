"""Shops as JSON documents."""

import inspect
import json
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..shops.flow import FlowShop
from ..shops.shop import Shop

FORMAT_VERSION = 1
KINDS: dict[str, type[Shop]] = {FlowShop.kind: FlowShop}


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
    if version != FORMAT_VERSION:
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
    common = {key: getattr(shop, key) for key in ("due", "release", "weights", "job_names", "machine_names")}
    parts = {"kind": shop.kind, "name": shop.name, **shop._arguments(), **common}
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in parts.items()}


def shop_from_document(document: Any) -> Shop:
    if not isinstance(document, dict) or "kind" not in document:
        raise InputError(f"A shop needs a 'kind': {', '.join(KINDS)}.")
    if str(document["kind"]) not in KINDS:
        raise unknown("kind of shop", document["kind"], KINDS)
    kind = KINDS[document["kind"]]
    arguments = {key: value for key, value in document.items() if key not in ("kind", "format_version")}
    parameters = inspect.signature(kind).parameters
    for key in arguments.keys() - parameters.keys():
        raise unknown("key", key, parameters)
    for key, parameter in parameters.items():
        if parameter.default is parameter.empty and key not in arguments:
            raise InputError(f"A {kind.kind} needs {key!r}.")
    return kind(**arguments)
