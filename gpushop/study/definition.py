"""A study file, checked and expanded into runs."""

import glob
import hashlib
import inspect
import itertools
import json
import os
import re
import tomllib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, unknown, whole_number
from ..evaluation.backends import parse
from ..io import builtin
from ..io.files import read_text
from ..io.instances import read
from ..run.budget import Budget
from ..run.settings import RunSettings
from ..shops.generate import FAMILIES, generated, with_due_dates
from ..shops.interface import full_name
from ..shops.shop import Shop
from ..solving import ALGORITHMS, configure

_BUDGET = "time_limit", "generations", "evaluations"
_KEYS = "instances", "algorithms", "objectives", "seeds", *_BUDGET, "params", "backend", "threads"
_DRAWN = "seed", "tau", "range"


class StudyRun(NamedTuple):
    instance: str
    label: str  # the algorithm, and the parameters that set it apart
    seed: int
    settings: RunSettings | InputError  # an algorithm that does not fit an instance is a failed run
    name: str  # of its file; it changes with any setting that can change the result
    hardware: list[Any]  # the back end and the threads, which matter only against the clock


@dataclass
class Study:
    runs: list[StudyRun]
    backend: str
    threads: int | None


def _only(entry: dict[str, Any], allowed: Any, what: str) -> None:
    for key in entry:
        if key not in allowed:
            raise unknown(what, key, allowed)


def _listed(document: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(document.get(key), list) or not document[key]:
        raise InputError(f"{key} must be a list with at least one entry.")
    for entry in document[key]:
        if not isinstance(entry, str | dict):
            raise InputError(f"An entry of {key} must be a name or a table, not {entry!r}.")
    return document[key]


def _shops(entry: Any, folder: Path) -> Iterator[Shop]:
    """A name, a path or a pattern; or a table with that as `path`, or with a family to `generate`."""
    entry = {"path": entry} if isinstance(entry, str) else dict(entry)
    if "generate" in entry:
        _only(entry, ("generate", "jobs", "machines", "transfer", *_DRAWN), "key of a generated instance")
        if entry["generate"] not in FAMILIES:
            raise unknown("family", entry["generate"], FAMILIES)
        jobs, machines, tau, spread = map(entry.get, ("jobs", "machines", "tau", "range"))
        seed, transfer = entry.get("seed", 0), entry.get("transfer")
        yield generated(entry["generate"], jobs, machines, tau, spread, seed, transfer)
        return
    _only(
        entry,
        ("path", "add_due_dates", *_DRAWN, *list(inspect.signature(read).parameters)[1:]),
        "key of an instance",
    )
    source, add = os.path.expandvars(str(entry.pop("path", ""))), entry.pop("add_due_dates", False)
    seed, tau, spread = (entry.pop(key, None) for key in _DRAWN)
    entry |= {"setups": folder / entry["setups"]} if "setups" in entry else {}
    matches = [folder / name for name in sorted(glob.glob(source, root_dir=folder))]  # noqa: PTH207 (it may be absolute)
    for path in matches or [Path(source) if builtin.find(source) else folder / source]:
        shop = read(path, **entry)
        yield with_due_dates(shop, np.random.default_rng(seed or 0), tau, spread) if add else shop


def _variants(entry: Any, common: dict[str, Any]) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Labels, algorithms and parameters. A list of values for a parameter multiplies the variants."""
    entry = {"name": entry} if isinstance(entry, str) else entry
    _only(entry, ("name", "label", "params"), "key of an algorithm")
    if entry.get("name") not in ALGORITHMS:
        raise unknown("algorithm", entry.get("name"), ALGORITHMS)
    tables = common.get(entry["name"], {}), entry.get("params", {})
    if not all(isinstance(table, dict) for table in tables):
        raise InputError(f"The params of {entry['name']} must be a table.")
    params = tables[0] | tables[1]
    for values in itertools.product(
        *(value if isinstance(value, list) else [value] for value in params.values())
    ):
        chosen = dict(zip(params, values, strict=True))
        shown = [key for key in params if isinstance(params[key], list) or "label" not in entry]
        label = " ".join([str(entry.get("label", entry["name"])), *(f"{key}={chosen[key]}" for key in shown)])
        yield label, entry["name"], chosen


def file_name(settings: RunSettings, hardware: list[Any], params: dict[str, Any]) -> str:
    shop, identity = settings.shop, settings.identity() | {"params": params}
    digest = hashlib.sha256(json.dumps([identity, hardware, shop.job_names]).encode()).hexdigest()[:12]
    return re.sub(r"[^\w.-]+", "_", f"{shop.name[:40]}-{settings.algorithm_name}-{settings.seed}-{digest}")


def _run(
    instance: str, shop: Shop, variant: tuple[str, str, dict[str, Any]], seed: int, document: dict[str, Any]
) -> StudyRun:
    label, algorithm, params = variant
    try:
        settings = configure(
            shop, document.get("objectives"), algorithm, params, Budget(*map(document.get, _BUDGET)), seed
        )
    except InputError as error:
        return StudyRun(instance, label, seed, error, "", [])
    hardware = [document.get(key) for key in ("backend", "threads") if settings.budget.time_limit]
    name = file_name(settings, hardware, asdict(settings.algorithm))
    return StudyRun(instance, label, seed, settings, name, hardware)


def _study(document: dict[str, Any], folder: Path) -> Study:
    _only(document, _KEYS, "key")
    if Budget(*map(document.get, _BUDGET)) == Budget():
        raise InputError("Give a budget: time_limit, generations or evaluations.")
    seeds = document.get("seeds")
    seeds = (
        seeds
        if isinstance(seeds, list) and seeds
        else range(whole_number("seeds (a count, or a list)", seeds, 1))
    )
    seeds = list(dict.fromkeys(whole_number("A seed", seed, 0) for seed in seeds))
    backend, threads, common = (
        document.get("backend", "auto"),
        document.get("threads"),
        document.get("params", {}),
    )
    parse(backend)
    _only(common, ALGORITHMS, "algorithm under params")
    variants = [variant for entry in _listed(document, "algorithms") for variant in _variants(entry, common)]
    if len({label for label, *_ in variants}) < len(variants):
        raise InputError("Two entries of algorithms are alike. Give each a label of its own.")
    shops: dict[str, Shop] = {}
    for shop in (shop for entry in _listed(document, "instances") for shop in _shops(entry, folder)):
        name = full_name(shop)
        shops[name if name not in shops else f"{name} ({len(shops) + 1})"] = shop
    runs = [
        _run(*named, variant, seed, document)
        for named in shops.items()
        for variant in variants
        for seed in seeds
    ]
    if all(isinstance(run.settings, InputError) for run in runs):
        raise InputError(str(runs[0].settings))
    return Study(runs, backend, None if threads is None else whole_number("threads", threads, 1))


def read_study(path: Path) -> Study:
    text = read_text(path)
    try:
        return _study(tomllib.loads(text), path.parent)
    except (InputError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path} nests its lists or tables too deeply.") from None
