"""A snapshot and the identity of its run, as an NPZ file of plain arrays and one JSON header. No pickle."""

import io
import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..io.documents import as_saved
from ..io.files import PathLike
from ..io.saving import write_atomically
from ..shops.encoding import FORMER_DECODER
from ..shops.interface import encoding_of
from ..shops.shop import Shop
from ..version import Version
from .settings import RunSettings
from .snapshot import Snapshot, with_decoder

# Version 2 adds a decoder and more state for `auto`. Version 3 changes which unit of a tool an operation takes.
FORMAT_VERSION = UNITS_VERSION = 3


class Checkpoint(NamedTuple):
    run: dict[str, Any]  # the identity of the run, its budget, and where it started from
    snapshot: Snapshot
    version: Version  # that saved it
    format_version: int = FORMAT_VERSION

    def to_bytes(self) -> bytes:
        counters, arrays = self.snapshot
        header = {
            "format_version": self.format_version,
            **self.version.to_keys(),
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

    def migrated_snapshot(self, shop: Shop) -> Snapshot:
        """The snapshot, with its archive marked as the former decoder's if the file is older than today's decoder."""
        if self.format_version >= UNITS_VERSION or not encoding_of(shop).has_former_decoder:
            return self.snapshot
        return with_decoder(self.snapshot, FORMER_DECODER)

    def require_same_run(self, name: PathLike, settings: RunSettings) -> None:
        """But for the budget."""
        now, then = (
            settings.identity(),
            self.run | {"params": settings.algorithm.completed(self.run["params"])},
        )
        for key in "shop", "objectives", "algorithm", "params", "seed":
            if as_saved(then[key]) != as_saved(now[key]):
                what = "another shop" if key == "shop" else f"a run with {key} {then[key]}, not {now[key]}"
                raise InputError(f"{name} is a checkpoint of {what}. It is left untouched.")


def from_bytes(name: PathLike, content: bytes) -> Checkpoint:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as file:
            header = json.loads(file["header"].tobytes())
            if header["format_version"] in range(1, FORMAT_VERSION + 1):
                arrays = {key: file[key] for key in header["arrays"]}  # each is checked against its CRC
                snapshot = Snapshot(header["counters"], arrays)
                return Checkpoint(
                    header["run"], snapshot, Version.from_keys(header), header["format_version"]
                )
    except Exception:  # zipfile and NumPy fail in many ways on damaged input
        raise InputError(f"{name} is damaged, or no gpushop checkpoint. It is left untouched.") from None
    raise InputError(f"{name} has format_version {header['format_version']!r}. Upgrade gpushop to resume it.")


def load_checkpoint(path: PathLike) -> Checkpoint:
    try:
        return from_bytes(path, Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
