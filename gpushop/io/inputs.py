"""The files that a command has read, none of which it may replace.

They are noted where they are read, so the rule holds for every flag, for the sheets of a folder, and for
the files that a study names.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError

PathLike = str | os.PathLike[str]
_Identity = tuple[int, int]  # the device and the inode, which see through links and the case of letters


@dataclass
class _Inputs:
    names: dict[_Identity, str] = field(default_factory=dict)
    allowed: set[str] = field(default_factory=set)  # outputs that may replace one


_inputs: ContextVar[_Inputs | None] = ContextVar("inputs", default=None)


def _identity(path: PathLike) -> _Identity | None:
    """Of a regular file. A terminal may well be both read and written."""
    with suppress(OSError):
        if Path(path).is_file():
            status = Path(path).stat()
            return status.st_dev, status.st_ino
    return None


@contextmanager
def protecting_inputs() -> Iterator[None]:
    token = _inputs.set(_Inputs())
    try:
        yield
    finally:
        _inputs.reset(token)


@contextmanager
def unprotected() -> Iterator[None]:
    """For reading what the command itself saved earlier."""
    with protecting_inputs():
        yield


def note_input(path: PathLike) -> None:
    if (inputs := _inputs.get()) and (identity := _identity(path)):
        inputs.names.setdefault(identity, str(path))


def allow_replacing(result: PathLike, by: PathLike) -> None:
    """A result may replace the one that it started from."""
    if (inputs := _inputs.get()) and _identity(result) == _identity(by):
        inputs.allowed.add(str(by))


def refuse_input(output: PathLike) -> None:
    inputs, identity = _inputs.get(), _identity(output)
    if inputs and identity and identity in inputs.names and str(output) not in inputs.allowed:
        name = "a file" if inputs.names[identity] == str(output) else f"{inputs.names[identity]}, a file"
        raise InputError(
            f"Writing {output} would overwrite {name} that this command reads. Choose another name."
        )
