"""Reading and writing files, with errors that name the file."""

import codecs
import logging
import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from ..errors import InputError

PathLike = str | os.PathLike[str]
MAX_BYTES = 256 << 20
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gbk",
    "cp949",
    "big5",
]


def _read_bytes(path: PathLike, count: int = -1) -> bytes:
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than {MAX_BYTES >> 20} MB, which is the limit.")
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES if count < 0 else count)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def is_workbook(path: PathLike) -> bool:
    """By its first bytes. A pipe is text, and must not be read twice."""
    return Path(path).is_file() and _read_bytes(path, 4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _code_page(raw: bytes) -> str:
    """Western European, where the odd letters stand mostly alone among plain ones; else the detector's choice."""
    runs = re.findall(rb"[\x80-\xff]+", raw)
    with suppress(UnicodeDecodeError):
        odd = re.search(r"[A-Za-z][¹³¿£¥¯ŸœŒ]|[³¿£Œ][a-z]", raw.decode("cp1252"))
        if sum(map(len, runs)) <= 1.4 * len(runs) and not odd:
            return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^\d\s,;]*[\x80-\xff][^\d\s,;]*", raw[:1_000_000]))
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return "latin-1" if best is None else best.encoding


def _encoding(path: PathLike, raw: bytes) -> str:
    for mark, name in _MARKS.items():
        if raw.startswith(mark):
            return name
    if raw[:200].count(0) * 4 > len(raw[:200]):
        return "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        text = raw.decode("utf-8", "replace")
        if len(re.findall("[^\x00-\x7f]", text)) > 4 * text.count("\ufffd"):
            return "utf-8"  # with a stray byte, whose line the error will name
        guess = _code_page(raw)
        logging.getLogger("gpushop").info(
            f"{path} is not UTF-8, and is read as {guess}. If names look wrong, pass --encoding."
        )
        return guess
    return "utf-8"


def read_text(path: PathLike, encoding: str | None = None) -> str:
    raw = _read_bytes(path)
    encoding = encoding or _encoding(path, raw)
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
        raise InputError(f"{path} is neither text nor a workbook.")
    return text


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, which must be written and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def require_writable(path: PathLike) -> None:
    """Fail now, not after the search."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not _is_stream(target):
            draft = _draft(target.resolve())
            draft.touch()
            draft.unlink()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """The file holds its old content or the new, never a part of it."""
    require_writable(path)
    data, target = content.encode() if isinstance(content, str) else content, Path(path)
    draft = _draft(target.resolve())
    try:
        if _is_stream(target):
            target.write_bytes(data)
            return
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def refuse_overwrite(output: PathLike, *sources: PathLike | None) -> None:
    for source in sources:
        if source is not None and Path(output).resolve() == Path(source).resolve():
            raise InputError(f"Writing {output} would overwrite a file that this command needs.")
