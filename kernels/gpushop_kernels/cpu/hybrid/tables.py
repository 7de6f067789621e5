"""The hybrid flow shop laid out for SIMD, and the scratch memory of one thread."""

from typing import NamedTuple

import numpy as np

from ...model.hybrid import REVERSED, HybridData
from ...model.objectives import MAX_TERMS
from ...model.polling import polled
from ..objectives import TERM_ROWS
from ..simd import LANES, aligned
from ..trials import TrialScratch, make_trial_scratch


class HybridTables(NamedTuple):
    jobs: int
    machines: int  # 1: for `tally`, `free_at` holds the makespan alone
    bits: int
    backwards: bool
    counts: np.ndarray  # [stage]
    times: np.ndarray  # [stage, job]
    setups: np.ndarray  # [stage, previous * jobs + next]; no rows without setups
    ranks: np.ndarray  # [stage, job]; no rows for FIFO
    waits: int  # all ones if a setup waits for its job, else zero
    released: bool
    release: np.ndarray
    due: np.ndarray
    weights: np.ndarray
    terms: np.ndarray  # [objective * MAX_TERMS + slot]
    is_wanted: np.ndarray  # [1]: once the host clears it, the decoder skips its work


class HybridScratch(NamedTuple):
    """The last axis is the lanes."""

    jobs: np.ndarray  # [position]: the orders
    keys: np.ndarray  # [position]: in the order of a stage
    queue: np.ndarray  # [position]: the jobs of those keys
    ranked: np.ndarray  # [position]: their ranks, with their positions
    places: np.ndarray  # [position]: indices for a gather
    spans: np.ndarray  # [position]: their times
    free: np.ndarray  # [machine]
    last: np.ndarray  # [machine]: the row of setups after its last job
    free_at: np.ndarray  # [1]: the makespan
    totals: np.ndarray
    starts: np.ndarray
    seen: np.ndarray
    trial: TrialScratch
    values: np.ndarray  # [position, objective], without lanes


def make_tables(data: HybridData) -> HybridTables:
    lane = data.lane if data.jobs * (data.jobs + 1) < 2**31 or data.setups is None else np.int64
    times, counts = data.stages
    setups: np.ndarray = np.empty(
        (0 if data.setups is None else data.machines, (data.jobs + 1) * data.jobs), lane
    )
    if data.setups is not None:
        for row, table in polled(zip(setups, data.setups, strict=True)):
            row[: table.size], row[table.size :] = table.ravel(), table.diagonal()
    return HybridTables(
        jobs=data.jobs,
        machines=1,
        bits=data.bits,
        backwards=data.decoder == REVERSED,
        counts=counts,
        times=times.astype(lane),
        setups=setups,
        ranks=np.ascontiguousarray(data.ranks, lane),
        waits=0 if data.anticipatory else -1,
        released=bool(data.release.any()),
        release=data.release.astype(lane),
        due=data.due.copy(),
        weights=data.weights.copy(),
        terms=data.terms.ravel(),
        is_wanted=np.ones(1, np.uint8),
    )


def make_scratch(shop: HybridTables) -> HybridScratch:
    n, lane, widest, objectives = (
        shop.jobs,
        shop.times.dtype.type,
        shop.counts.max(),
        len(shop.terms) // MAX_TERMS,
    )
    return HybridScratch(
        jobs=aligned((n, LANES), np.uint16),
        keys=aligned((n, LANES), lane),
        queue=aligned((n, LANES), np.uint16),
        ranked=aligned((n, LANES), lane),
        places=aligned((n, LANES), lane),
        spans=aligned((n, LANES), lane),
        free=aligned((widest, LANES), lane),
        last=aligned((widest, LANES), lane),
        free_at=aligned((1, LANES), lane),
        totals=aligned((TERM_ROWS + len(shop.terms), LANES), np.int64),
        starts=aligned((1, LANES), np.int64),
        seen=aligned((n, LANES), np.uint8),
        trial=make_trial_scratch(n, objectives),
        values=aligned((n, objectives), np.int64),
    )
