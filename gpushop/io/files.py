"""Reading and writing files, with errors that name the file."""

import codecs
import os
import secrets
from pathlib import Path

from ..errors import InputError

PathLike = str | os.PathLike[str]


def read_text(path: PathLike) -> str:
    try:
        raw = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None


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
