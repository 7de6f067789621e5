"""Sets up iterated greedy walks and runs them on the kernels. `gpushop_kernels.walkdata` has their rules."""

import numpy as np

from gpushop_kernels import walkdata
from gpushop_kernels.walkdata import Walks

from ...evaluation.pricer import Pricer
from ...operators.weights import integer_weights
from ..search import Search
from .advancing import Pace, advance

DRAWS = 64  # acceptance thresholds for each walk


def _jobs_per_move(pricer: Pricer) -> int:
    return min(walkdata.WINDOW, pricer.data.jobs) if pricer.data.by_paths else 1


def sweep(pricer: Pricer) -> int:
    """The moves that try each job's insertions once."""
    return -(-pricer.data.jobs // _jobs_per_move(pricer))


def reach(pricer: Pricer) -> int:
    """How far a descent moves a job. Far moves seldom gain, and kicks still make them."""
    return min(pricer.data.jobs, 24)


def _temperatures(pricer: Pricer) -> np.ndarray:
    """The worsening of each objective that a walk commonly accepts (after Ruiz and Stützle 2007)."""
    data = pricer.data
    tick = max(data.times.mean(), 1) / 25
    total = tick * data.jobs / 2
    special = {
        "total_flow_time": total,
        "total_tardiness": total / 2,
        "weighted_tardiness": total / 2 * data.weights.mean(),
        "tardy_jobs": 0.2,
    }
    return np.array([special.get(name, tick) for name in pricer.objectives])


def start_walks(
    search: Search, pricer: Pricer, orders: np.ndarray, weights: np.ndarray, values: np.ndarray | None
) -> Walks:
    """Walks from orders with known values, or without values from nothing, inserting the jobs in that order."""
    rng, (count, n) = search.rng, orders.shape
    limit = min(pricer.weight_limit, walkdata.PATH_WEIGHTS if pricer.data.by_paths else np.inf)
    weights = integer_weights(weights, int(limit))
    state = np.zeros((count, walkdata.FIELDS), np.int64)
    state[:, : walkdata.BEST + 1] = (
        walkdata.WORST if values is None else (values * weights).sum(axis=1)[:, None]
    )
    state[:, walkdata.LENGTH] = 0 if values is None else n
    state[:, walkdata.CURSOR] = rng.integers(n, size=count)
    state[:, walkdata.RANDOM] = rng.integers(1, walkdata.MODULUS, count)
    kicks = (2, 6) if pricer.data.by_paths else (3, 8)
    state[:, walkdata.KICK] = np.minimum(rng.integers(kicks[0], kicks[1] + 1, count), n - 1)
    state[:, walkdata.REACH] = reach(pricer)
    state[:, walkdata.SWAPS] = 0 if pricer.data.by_paths else rng.random(count) < 0.5
    patience = (1 if weights.shape[1] == 1 else 0.5) if pricer.data.by_paths else 0.4
    state[:, walkdata.PATIENCE] = np.ceil(patience * (sweep(pricer) << state[:, walkdata.SWAPS]))
    return Walks(orders[:, None].repeat(3, axis=1), state, weights, draw_slack(search, pricer, weights))


def draw_slack(search: Search, pricer: Pricer, weights: np.ndarray) -> np.ndarray:
    heat = (weights * _temperatures(pricer)).sum(axis=1, keepdims=True)
    heat = heat * (4 if weights.shape[1] == 1 else 1)  # a long walk on one objective must roam further
    return np.minimum(heat * search.rng.exponential(size=(len(weights), DRAWS)), 2**60).astype(np.int64)


def stand_still(search: Search, pricer: Pricer, orders: np.ndarray) -> Walks:
    """Walks that only look at every insertion of their orders, in one sweep."""
    ones = np.ones((len(orders), len(search.pricer.objectives)), np.int64)
    walks = start_walks(search, pricer, orders, ones, ones)
    walks.state[:, [walkdata.KICK, walkdata.SWAPS, walkdata.REACH]] = 0, 0, search.jobs
    return walks


def run_walks(search: Search, pricer: Pricer, walks: Walks, moves: int) -> None:
    """A walk on other objectives than the run's leaves its best order, even if the run stops meanwhile."""
    cells = pricer.data.move_cells(walks.state[:, walkdata.REACH].max().item())
    try:
        most = _jobs_per_move(pricer) * search.jobs
        advance(search, pricer, walks, moves, Pace("walk", cells, most, walkdata.EVALUATIONS, pricer.decoder))
    finally:
        if pricer.objectives != search.pricer.objectives:
            with search.using(search.pricer.variant(decoder=pricer.decoder)):
                search.keep(walks.orders[walks.state[:, walkdata.BEST] < walkdata.WORST, walkdata.BEST])
