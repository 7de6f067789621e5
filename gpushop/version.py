"""Which gpushop this is."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import gpushop_kernels

__version__ = "0.2.0"
SOURCE_DIGEST_LENGTH = 8  # as short as Git's names for commits


class Version(NamedTuple):
    """It is installed from a checkout, so two versions of one number can differ in their source."""

    number: str
    source: str = ""  # a digest; 0.1.0 recorded none

    def __str__(self) -> str:
        return f"{self.number}+{self.source}" if self.source else self.number

    def to_keys(self) -> dict[str, str]:
        """As a saved file has it."""
        return {"gpushop_version": self.number} | ({"gpushop_source": self.source} if self.source else {})

    @classmethod
    def from_keys(cls, document: dict[str, Any]) -> "Version":
        """The checkpoints of 0.1.0 are the only files without a number."""
        return cls(str(document.get("gpushop_version", "0.1.0")), str(document.get("gpushop_source", "")))


@cache
def this_version() -> Version:
    digest = hashlib.sha256()
    for package in Path(__file__).parent, Path(gpushop_kernels.__file__).parent:
        for path in sorted(package.rglob("[!.]*.py"), key=Path.as_posix):  # without an editor's locks
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as Git on Windows may write them
    return Version(__version__, digest.hexdigest()[:SOURCE_DIGEST_LENGTH])
