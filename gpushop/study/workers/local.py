"""Worker processes on this machine.

`ProcessPoolExecutor` would not do: it cannot tell a running task to stop, one dead process fails the tasks of all,
and it hangs if a process is killed while it sends a result.
"""

import _thread
import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from ... import interrupts
from ...evaluation import backends
from ...evaluation.backends import Backend
from .tasks import POLL_SECONDS, Outcomes, Stopping, assign_backend, outcome_of

_log = logging.getLogger("gpushop")


class _Forwarder(logging.Handler):
    """Sends what the library says to the parent, which says it once for all workers."""

    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self._connection = connection

    def emit(self, record: logging.LogRecord) -> None:
        self._connection.send(logging.makeLogRecord({"msg": record.getMessage(), "levelno": record.levelno}))


def _follow_parent(lifeline: Connection) -> None:
    """A message stops the run. The line's end is the parent's, even if that was killed."""
    with suppress(EOFError, OSError):
        while True:
            lifeline.recv()
            _thread.interrupt_main(signal.SIGTERM)
    os._exit(1)


def _serve(connection: Connection, lifeline: Connection, backend: str) -> None:
    """A worker's life."""
    assign_backend(backend)
    _log.addHandler(_Forwarder(connection))
    with interrupts.obeying(interrupts.StopRequest()) as request, interrupts.deferred():
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # for Windows, which cannot block it
        signal.signal(signal.SIGTERM, request.hear)
        threading.Thread(target=_follow_parent, args=(lifeline,), daemon=True).start()
        with suppress(EOFError, OSError):
            while True:
                connection.send(outcome_of(*connection.recv()))


class _Worker:
    def __init__(self, backend: Backend) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, other_end = context.Pipe()
        lifeline, self._lifeline = context.Pipe(duplex=False)
        self._process = context.Process(target=_serve, args=(other_end, lifeline, str(backend)), daemon=True)
        if os.name == "posix":
            with interrupts.blocked():
                resource_tracker.ensure_running()  # its own start would undo the next block
        with interrupts.blocked(), other_end, lifeline:
            self._process.start()

    def send(self, function: Callable[[Any], Any], task: Any) -> None:
        with suppress(OSError):  # a death shows when the outcome is read
            self.connection.send((function, task))

    def stop_run(self) -> None:
        with suppress(OSError):
            self._lifeline.send(None)

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()
        self._lifeline.close()


def _share_out(asked: Backend, threads: int | None, is_timed: bool) -> tuple[list[Backend], int]:
    """The back end of each worker, and the threads of a run."""
    cores, gpus = backends.count_threads(None), []
    if asked.has_device or asked.name == "auto":
        gpus = [
            asked._replace(device=i) for i in range(backends.count_devices()) if asked.device in (None, i)
        ]
    if gpus and (asked.has_device or is_timed):
        return gpus, threads or max(1, cores // len(gpus))
    others = max(1, cores // (threads or 1)) - len(gpus)
    return gpus + [backends.host() if gpus else asked] * others, threads or 1


class Local:
    """A process for each GPU, or as many as the cores allow.

    `auto` takes both under a work budget, where no result depends on the hardware. Timed runs must all have the same.
    """

    def __init__(self, backend: str, threads: int | None, is_timed: bool = False) -> None:
        asked = backends.parse(backend)
        backends.require(asked)
        self.backends, self.threads = _share_out(asked, threads, is_timed)
        self.size = len(self.backends)
        self._workers: dict[int, _Worker] = {}  # by their places among the back ends
        self._said: set[str] = set()
        for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
            os.environ.setdefault(name, "1")

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Outcomes:
        """A task whose process dies is tried once more, alone, since the others may have taken its memory.

        After a request to stop it yields what the running tasks hand in, and raises `KeyboardInterrupt`.
        """
        stopping = Stopping(self._stop_runs)
        lost = yield from self._attempt(function, dict(enumerate(tasks)), stopping)
        for index in lost:
            if (yield from self._attempt(function, {index: tasks[index]}, stopping)):
                yield index, RuntimeError("the worker process died, perhaps for lack of memory")
        interrupts.raise_if_requested()

    def _attempt(
        self, function: Callable[[Any], Any], tasks: dict[int, Any], stopping: Stopping
    ) -> Generator[tuple[int, Any], None, list[int]]:
        """Returns the tasks that were lost with their processes."""
        waiting, running, lost = deque(tasks), dict[int, int](), list[int]()
        while True:
            if not stopping.poll():
                free = [place for place in range(self.size) if place not in running][: len(waiting)]
                for place in (
                    set(free) - self._workers.keys()
                ):  # all start before a long task holds up the first
                    self._workers[place] = _Worker(self.backends[place])
                for place in free:
                    running[place] = waiting.popleft()
                    self._workers[place].send(function, tasks[running[place]])
            if not running:
                return lost
            ready = wait([self._workers[place].connection for place in running], POLL_SECONDS)
            for place in [place for place in running if self._workers[place].connection in ready]:
                try:
                    message = self._workers[place].connection.recv()
                except (EOFError, OSError):
                    self._workers.pop(place).end()
                    lost.append(running.pop(place))
                    continue
                if isinstance(message, logging.LogRecord):
                    self._say_once(message)
                elif message is None:
                    del running[place]
                else:
                    yield running.pop(place), message

    def _say_once(self, record: logging.LogRecord) -> None:
        if record.msg not in self._said:
            self._said.add(record.msg)
            _log.log(record.levelno, record.msg)

    def _stop_runs(self) -> None:
        for worker in self._workers.values():
            worker.stop_run()

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[1].end()
