"""All that the rest of the package may ask of a shop, beside its public attributes and its objectives.

These are functions, since a method would become a promise to users. No answer names the kind of shop,
so code that keeps to them works for a new kind too.
"""

import hashlib
from typing import Any

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from ..errors import InputError, unknown
from .encoding import RULES, Encoding
from .shop import Shop


def data_of(shop: Shop) -> Any:
    """The shop in ticks, as its kernels take it: a `ShopData` of its own kind."""
    return shop._data


def ticks_per_unit(shop: Shop) -> int:
    return shop._scale


def encoding_of(shop: Shop) -> Encoding:
    return shop._encoding


def decoder_for(shop: Shop, dispatch: str) -> int:
    """The code of the decoder that follows a dispatching rule, if the shop can."""
    if dispatch not in RULES:
        raise unknown("dispatching rule", dispatch, RULES)
    return shop._decoder(dispatch)


def lower_bound(shop: Shop) -> int:
    """No schedule has a makespan of fewer ticks."""
    return shop._known_bound


def stages_of(shop: Shop) -> tuple[str, ...] | None:
    """The names of the stages, if all jobs pass the same ones. `times` is then [job, stage]."""
    return shop._stages()


def first_routes(shop: Shop, jobs: int) -> list[list[dict[str, Any]]]:
    """For so many jobs and each of their steps: the names of the machines or the stage, and the time on each."""
    return shop._first_routes(jobs)


def route_lengths(shop: Shop) -> np.ndarray:
    """How many operations each job has."""
    return np.bincount(shop._operations()[0], minlength=len(shop.job_names))


def breaks_of(shop: Shop) -> Ragged:
    """For each machine, rows of start and end in ticks: sorted, and apart."""
    return shop._breaks()


def parts_of(shop: Shop) -> Ragged:
    """For each job, those that it waits for."""
    return shop._parts()


def has_blocking(shop: Shop) -> bool:
    """Whether a job may have to stay on a machine after its end there."""
    return shop._has_blocking()


def full_name(shop: Shop) -> str:
    """Its name, and what sets it apart from the shop that is usually meant by that."""
    return shop._full_name()


def describe(shop: Shop) -> str:
    """Its size and features, for people."""
    return shop._describe()


def fingerprint(shop: Shop) -> str:
    """Equal for shops with equal numbers, whatever their names. Checkpoints hold it, so it must not change."""
    data = shop._data
    digest = hashlib.sha256(repr((shop.kind, shop._scale, shop._weight_scale, shop.due is None)).encode())
    for key, array in shop._numbers():
        digest.update(repr((key, array.shape, data.anticipatory and key == "setups")).encode())
        digest.update(np.ascontiguousarray(array, "<i8").tobytes())
    return digest.hexdigest()


def arguments(shop: Shop) -> dict[str, Any]:
    """What the constructor needs to build this shop again."""
    common = {
        key: getattr(shop, key)
        for key in ("due", "release", "weights", "job_names", "machine_names", "time_unit")
    }
    return {"name": shop.name, **shop._arguments(), **common, "start": shop.start and shop.start.isoformat()}


def rebuilt(shop: Shop, **changes: Any) -> Shop:
    return type(shop)(**arguments(shop) | changes)


def with_transfer(shop: Shop, transfer: str | None) -> Shop:
    """The same flow shop with this transfer between its machines. None leaves any shop as it is."""
    if transfer is None:
        return shop
    if not hasattr(shop, "transfer"):
        raise InputError(
            f"--transfer is for flow shops, with one machine at each stage, and {shop.name or 'this'} is a {shop.kind}."
        )
    return rebuilt(shop, transfer=transfer)


def require_shop(shop: Any) -> Shop:
    if not isinstance(shop, Shop):
        raise InputError(
            f"Expected a shop, not a {type(shop).__name__}. Get one from gpushop.read or gpushop.FlowShop."
        )
    return shop
