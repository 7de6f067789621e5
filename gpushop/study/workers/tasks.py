"""What both kinds of workers share: how a task is done, and how a stop ends the wait for it."""

import math
import pickle
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any

from ... import interrupts
from ...run.loop import execute
from ...run.result import Result
from ...run.settings import RunSettings

Outcomes = Iterator[tuple[int, Any]]  # a task's index, and its result or its exception
POLL_SECONDS = 0.05  # between two looks at the request to stop
STOP_SECONDS = 5  # for stopped runs to hand in their fronts: half of what Docker waits before it kills
_assigned: list[str] = []  # in a local worker, its back end


def assign_backend(backend: str) -> None:
    _assigned[:] = [backend]


def own_backend(asked: str) -> str:
    """What a task's back end comes to in this worker."""
    return _assigned[0] if _assigned else asked


def run_task(task: tuple[RunSettings, str, int | None]) -> Result:
    """Settings, a back end and a thread count."""
    settings, backend, threads = task
    return execute(settings, own_backend(backend), threads)


def outcome_of(function: Callable[[Any], Any], task: Any) -> Any:
    """Its result or its exception, fit to travel. None if it was stopped before it had anything to hand in."""
    try:
        return function(task)
    except KeyboardInterrupt:
        return None
    except Exception as error:
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        try:
            return pickle.loads(pickle.dumps(error))
        except Exception:  # the compiler's errors hold all kinds of things
            return RuntimeError(f"{type(error).__name__}: {error}")


class Stopping:
    """Passes a request to stop on to the runs, once, and gives them a while to answer."""

    def __init__(self, tell_runs: Callable[[], None]) -> None:
        self._tell_runs, self._deadline = tell_runs, math.inf

    def poll(self) -> bool:
        """Whether they have been told. Raises `KeyboardInterrupt` once their time is up."""
        if interrupts.is_requested() and self._deadline == math.inf:
            self._deadline = time.monotonic() + STOP_SECONDS
            self._tell_runs()
        if time.monotonic() > self._deadline:
            raise KeyboardInterrupt
        return self._deadline < math.inf
