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
from ..run.loop import execute
from ..run.result import Result
from ..run.settings import RunSettings

Outcomes = Iterator[tuple[int, Any]]  # a task's index, and its result or its exception
CONNECT_SECONDS = 10


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()  # type: ignore[func-returns-value]


class Local:
    """As many processes as the cores allow; one, if it has a GPU to feed."""

    def __init__(self, backend: str, threads: int | None) -> None:
        on_device = backends.choose(backend) in backends.ON_DEVICE
        self.threads = threads if on_device else threads or 1
        self.size = 1 if on_device else max(1, backends.count_threads(None) // (threads or 1))
        self._pool: ProcessPoolExecutor | None = None
        for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
            os.environ.setdefault(name, "1")

    def _attempt(self, function: Callable[[Any], Any], tasks: dict[int, Any]) -> Outcomes:
        if self._pool is None:
            self._pool = ProcessPoolExecutor(self.size, multiprocessing.get_context("spawn"), _start_worker)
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
def workers(scheduler: str | None, backend: str, threads: int | None) -> Iterator[Workers]:
    pool = Local(backend, threads) if scheduler is None else Cluster(scheduler, threads)
    try:
        yield pool
    finally:
        pool.close()


def run_task(task: tuple[RunSettings, str, int | None]) -> Result:
    """Settings, a back end and a thread count."""
    return execute(*task)
