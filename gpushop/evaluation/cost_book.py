"""The costs measured on this machine, kept in a file so that each is measured once."""

import hashlib
import json
import os
import platform
from contextlib import suppress
from pathlib import Path

from gpushop_kernels.shared.fingerprint import source_digest

from ..errors import InputError
from ..io.saving import write_atomically
from .backends import Backend
from .costs import Comparison, Cost

_DRIVER = Path("/proc/driver/nvidia")  # where Linux describes the GPUs, without opening one


def folder() -> Path:
    """With the kernels, if those have been given a folder; otherwise in the user's cache."""
    for name in "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA":
        if os.environ.get(name):
            return Path(os.environ[name]) / "gpushop"
    return Path(os.path.expanduser("~/.cache/gpushop"))  # noqa: PTH111 (Path raises for a user without a home)


def forget() -> None:
    """Have all costs measured again."""
    with suppress(OSError):
        for path in folder().glob("costs-*.json"):
            path.unlink()


def _machine() -> list[object]:
    described: list[object] = [platform.node(), os.environ.get("CUDA_VISIBLE_DEVICES")]
    with suppress(OSError):
        described += [path.read_text() for path in sorted(_DRIVER.glob("gpus/*/information"))]
    return [*described, *map(source_digest, ("cpu", "cuda", "array"))]


class CostBook:
    """Of one pair of back ends. Other hardware, threads or kernels have another file."""

    def __init__(self, host: Backend, device: Backend, threads: int) -> None:
        described = repr([host.name, device.name, device.device or 0, threads, *_machine()])
        self._path = folder() / f"costs-{hashlib.sha256(described.encode()).hexdigest()[:16]}.json"
        self.entries = self._read()

    def _read(self) -> dict[str, Comparison]:
        """A damaged file is as good as none."""
        try:
            kinds = json.loads(self._path.read_text()).items()
            return {kind: Comparison(*(Cost(*map(float, cost)) for cost in pair)) for kind, pair in kinds}
        except (OSError, ValueError, TypeError, AttributeError):
            return {}

    def add(self, kind: str, comparison: Comparison) -> None:
        """Where nothing can be written, it holds for this process."""
        self.entries = self.entries | self._read() | {kind: comparison}
        with suppress(OSError, InputError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path, json.dumps(self.entries))
