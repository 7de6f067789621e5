"""The candidates of a call, as streams of jobs. No neighbour or offspring is ever stored.

Each module has a named tuple for a batch on the device, which begins with the number of its `candidates`, their
`length` and the `width` of an item, and has these functions:

- `stage(device, jobs, *arguments of the call)` puts the batch there;
- `prepare(batch, tile, counters, first, stop)` is work of the whole block, before it prices those candidates;
- `start(batch, candidate)` gives the candidate's index (see `model.calls`), and a cursor before its first job;
- `next_job(batch, cursor, position)` gives a job, and the cursor behind it.
"""

from typing import Any

from ...model.arrays import Array
from ...shared.portable import portable


@portable
def nothing_to_prepare(batch: Any, tile: Array, counters: Array, first: int, stop: int) -> None:
    pass
