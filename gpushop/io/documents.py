"""Shops as JSON documents."""

import inspect
import json
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..shops.flexible import RULES, FlexibleJobShop
from ..shops.flow import FlowShop
from ..shops.hybrid import HybridFlowShop
from ..shops.interface import arguments
from ..shops.shop import Shop
from ..shops.titles import folded, role_of

# Version 2 adds a plant's rules and the decoder "assigned", version 3 a flow shop's transfer, and version 4 the
# steps of a plan's result. Version 5 changes which unit of a tool an operation takes, and older solutions are marked
# on loading. A file gets the oldest version that holds it, which earlier releases can then open.
PLAN_VERSION = 4
FORMAT_VERSION = UNITS_VERSION = 5
KINDS: dict[str, type[Shop]] = {kind.kind: kind for kind in (FlowShop, HybridFlowShop, FlexibleJobShop)}


_ENDLESS_NUMBER = re.compile(r"(?<![0-9.])[0-9]{300}")  # beyond all floats


class NewerFormat(InputError):
    """A later release saved the file, so it must not be taken for a damaged one."""


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise InputError(
            f"an object has the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} twice"
        )
    return found


def load_json(path: str, text: str, *, checks_keys: bool = False) -> Any:
    """JSON itself lets a key that comes again replace the first, which `checks_keys` refuses."""
    if endless := _ENDLESS_NUMBER.search(text):
        line = text.count("\n", 0, endless.start()) + 1
        raise InputError(f"{path}, line {line}: a number of so many digits is too large.")
    try:
        return json.loads(text, object_pairs_hook=_without_twins if checks_keys else None)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})."
        ) from None
    except RecursionError:
        raise InputError(f"{path} nests its lists or objects too deeply.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}.") from None


def require_known_version(path: str, document: dict[str, Any]) -> None:
    version = document.get("format_version", FORMAT_VERSION)
    if not isinstance(version, int | float):
        raise InputError(
            f"{path} has format_version {version!r}, which must be a number, without quotation marks."
        )
    if version not in range(1, FORMAT_VERSION + 1):
        raise NewerFormat(
            f"{path} has format_version {version!r}, and this gpushop reads up to {FORMAT_VERSION}. Upgrade gpushop."
        )


def parse_json(path: str, text: str) -> dict[str, Any]:
    document = load_json(path, text)
    if not isinstance(document, dict):
        raise InputError(f"{path} does not hold a JSON object.")
    require_known_version(path, document)
    return document


def to_json(document: dict[str, Any]) -> str:
    """A line for each top-level key: short enough to skim, and no line for each number."""
    lines = (f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def as_saved(value: Any) -> Any:
    """As it comes back from JSON: a tuple, for one, is a list."""
    return json.loads(json.dumps(value))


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


def _has_routes(document: dict[str, Any]) -> bool:
    """Whether its first operation maps machine numbers to times. No other kind of shop has the argument jobs."""
    first = document.get("jobs")
    for _ in "job", "operation":
        first = first[0] if isinstance(first, list) and first else None
    return isinstance(first, dict) and all(map(str.isdecimal, first))


def is_shop_document(document: Any) -> bool:
    """Whether it means to be in this form, and is no other program's."""
    return isinstance(document, dict) and (
        "kind" in document or "format_version" in document or _has_routes(document)
    )


def is_remark(key: str, value: Any) -> bool:
    """Words that people add to a file. Any other unknown key is refused, as it may be a mistyped one."""
    return (
        isinstance(value, str) and (key.startswith(("_", "$")) or role_of(key) == "ignore") and key != "start"
    )


def shop_arguments(document: dict[str, Any], name: str = "") -> tuple[type[Shop], dict[str, Any]]:
    if isinstance(document.get("jobs"), list):
        document = {"kind": FlexibleJobShop.kind} | document
    if "kind" not in document:
        raise InputError(f"A shop needs a 'kind': {', '.join(KINDS)}.")
    kind = KINDS.get(folded(str(document["kind"])))
    if kind is None:
        raise unknown("kind of shop", document["kind"], KINDS)
    given = {key: value for key, value in document.items() if key not in ("kind", "format_version")}
    parameters = inspect.signature(kind).parameters
    for key, value in given.items():
        if key not in parameters:
            raise unknown("key", key, parameters)
        if key.endswith("_names") and not isinstance(value, list | None):
            raise InputError(f"{key} must be a list of names, not {value!r}.")
        if key == "anticipatory" and value not in (None, False, True):
            raise InputError(f"anticipatory must be true or false, not {value!r}.")
    for key, parameter in parameters.items():
        if parameter.default is parameter.empty and key not in given:
            raise InputError(f"A {kind.kind} needs {key!r}.")
    return kind, given | {"name": name if given.get("name") is None else given["name"]}


def shop_from_document(document: dict[str, Any], name: str = "") -> Shop:
    kind, given = shop_arguments(document, name)
    return kind(**given)
