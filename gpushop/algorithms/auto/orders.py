"""What the default solvers of flow shops and hybrid flow shops share: iterated greedy and Pareto local search.

Each generation gives one method a turn: the one that is furthest behind its share of the work.
Turns grow with the work done so far, so the front is good early and keeps improving.
"""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels import walkdata
from gpushop_kernels.walkdata import Walks

from ...evaluation.batches import Swaps
from ...evaluation.pricer import Pricer
from ...operators.rules import rule_orders
from ..base import State
from ..search import Search
from .aims import aim
from .default import DefaultSolver, Method
from .walks import draw_slack, reach, run_walks, stand_still, start_walks, sweep

_PARTS = "orders", "state", "weights"
INSERTION_CELLS = 4e9  # the most that building one order by insertion may cost


@dataclass(frozen=True)
class OrderSearch(DefaultSolver):
    def start(self, search: Search) -> State:
        search.evaluate(rule_orders(search.shop))
        return {"spent": np.zeros(4)}

    def step(self, search: Search, state: State) -> State:
        self._enumerate(search, state)
        if "orders" not in state:
            self._construct(search, state)
        else:
            self.take_turn(search, state, self._methods(search, state))
        return state

    def _enumerate(self, search: Search, state: State) -> None:
        """Try every order of a few jobs, and stop."""

    def _decoders(self, search: Search) -> list[int]:
        return [0]

    def _tags(self, search: Search) -> np.ndarray:
        """For each member of the archive, the decoder under which to search on from its order."""
        return np.where(np.isin(search.archive.tags, self._decoders(search)), search.archive.tags, 0)

    def _methods(self, search: Search, state: State) -> list[tuple[Method, float]]:
        """With their shares of the work."""
        names = search.pricer.objectives
        if len(names) == 1:
            return [(self._anchor, 1)]
        anchor = 0.25 if "makespan" in names else 0
        return [
            (self._anchor, anchor),
            (self._gaps, 1),
            (self._neighbours, 0 if search.archive.marks.all() else 0.25),
        ]

    def _anchors(self, search: Search) -> list[Pricer]:
        """One objective gets long walks of its own, under each decoder: the makespan, if that is among them."""
        names = search.pricer.objectives
        name = "makespan" if "makespan" in names else names[0]
        return [search.pricer.variant((name,), decoder) for decoder in self._decoders(search)]

    def _construct(self, search: Search, state: State) -> None:
        """NEH: insert the jobs one by one, longest first. For other objectives, in the best order so far."""
        n, count, groups = search.jobs, self.count(search), []
        longest_first = np.argsort(-search.pricer.data.times.sum(axis=1), kind="stable").astype(np.uint16)
        for pricer in self._anchors(search):
            order = search.archive.solutions[0, :n]
            if pricer.data.by_paths or n * pricer.data.move_cells(n) / 3 <= INSERTION_CELLS:
                jobs = longest_first if pricer.objectives == ("makespan",) else order
                walks = start_walks(search, pricer, jobs[None], np.ones((1, 1)), None)
                run_walks(search, pricer, walks, n)
                order = walks.orders[0, walkdata.BEST]
            groups.append(self._walks_from(search, pricer, order, count))
        state.update({part: np.array([getattr(walks, part) for walks in groups]) for part in _PARTS})

    def _walks_from(self, search: Search, pricer: Pricer, order: np.ndarray, count: int) -> Walks:
        orders = np.tile(order, (count, 1))
        return start_walks(search, pricer, orders, np.ones((count, 1)), pricer.values(orders[:1]))

    def _moves(self, search: Search, pricer: Pricer, count: int, fraction: float) -> int:
        """As many as cost a fraction of the work so far, but enough for a descent."""
        return int(
            max(
                min(3 * sweep(pricer), 300),
                search.turn(fraction) / count / pricer.data.move_cells(reach(pricer)),
            )
        )

    def _anchor(self, search: Search, state: State) -> None:
        """Long walks on one objective. One that has fallen behind may start again from the best."""
        pricers, archive, bests = self._anchors(search), search.archive, state["state"][..., walkdata.BEST]
        lead = (bests // state["weights"][..., 0]).min(axis=1)
        leading = search.rng.random() < 0.6
        group = search.rng.choice(np.flatnonzero(lead == lead.min()) if leading else len(pricers))
        pricer, (orders, walk_state, weights) = pricers[group], (state[part][group] for part in _PARTS)
        member = archive.values[:, search.pricer.objectives.index(pricer.objectives[0])].argmin()
        own_best = orders[bests[group].argmin(), walkdata.BEST]
        best = (
            archive.solutions[member, : search.jobs] if archive.tags[member] == pricer.decoder else own_best
        )
        fresh = self._walks_from(search, pricer, best, len(orders))
        scores, target = bests[group], fresh.state[:, walkdata.BEST]
        behind = (scores > target) & ((scores.min() > target) | (search.rng.random(len(scores)) < 0.1))
        orders[behind], walk_state[behind] = fresh.orders[behind], fresh.state[behind]
        settings = [walkdata.KICK, walkdata.REACH, walkdata.CLOCK]
        walk_state[:, settings] = fresh.state[:, settings]
        walks = Walks(orders, walk_state, weights, draw_slack(search, pricer, weights))
        alone = pricer.objectives == search.pricer.objectives
        run_walks(search, pricer, walks, self._moves(search, pricer, len(orders), 0.04 if alone else 0.01))

    def _gaps(self, search: Search, state: State) -> None:
        """Short walks on weighted sums, from members of the front. Now and then under another decoder."""
        archive, rng, count = search.archive, search.rng, 2 * self.count(search)
        members, weights = aim(rng, archive.values, count)
        decoder = (
            rng.choice(self._decoders(search)) if rng.random() < 0.15 else self._tags(search)[members[0]]
        )
        pricer, orders = (
            search.pricer.variant(decoder=int(decoder)),
            archive.solutions[members, : search.jobs],
        )
        walks = start_walks(search, pricer, orders, weights, pricer.values(orders))
        run_walks(search, pricer, walks, self._moves(search, pricer, count, 0.05))

    def _neighbours(self, search: Search, state: State) -> None:
        """Pareto local search: every insertion and swap of members that have not had their turn."""
        archive, n = search.archive, search.jobs
        waiting = search.rng.permutation(np.flatnonzero(archive.marks == 0))
        pricer = search.pricer.variant(decoder=int(self._tags(search)[waiting[0]]))
        affordable = search.turn(0.02) / (n * pricer.data.move_cells(n))
        if affordable < 0.1 and n > 100:  # one neighbourhood would hold up all else
            search.cells += int(search.turn(0.02)) + 1
            return
        members = waiting[self._tags(search)[waiting] == pricer.decoder][: int(np.clip(affordable, 1, 256))]
        archive.marks[members] = 1
        orders = archive.solutions[members, : search.jobs]
        run_walks(search, pricer, stand_still(search, pricer, orders), sweep(pricer))
        with search.using(pricer):
            search.explore(Swaps(orders))
