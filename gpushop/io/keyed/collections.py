"""JSON that holds several shops: a list of them, or an object with one for each name."""

from typing import Any

from ..documents import is_shop_document
from .entries import depth

_WRAPPERS = "instances", "shops", "problems"
_KEYS_OF_SHOPS = {"kind", "shop", "jobs", "n", "n_jobs", "num_jobs"}


def _is_whole_shop(part: Any) -> bool:
    """And no single job, whose only matrix would be its pairs of machine and time."""
    if not isinstance(part, dict):
        return False
    has_matrix = any(depth(value) == 2 and len(value[0]) != 2 for value in part.values())
    return has_matrix or not _KEYS_OF_SHOPS.isdisjoint(map(str.lower, part))


def shops_in(document: Any) -> dict[str, Any] | None:
    """By their names, or their numbers from 1. None if the document is no collection."""
    if isinstance(document, dict) and len(document) == 1 and min(document).lower() in _WRAPPERS:
        document = document[min(document)]
    elif isinstance(document, dict) and (len(document) < 2 or is_shop_document(document)):
        return None
    if isinstance(document, dict):
        return document if document and all(map(_is_whole_shop, document.values())) else None
    if not isinstance(document, list) or not document or not all(map(_is_whole_shop, document)):
        return None
    names = [str(part.get("name") or "") for part in document]
    if not all(names) or len(set(names)) < len(names):
        names = [str(k + 1) for k in range(len(document))]
    return dict(zip(names, document, strict=True))
