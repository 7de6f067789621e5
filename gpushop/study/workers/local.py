"""Where runs happen: in processes on this machine, or on a Dask cluster. Tasks and results are plain values."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from ..errors import InputError
from ..evaluation import backends
from ..evaluation.backends import Backend
from ..run.loop import execute
from ..run.result import Result
from ..run.settings import RunSettings

Outcomes = Iterator[tuple[int, Any]]  # a task's index, and its result or its exception
CONNECT_SECONDS = 10
_assigned: list[str] = []  # in a local worker, its back end


def _start_worker(free_backends: Any) -> None:
    """Take a back end, leave Ctrl-C to the parent, and do not outlive it."""
    _assigned.append(free_backends.get())
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()  # type: ignore[func-returns-value]


def own_backend(asked: str) -> str:
    """What a task's back end comes to in this worker."""
    return _assigned[0] if _assigned else asked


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
        self._pool: ProcessPoolExecutor | None = None
        for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
            os.environ.setdefault(name, "1")

    def _start(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        self._free_backends = context.SimpleQueue()
        for backend in self.backends:
            self._free_backends.put(str(backend))
        return ProcessPoolExecutor(self.size, context, _start_worker, (self._free_backends,))

    def _attempt(self, function: Callable[[Any], Any], tasks: dict[int, Any]) -> Outcomes:
        if self._pool is None:
            self._pool = self._start()
        futures = {self._pool.submit(function, task): index for index, task in tasks.items()}
        for future in as_completed(futures):
            yield futures[future], future.exception() or future.result()
            del futures[future]

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Outcomes:
        """A process that dies takes the pool with it. The tasks it may have held are then tried alone."""
        queues = [dict(enumerate(tasks))]
        while queues:
            group, lost = queues.pop(0), []
            for index, outcome in self._attempt(function, group):
                if isinstance(outcome, BrokenProcessPool):
                    lost.append(index)
                else:
                    yield index, outcome
            if lost:
                self.close()
                if len(group) == 1:
                    yield lost[0], RuntimeError("the worker process died, perhaps for lack of memory")
                else:
                    lost.sort()
                    queues += [{index: group[index]} for index in lost[: self.size]]
                    queues += [{index: group[index] for index in lost[self.size :]}]

    def close(self) -> None:
        if self._pool is not None:
            for process in multiprocessing.active_children():
                process.terminate()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


class Cluster:
    """Dask runs a lost worker's tasks again elsewhere. By default a run takes all cores that its worker may use."""

    def __init__(self, address: str, threads: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask. In the gpushop source folder run: pip install ".[cluster]"'
            ) from None
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
        self.threads, self.size = threads, max(1, len(self._client.nthreads()))

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Outcomes:
        import distributed

        futures = {self._client.submit(function, task, pure=False): index for index, task in enumerate(tasks)}
        for future in distributed.as_completed(list(futures), loop=self._client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = error
            yield futures.pop(future), outcome

    def close(self) -> None:
        self._client.close()


Workers = Local | Cluster


@contextmanager
def workers(scheduler: str | None, backend: str, threads: int | None, is_timed: bool) -> Iterator[Workers]:
    pool = Local(backend, threads, is_timed) if scheduler is None else Cluster(scheduler, threads)
    try:
        yield pool
    finally:
        pool.close()


def run_task(task: tuple[RunSettings, str, int | None]) -> Result:
    """Settings, a back end and a thread count."""
    settings, backend, threads = task
    return execute(settings, own_backend(backend), threads)
