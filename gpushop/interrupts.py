"""Ctrl-C, SIGTERM and SIGHUP as one request to stop, which waits while there is work to save."""

import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

# SIGTERM is how SLURM, Docker and `timeout` end a run, and SIGHUP how a closed terminal does. Windows has no SIGHUP.
SIGNALS = tuple(getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name))
ECHO_SECONDS = 0.2  # `timeout` and some shells send a signal twice, more quickly than a hand presses a key
_COMPILERS = "numba", "llvmlite"


def _never() -> bool:
    return False


class StopRequest:
    def __init__(self) -> None:
        self.signal: int | None = None  # the first that came
        self.may_wait: Callable[[], bool] = _never  # whether someone will poll it, and has work to save
        self.ends_compilation = False  # which may take longer than a scheduler waits before it kills
        self._heard = 0.0

    def make(self, number: int = signal.SIGINT) -> None:
        if self.signal is None:
            self.signal, self._heard = number, time.monotonic()

    def hear(self, number: int, frame: FrameType | None) -> None:
        """The signal handler. Only a second Ctrl-C cuts the saving short: programs repeat the other signals."""
        if self.signal is not None:
            if number == signal.SIGINT and time.monotonic() > self._heard + ECHO_SECONDS:
                raise KeyboardInterrupt
            return
        self.make(number)
        if not self.may_wait() or (self.ends_compilation and _is_compiling(frame)):
            raise KeyboardInterrupt


def _is_compiling(frame: FrameType | None) -> bool:
    modules = (each.f_globals.get("__name__", "") for each, _ in traceback.walk_stack(frame))
    return any(module.partition(".")[0] in _COMPILERS for module in modules)


_current: ContextVar[StopRequest | None] = ContextVar("stop request", default=None)


def is_requested() -> bool:
    request = _current.get()
    return request is not None and request.signal is not None


def raise_if_requested() -> None:
    if is_requested():
        raise KeyboardInterrupt


@contextmanager
def obeying(request: StopRequest, signals: Iterable[int] = ()) -> Iterator[StopRequest]:
    """Make it this thread's request, and let these signals make it.

    A signal stays as it is where the program has a handler of its own, or ignores it as under `nohup`.
    """
    defaults = signal.SIG_DFL, signal.default_int_handler
    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in signals if is_main and signal.getsignal(number) in defaults]
    token, before = _current.set(request), {number: signal.signal(number, request.hear) for number in taken}
    try:
        yield request
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        _current.reset(token)


@contextmanager
def deferred(
    may_wait: Callable[[], bool] = lambda: True, *, ends_compilation: bool = False
) -> Iterator[None]:
    """While `may_wait`, a signal raises nothing, and shows in `is_requested`. Outside a command that is only Ctrl-C."""
    request = _current.get()
    with obeying(request or StopRequest(), () if request else [signal.SIGINT]) as request:
        before = request.may_wait, request.ends_compilation
        request.may_wait, request.ends_compilation = may_wait, ends_compilation
        try:
            yield
        finally:
            request.may_wait, request.ends_compilation = before


@contextmanager
def immediate() -> Iterator[None]:
    """For work that has nothing to save yet: a request ends it at once, also one that has been waiting."""
    with deferred(_never):
        raise_if_requested()
        yield
        raise_if_requested()  # a compiler may swallow the exception


@contextmanager
def blocked() -> Iterator[None]:
    """A process that starts meanwhile never gets the signals, which are often sent to a whole group."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
