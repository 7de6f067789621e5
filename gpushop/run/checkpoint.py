"""A snapshot and the identity of its run, as an NPZ file of plain arrays and one JSON header. No pickle."""

import io
import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..io.files import PathLike, write_atomically
from .snapshot import Snapshot

FORMAT_VERSION = 2  # it adds a decoder and more state for `auto`, so version 1 needs no migration
# What must be the same for a run to go on from a checkpoint, and how to say that it is not.
_IDENTITY = {"shop": "another shop", "objectives": None, "algorithm": None, "params": None, "seed": None}


class Checkpoint(NamedTuple):
    run: dict[str, Any]  # the identity of the run, its budget, and where it started from
    snapshot: Snapshot

    def to_bytes(self) -> bytes:
        counters, arrays = self.snapshot
        header = {
            "format_version": FORMAT_VERSION,
            "run": self.run,
            "counters": counters,
            "arrays": sorted(arrays),
        }
        file = io.BytesIO()
        entries = dict[str, Any](arrays, header=np.frombuffer(json.dumps(header).encode(), np.uint8))
        np.savez(file, **entries)
        return file.getvalue()

    def save(self, path: PathLike) -> None:
        write_atomically(path, self.to_bytes())

    def require_same_run(self, name: PathLike, run: dict[str, Any]) -> None:
        for key, phrase in _IDENTITY.items():
            if self.run[key] != json.loads(json.dumps(run[key])):
                what = phrase or f"a run with {key} {self.run[key]}, not {run[key]}"
                raise InputError(f"{name} is a checkpoint of {what}. It is left untouched.")


def from_bytes(name: PathLike, content: bytes) -> Checkpoint:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as file:
            header = json.loads(file["header"].tobytes())
            if header["format_version"] in range(1, FORMAT_VERSION + 1):
                arrays = {key: file[key] for key in header["arrays"]}  # each is checked against its CRC
                return Checkpoint(header["run"], Snapshot(header["counters"], arrays))
    except Exception:  # zipfile and NumPy fail in many ways on damaged input
        raise InputError(f"{name} is damaged, or no gpushop checkpoint. It is left untouched.") from None
    raise InputError(f"{name} has format_version {header['format_version']!r}. Upgrade gpushop to resume it.")


def load_checkpoint(path: PathLike) -> Checkpoint:
    try:
        return from_bytes(path, Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
