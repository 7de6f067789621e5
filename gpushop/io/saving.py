"""Writing a file so that nothing is lost: it is always whole, keeps its permissions, and replaces no input."""

import os
import secrets
import stat
import tempfile
from contextlib import suppress
from itertools import combinations
from pathlib import Path

from ..errors import InputError
from .inputs import PathLike, refuse_input

_OPEN_FILES = Path("/proc/self/fd")  # through which Linux gives a nameless file its name


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, which must be written and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def require_writable(path: PathLike) -> None:
    """Fail now, not after the search."""
    refuse_input(path)
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not _is_stream(target):
            tempfile.TemporaryFile(dir=Path(os.path.realpath(target)).parent).close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def require_distinct(**outputs: PathLike | None) -> None:
    """They are given by their flags."""
    places = {flag: os.path.realpath(path) for flag, path in outputs.items() if path is not None}
    for one, other in combinations(places, 2):
        if places[one] == places[other]:
            raise InputError(f"--{one} and --{other} would overwrite each other in {outputs[one]}.")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"Cannot make the folder {folder}: it is a file.") from None
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None


def _take_over_permissions(descriptor: int, old: Path) -> None:
    """Its owner and group as far as this user may set them, its access list, and its mode."""
    status = old.stat()
    mode = stat.S_IMODE(status.st_mode)
    with suppress(OSError):
        os.fchown(descriptor, status.st_uid, -1)
    try:
        os.fchown(descriptor, -1, status.st_gid)
    except OSError:  # what one group was allowed must not pass to another
        mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    if hasattr(os, "listxattr"):
        with suppress(OSError):
            for name in os.listxattr(old):
                os.setxattr(descriptor, name, os.getxattr(old, name))
    with suppress(PermissionError):  # a file system without modes
        os.fchmod(descriptor, mode)


def _fill(descriptor: int, data: bytes, target: Path) -> None:
    if os.name == "posix" and target.exists():
        _take_over_permissions(descriptor, target)
    with os.fdopen(descriptor, "wb", closefd=False) as file:
        file.write(data)
    os.fsync(descriptor)


def _write_draft(draft: Path, data: bytes, target: Path) -> None:
    """Where the file system allows, it gets its name only once it is whole, so that a kill leaves no part behind."""
    mode = 0o600 if target.exists() else 0o666  # less the umask
    nameless = None
    if hasattr(os, "O_TMPFILE") and _OPEN_FILES.is_dir():
        with suppress(OSError):
            nameless = os.open(draft.parent, os.O_TMPFILE | os.O_RDWR, mode)
    if nameless is not None:
        try:
            _fill(nameless, data, target)
            with suppress(OSError):
                # Any folder's descriptor makes Python call linkat, which alone follows the link.
                os.link(_OPEN_FILES / str(nameless), draft, src_dir_fd=nameless)
                return
        finally:
            os.close(nameless)
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        _fill(file.fileno(), data, target)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """The file holds its old content or the new, never a part of it."""
    require_writable(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
            return
        try:
            _write_draft(draft, data, target)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
