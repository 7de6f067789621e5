"""One step of an algorithm, from a state that the test writes down."""

import numpy as np

import gpushop
from gpushop.evaluation.problem import Problem
from gpushop.run.budget import Budget
from gpushop.run.context import Run
from gpushop.solving import configure
from gpushop_kernels.shared.compilation import Watch

# Of the parents (0, 1, 2, 3) and (3, 2, 1, 0): each with a stretch in the other's order.
_OF_FIRST = {(0, 1, 2, 3), (1, 0, 2, 3), (0, 2, 1, 3), (0, 1, 3, 2), (2, 1, 0, 3), (0, 3, 2, 1), (3, 2, 1, 0)}
TWO_POINT_CHILDREN = _OF_FIRST | {order[::-1] for order in _OF_FIRST}


class Bench:
    """An algorithm and its run. `evaluated` lists the populations that it has asked about.

    With `price`, a function from a chromosome to its values stands in for the shop's times.
    """

    def __init__(self, name, shop, objectives=None, *, price=None, generations=None, seed=0, **params):
        settings = configure(shop, objectives, name, params, Budget(None, generations, 10**9), seed)
        self._problem = Problem(shop, settings.objectives, "numpy", 1, settings.decoder)
        self.algorithm, self.run = (
            settings.algorithm,
            Run(self._problem, settings.budget, seed, Watch(lambda: None)),
        )
        self.evaluated, self._price, self._evaluate = [], price, self.run.evaluate
        self.run.evaluate = self._recorded

    def values(self, chromosomes):
        rows = np.array(chromosomes, np.uint16)
        if self._price is None:
            return self._problem.values(rows)
        prices = [self._price(tuple(row)) for row in rows.tolist()]
        return np.array(prices, np.int64).reshape(len(rows), len(self.run.objectives))

    def _recorded(self, chromosomes):
        self.evaluated.append(rows_of(chromosomes))
        if self._price is None:
            return self._evaluate(chromosomes)
        self.archive(chromosomes)
        return self.values(chromosomes)

    def archive(self, chromosomes):
        self.run.evaluator.offer(np.array(chromosomes, np.uint16), self.values(chromosomes))

    def state(self, chromosomes, key="orders"):
        """With these members, which the archive has seen."""
        self.archive(chromosomes)
        return {key: np.array(chromosomes, np.uint16), "values": self.values(chromosomes)}

    def start(self):
        return self.algorithm.start(self.run)

    def step(self, state):
        self.evaluated.clear()
        state = self.algorithm.step(self.run, state)
        self.run.meter.generations += 1
        return state


def blank_shop(jobs):
    """For a bench that has its own prices."""
    return gpushop.FlowShop(np.ones((jobs, 1), int), due=[1] * jobs)


def priced(table, otherwise=(99, 99)):
    return lambda order: table.get(order, otherwise)


def rows_of(array):
    return [tuple(row) for row in np.asarray(array).tolist()]


def shares(rows, *kinds):
    return [rows.count(kind) / len(rows) for kind in kinds]


def swaps_of(order):
    found = set()
    for i in range(len(order)):
        for j in range(i):
            found.add((*order[:j], order[i], *order[j + 1 : i], order[j], *order[i + 1 :]))
    return found


def shifts_of(order):
    found = set()
    for job in order:
        rest = [other for other in order if other != job]
        found |= {(*rest[:at], job, *rest[at:]) for at in range(len(order))}
    return found - {order}


def inversions_of(order):
    ends = range(len(order) + 1)
    return {(*order[:i], *order[i:j][::-1], *order[j:]) for i in ends for j in ends[i + 2 :]}
