"""From which size of batch the GPU is faster than the CPU, by the measurement that `auto` goes by."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..evaluation import backends, cost_book
from ..evaluation.batches import Batch, Insertions, Population, Swaps, Trials
from ..evaluation.placement import Placement
from ..evaluation.problem import Problem
from ..operators.mutation import random_orders
from ..operators.orthogonal import two_level_array
from ..shops.generate import generated

TITLES = {
    "population": "orders",
    "trials": "pairs of parents",
    "insertions": "jobs to insert",
    "swaps": "jobs to swap",
}
DISTINCT_ORDERS = (
    256  # a larger batch repeats them, which is enough to keep the CPU from learning their branches
)


class BreakEven(NamedTuple):
    jobs: int
    machines: int
    method: str
    items: int | None  # None if the GPU is never faster


def _batches(jobs: int) -> list[Batch]:
    orders = random_orders(np.random.default_rng(0), DISTINCT_ORDERS, jobs)
    parents = np.stack([orders, orders[::-1]], axis=1)
    return [
        Population(orders, True),
        Trials(parents, orders, two_level_array(jobs)),
        Insertions(orders),
        Swaps(orders),
    ]


def measure_all(sizes: tuple[tuple[int, int], ...]) -> Iterator[BreakEven]:
    """Nothing without a GPU. With one, these costs replace all that `auto` has measured before."""
    threads = backends.count_threads(None)
    placement = Placement(None, threads)
    if placement.start() is None:
        return
    cost_book.forget()
    for jobs, machines in sizes:
        shop = generated("flow", jobs, machines, None, None, 0)
        data = Problem(shop, ("makespan", "max_tardiness"), "numpy", threads).data
        for batch in _batches(jobs):
            comparison = placement.measure(data, batch.work(data))
            yield BreakEven(
                jobs, machines, batch.method, comparison and comparison.break_even(batch.work(data))
            )


def table(rows: list[BreakEven]) -> list[str]:
    """Lines of Markdown."""
    lines = ["The GPU is faster than the CPU from a batch of so many:", ""]
    lines += [f"| shop | {' | '.join(TITLES.values())} |", "|---|" + "--:|" * len(TITLES)]
    found = {row[:3]: "never" if row.items is None else f"{row.items:,}" for row in rows}
    for n, m in dict.fromkeys(row[:2] for row in rows):
        lines.append(f"| {n}x{m} | {' | '.join(found[n, m, method] for method in TITLES)} |")
    return lines
