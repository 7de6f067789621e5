"""Standard output and standard error, which may be a full disk, a closed pipe, or a terminal that has hung up."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class Tolerant:
    """A stream that notes its first failure and then drops its text, so that the command still saves its files."""

    def __init__(self, stream: TextIO | None) -> None:
        self.failure: OSError | None = None
        self._stream = stream or io.StringIO()  # Python has none for a stream that was closed from the start

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[[], Any]) -> None:
        if self.failure is not None:
            return
        try:
            action()
        except OSError as error:
            self.failure = error
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # noqa: PTH123 (it is no path on Windows)
                os.dup2(nowhere.fileno(), self._stream.fileno())  # Python flushes it again when it exits

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)


@contextmanager
def tolerant_streams() -> Iterator[Tolerant]:
    """Yields standard output."""
    before = sys.stdout, sys.stderr
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash an ASCII terminal
    sys.stdout, sys.stderr = output, errors = Tolerant(sys.stdout), Tolerant(sys.stderr)
    try:
        yield output
    finally:
        errors.flush()
        sys.stdout, sys.stderr = before
