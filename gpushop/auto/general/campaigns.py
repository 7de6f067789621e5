"""A planner's rule for setups: sort the work by family, and cut the list into equal loads for parallel machines."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.polling import poll, polled

from ...operators.chunks import in_chunks
from ...operators.flexible import from_keys
from ...shops.flexible_bound import option_sets
from .view import GeneralView


@dataclass(frozen=True)
class CampaignParams:
    most_families: int = 200  # beyond, an order of the families is the whole problem, and annealing's to find
    most_orders: int = 256  # of the families
    operations: int = 1 << 20  # in all their solutions, which bounds the time
    noise: float = 0.3  # the deviation of a setup's logarithm as a nearest-neighbour tour sees it
    most_groups: int = 1000  # of operations with the same machines; with more, few machines are parallel


CAMPAIGNS = CampaignParams()


def _family_orders(
    rng: np.random.Generator, data: FlexibleData, setups: np.ndarray, count: int
) -> np.ndarray:
    """[order, place]: by number, as they first come in the list of jobs, and then nearest-neighbour tours."""
    families, rows = setups.shape[2], np.arange(count)
    between = setups[:, :families].mean(axis=0)
    orders, taken = np.empty((count, families), np.int64), np.zeros((count, families))
    for place in range(families):
        if place:
            costs = between[orders[:, place - 1]] * np.exp(rng.normal(0, CAMPAIGNS.noise, taken.shape))
        else:
            costs = rng.random(taken.shape)
        orders[:, place] = (costs + taken).argmin(axis=1)
        taken[rows, orders[:, place]] = np.inf
    first_seen = np.full(families, data.operations)
    np.minimum.at(first_seen, data.rules.families, np.arange(data.operations))
    return np.r_[[np.arange(families), first_seen.argsort(kind="stable")], orders]


def _cut(data: FlexibleData, setups: np.ndarray, operations: np.ndarray, with_setups: bool) -> np.ndarray:
    """The machine of each of these operations, which all have the same options: in turn, by their speeds."""
    machines, families = data.options.row(operations[0]), data.rules.families[operations]
    times = data.times[data.options.starts[operations, None] + np.arange(len(machines))]
    work, speeds = times.mean(axis=1), 1 / (times.sum(axis=0) + 1e-9)
    if with_setups:
        work[1:] += setups[data.rules.setup_tables[machines[0]], families[:-1], families[1:]]
    limits = speeds.cumsum() / speeds.sum() * work.sum()
    return machines[np.searchsorted(limits[:-1], work.cumsum() - work / 2)]


def offer_campaigns(view: GeneralView) -> None:
    data, setups = view.data, view.data.setups
    if setups is None or setups.shape[2] > min(CAMPAIGNS.most_families, data.jobs // 2):
        return
    sets = option_sets(data)
    poll()
    examples, sizes = np.unique(sets, return_counts=True)
    if len(examples) > CAMPAIGNS.most_groups:
        return
    count = min(
        CAMPAIGNS.most_orders,
        CAMPAIGNS.operations // (data.operations * len(examples)) + 1,
        setups.shape[2] ** 2,
    )
    steps, rows = np.arange(data.operations) - data.firsts[data.job_of], []
    set_ends = sizes.cumsum()
    for number, order in enumerate(_family_orders(view.run.rng, data, setups, count)):
        poll()
        listed = np.argsort(order.argsort()[data.rules.families], kind="stable")
        machines = np.empty(data.operations, np.int64)
        for own in polled(np.split(listed[np.argsort(sets[listed], kind="stable")], set_ends[:-1])):
            machines[own] = _cut(data, setups, own, with_setups=number > 0)
        # Each machine begins its share at once. A job's later operations follow its first.
        by_machine = listed[np.argsort(machines[listed], kind="stable")]
        poll()
        places = np.empty(data.operations, np.int64)
        places[by_machine] = np.arange(data.operations) - np.searchsorted(
            machines[by_machine], machines[by_machine]
        )
        keys = (
            np.maximum.accumulate(places + steps + 2 * data.operations * data.job_of)
            - 2 * data.operations * data.job_of
        )
        poll()
        rows.append(from_keys(data, machines[None], keys[None])[0])
    view.evaluate(in_chunks(partial(mended, data), np.array(rows)))
