"""Reading files, with errors that name the file."""

import codecs
import logging
from pathlib import Path

from ..errors import InputError
from .account import Account
from .encodings import encoding_of
from .inputs import PathLike as PathLike
from .inputs import note_input

MAX_BYTES = 256 << 20
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"  # how an XLS file begins, and any workbook with a password


def _read_bytes(path: PathLike, count: int = -1) -> bytes:
    note_input(path)
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than {MAX_BYTES >> 20} MB, which is the limit.")
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES if count < 0 else count)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def is_workbook(path: PathLike) -> bool:
    """By its first bytes, or by its name if those are garbled. A pipe is text, and must not be read twice."""
    if not Path(path).is_file():
        return False
    start = _read_bytes(path, 1024)
    is_garbled = Path(path).suffix.lower() in (".xlsx", ".xlsm") and start.count(0) > 2
    return start.startswith((b"PK\x03\x04", OLD_WORKBOOK)) or (
        is_garbled and not start.startswith(codecs.BOM_UTF16_LE)
    )


def read_text(path: PathLike, encoding: str | None = None, account: Account | None = None) -> str:
    """A guess of the encoding goes to the account, or without one to the log."""
    raw = _read_bytes(path)
    encoding, doubt = (encoding, None) if encoding else encoding_of(raw)
    try:
        text = raw.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16, cp1252 or cp1250.") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: this is not {encoding} text. Pass --encoding, or save it as UTF-8."
        ) from None
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{path} is neither text nor a workbook: line {line} holds a NUL character.")
    if doubt and account:
        account.page(str(path)).guess(doubt)
    elif doubt:
        logging.getLogger("gpushop").warning(f"{path}: {doubt}.")
    return text
