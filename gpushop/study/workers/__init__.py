"""Where runs happen: in processes on this machine, or on a Dask cluster. Tasks and results are plain values."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from ... import interrupts
from .cluster import Cluster
from .local import Local

Workers = Local | Cluster


@contextmanager
def workers(scheduler: str | None, backend: str, threads: int | None, is_timed: bool) -> Iterator[Workers]:
    """Meanwhile a request to stop waits for `map`, which passes it on to the runs. None of them outlasts the block."""
    with interrupts.immediate():
        pool = Local(backend, threads, is_timed) if scheduler is None else Cluster(scheduler, threads)
    with interrupts.deferred(), closing(pool):
        yield pool
