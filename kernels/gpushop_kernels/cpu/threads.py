"""Runs one kernel on several threads. The kernels release the GIL and `claim` their own items."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache


@cache
def _pool(helpers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(helpers, thread_name_prefix="gpushop")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # threads do not survive a fork


def run_together(task: Callable[[], None], count: int, threads: int) -> None:
    """Run the task `count` times at once, one of them on this thread."""
    futures = [_pool(threads - 1).submit(task) for _ in range(count - 1)]
    task()
    for future in futures:
        if not future.cancel():  # a helper that has not started would find no item left
            future.result()
