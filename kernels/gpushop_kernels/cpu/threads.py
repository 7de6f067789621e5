"""Runs one kernel on several threads. The kernels release the GIL and `claim` their own items.

A call may last only a few hundred microseconds, so this uses bare locks where futures would show.
"""

import os
import threading
from collections.abc import Callable
from queue import SimpleQueue

from ..model.polling import poll

WAIT_SECONDS = (
    0.05  # between two polls while helpers work. A usual slice of a short run ends before the first
)


class _Share:
    """A helper's part in one call. The caller withdraws it if it finishes before the helper starts."""

    def __init__(self, task: Callable[[], None]) -> None:
        self.task = task
        self.error: BaseException | None = None
        self.taken, self.done = threading.Lock(), threading.Lock()
        self.done.acquire()

    def run(self) -> None:
        if self.taken.acquire(blocking=False):
            try:
                self.task()
            except BaseException as error:
                self.error = error
            self.done.release()

    def join(self) -> None:
        if not self.taken.acquire(blocking=False):
            self.done.acquire()
        self.close()

    def close(self) -> None:
        del self.task  # an idle helper must not keep the batch alive
        if self.error is not None:
            raise self.error


class _Pool:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.shares: SimpleQueue[_Share] = SimpleQueue()
        self.helpers = 0
        self.aside: list[threading.Lock] = []  # locked for each share that keeps a helper to itself

    def grow(self, helpers: int) -> None:
        while self.helpers < helpers:
            self.helpers += 1
            threading.Thread(target=self._serve, name="gpushop", daemon=True).start()

    def _serve(self) -> None:
        while True:
            self.shares.get().run()


_pool = _Pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.reset)  # threads do not survive a fork


def run_together(task: Callable[[], None], count: int) -> None:
    """Run the task up to `count` times at once, and at least once, on this thread."""
    if count <= 1:
        return task()
    _pool.grow(count - 1)
    shares = [_Share(task) for _ in range(count - 1)]
    for share in shares:
        _pool.shares.put(share)
    task()
    for share in shares:
        share.join()


def run_aside(task: Callable[[], None], count: int) -> None:
    """Run the task `count` times on helpers alone, and poll. If a poll raises, they are left to finish."""
    shares = [_Share(task) for _ in range(count)]
    _pool.aside = [done for done in _pool.aside if done.locked()] + [share.done for share in shares]
    _pool.grow(len(_pool.aside))
    for share in shares:
        _pool.shares.put(share)
    for share in shares:
        while not share.done.acquire(timeout=WAIT_SECONDS):
            poll()
        share.done.release()
        share.close()
