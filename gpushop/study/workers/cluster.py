"""The workers of a Dask scheduler."""

import logging
import queue
import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from ... import interrupts
from ...errors import InputError
from ...evaluation import backends
from ...version import Version, this_version
from .tasks import POLL_SECONDS, Outcomes, Stopping, outcome_of

CONNECT_SECONDS = 10
ROLL_CALL_SECONDS = 1  # between two looks at which workers there are
_log = logging.getLogger("gpushop")


@cache
def _request_of(client: str) -> interrupts.StopRequest:
    """On a worker. Dask cannot cancel a task that has begun."""
    return interrupts.StopRequest()


def _stop_runs_of(client: str) -> None:
    _request_of(client).make()


def _on_worker(client: str, function: Callable[[Any], Any], task: Any) -> tuple[Any, str, set[str]]:
    """The outcome, the worker's address, and what the user must hear of it."""
    import distributed

    with interrupts.obeying(_request_of(client)):
        outcome = outcome_of(function, task)
    return outcome, distributed.get_worker().address, backends.fallback_notices


def _version_probe() -> Callable[[], tuple[str, str] | None]:
    """An inner function travels whole, so it also runs where gpushop is older or missing."""

    def probe() -> tuple[str, str] | None:
        from importlib import import_module

        try:
            package = import_module("gpushop")
        except ImportError:
            return None
        try:
            return package.__version__, package.version.this_version().source
        except AttributeError:  # 0.1.0 has no digest
            return package.__version__, ""

    return probe


def _require_same_version(versions: dict[str, tuple[str, str] | None]) -> None:
    """Another one would fail in odd ways, or search differently."""
    others = [
        f"{who} has {'no gpushop' if version is None else f'gpushop {Version(*version)}'}"
        for who, version in versions.items()
        if version != this_version()
    ]
    if others:
        raise InputError(
            f"This is gpushop {this_version()}, but {'; '.join(others)}. "
            "Install the same version there, and start it again."
        )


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
        self.threads, self.size = threads, 0
        self._address, self._name, self._has_runs = address, secrets.token_hex(), False
        self._checked: set[str] = set()  # workers
        self._said: set[str] = set()
        self._called, self._is_waiting = 0.0, False
        try:
            version = self._client.run_on_scheduler(_version_probe())  # it unpacks the tasks too
            _require_same_version({f"the Dask scheduler at {address}": version})
            while not self._roll_call():
                time.sleep(ROLL_CALL_SECONDS)
        except BaseException:
            self.close()
            raise

    def _roll_call(self) -> int:
        """Count the workers, check the new ones, and say when there are none."""
        try:
            present = list(self._client.nthreads())
            new = [worker for worker in present if worker not in self._checked]
            versions = self._client.run(_version_probe(), workers=new, on_error="ignore") if new else {}
        except Exception as error:  # a closed client fails in many ways
            raise InputError(f"The Dask scheduler at {self._address} no longer answers: {error}") from None
        _require_same_version({f"the Dask worker {worker}": version for worker, version in versions.items()})
        self._checked.update(versions)
        if not present and not self._is_waiting:
            _log.warning(
                f"The Dask scheduler at {self._address} has no workers. Waiting for one: start it with "
                f"dask worker {self._address} --nthreads 1, or press Ctrl-C."
            )
        self.size, self._is_waiting, self._called = len(present), not present, time.monotonic()
        return self.size

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Outcomes:
        """After a request to stop it yields what the running tasks hand in, and raises `KeyboardInterrupt`."""
        stopping, finished = Stopping(self._stop_runs), queue.SimpleQueue[Any]()
        indices, self._has_runs = {}, True
        for index, task in enumerate(tasks):
            interrupts.raise_if_requested()
            future = self._client.submit(_on_worker, self._name, function, task, pure=False)
            future.add_done_callback(finished.put)
            indices[future] = index
        while indices:
            if not stopping.poll() and time.monotonic() > self._called + ROLL_CALL_SECONDS:
                self._roll_call()
            try:
                future = finished.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            index, outcome = indices.pop(future), self._outcome(future)
            if outcome is not None:
                yield index, outcome
        self._has_runs = False
        interrupts.raise_if_requested()

    def _outcome(self, future: Any) -> Any:
        try:
            outcome, worker, notices = future.result()
        except Exception as error:
            self._roll_call()  # a lost scheduler or a foreign worker is no fault of this task
            return error
        if worker not in self._checked:
            self._roll_call()
        for notice in {f"The Dask worker {worker}: {notice}" for notice in notices} - self._said:
            self._said.add(notice)
            _log.warning(notice)
        return outcome

    def _stop_runs(self) -> None:
        self._has_runs = False
        with suppress(Exception):  # the scheduler may be gone
            self._client.run(_stop_runs_of, self._name, on_error="ignore")

    def close(self) -> None:
        if self._has_runs:
            self._stop_runs()
        self._client.close()
