"""The recommended plan, and the next day's."""

from datetime import timedelta
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pytest

import gpushop
import plant_oracle
import workbooks
from gpushop.io.plant import breaks
from gpushop.plan.carrying import carried
from gpushop.plan.changes import _out_of_order
from gpushop.plan.choice import choose
from gpushop.plan.freezing import parse_span
from gpushop.plan.old_plan import OldPlan
from gpushop.run.audit import audit
from gpushop.shops.interface import data_of, encoding_of
from workbooks import MINUTE, START, joinery, plant_of, random_book, table, warned

LATENESS = "weighted_tardiness"


def queues(plan, before=None):
    """For each machine its orders and steps, as they run."""
    found, plant = {name: [] for name in plan.plant.shop.machine_names}, plan.plant
    for job, operation, machine, start, _ in plan.result.schedule(plan.point).tolist():
        if before is None or plant.moment(start) < before:
            order = plant.orders[job]
            found[plant.shop.machine_names[machine]].append((order.name, order.operations[operation].step))
    return found


def loose_book(orders):
    """Nothing is late, so for lateness alone very many plans are equally good."""
    book = joinery() | {"Progress": [], "Downtime": []}
    products = "Leg", "Shelf", "Table top"
    rows = [
        {"Order": n, "Product": products[n % 3], "Quantity": 3 + n % 5, "Due": "2026-06-01"}
        for n in range(orders)
    ]
    return book | {"Orders": rows}


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_keeps_the_workbook_and_states_its_true_figures(planned, seed):
    book, start = random_book(seed)
    plan = planned(book, start)
    floor = workbooks.follow(book, start, plan.result.shop, plan.result.schedule(plan.point))
    own, least_late, usual = plan.comparison
    assert (
        own.values
        == (floor.weighted_tardiness(), floor.changeover_time)
        == tuple(plan.result.front[plan.point])
    )
    assert least_late.values[0] <= own.values[0] <= usual.values[0]
    assert audit(plan.result) == []


def one_machine(dues, changeovers=True):
    orders = [
        {"Order": n, "Product": "PQR"[n % 3], "Due": due and START + due * MINUTE}
        for n, due in enumerate(dues)
    ]
    return {
        "Orders": orders,
        "Routings": table("Product,Step,Work centre,Fixed minutes\nP,1,M,60\nQ,1,M,60\nR,1,M,60"),
        "Changeovers": [{"From": a, "To": b, "Minutes": 10} for a, b in permutations("PQR", 2)] * changeovers,
    }


def test_the_knee_is_recommended_and_compared(planned):
    book = one_machine([6, 5, 4, 3, 2, 1])
    for order, priority in zip(book["Orders"], (26, 25, 20, 9, 5, 4), strict=True):
        order["Priority"] = priority
    plan = planned(book, generations=40)
    front = plant_oracle.exact_front(plan.result.shop, plan.result.objectives)
    (x0, y0), (x1, y1) = front[0], front[-1]
    below_the_line = [(x1 - x0) * (y0 - y) - (y0 - y1) * (x - x0) for x, y in front]
    assert plan.result.front.tolist() == front
    assert plan.point == plan.result.compromise() == np.argmax(below_the_line) > 0
    assert plan.comparison[2].values == (59 * 4 + 128 * 5 + 197 * 9 + 266 * 20 + 335 * 25 + 404 * 26, 50)
    assert "Against the least late plan, it has" in plan.summary[2]
    assert planned(book, least_late=True).point == 0


def test_the_recommendation_is_no_step_back():
    front, usual = np.array([[0, 90], [10, 40], [30, 30], [100, 10], [1000, 0]]), np.array([1000, 99])
    assert choose(front, 0, usual) == ([3], False)
    assert choose(front[::-1, ::-1], 1, np.array([99, 0])) == ([4], False)
    assert choose(front, 0, usual, kept=np.array([20, 99])) == ([1], True)
    assert choose(front, 0, usual, kept=np.array([200, 99]), has_held=True).rows == [3]
    assert choose(front, 0, usual, kept=np.array([5, 90]), has_held=True).rows == [0]


def test_of_equally_good_plans_a_first_one_ends_its_orders_early(planned):
    book = {
        "Orders": [{"Order": n, "Product": "P", "Quantity": n, "Due": "2026-06-01"} for n in (9, 5, 7, 1, 3)],
        "Routings": table("Product,Step,Work centre,Minutes per piece\nP,1,M,10"),
    }
    assert [order for order, _ in queues(planned(book))["M"]] == ["1", "3", "5", "7", "9"]


@pytest.mark.parametrize(
    "due, changeovers, objectives, words",
    [
        (100, False, ("weighted_tardiness", "makespan"), "There are no changeovers."),
        (None, True, ("makespan", "total_setup_time"), "There are no due dates."),
        (None, False, ("makespan", "weighted_flow_time"), "no due dates and no changeovers"),
    ],
)
def test_other_objectives_are_chosen_and_named(planned, due, changeovers, objectives, words):
    plan = planned(one_machine([due] * 4, changeovers), generations=1)
    assert plan.result.objectives == objectives
    assert words in plan.summary[0]


@pytest.mark.parametrize("seed", range(4))
def test_an_unchanged_workbook_carries_over_exactly(planned, seed):
    plan = planned(*random_book(seed, orders=10), generations=1)
    solution = carried(data_of(plan.plant.shop), OldPlan(plan.result, plan.plant, "old"))[0][0]
    again, before = encoding_of(plan.plant.shop).schedule(solution), plan.result.schedule(plan.point)
    assert sorted(again.tolist()) == sorted(before.tolist())


def test_nothing_moves_without_a_gain(planned):
    book = loose_book(12)
    old = planned(book, objectives=LATENESS)
    book["Orders"] = [{"Order": "new", "Product": "Leg", "Due": "2026-06-01"}, *book["Orders"][::-1]]
    dropped = book["Orders"].pop(1)
    new = planned(book, old=old, seed=1, objectives=LATENESS)
    assert (new.changes.added, new.changes.dropped, new.changes.moves) == (
        ("new",),
        (str(dropped["Order"]),),
        (),
    )
    assert new.changes.carried == 33


def test_a_breakdown_moves_only_what_it_must(planned):
    book = loose_book(12)
    old = planned(book, objectives=LATENESS)
    book["Downtime"] = table("Machine,From,To\nCNC saw,2026-03-02,2026-07-01")
    new = planned(book, old=old, seed=1, objectives=LATENESS)
    assert new.comparison[0].values == old.comparison[0].values
    assert {(move.old_machine, move.machine) for move in new.changes.moves} == {("CNC saw", "Panel saw")}
    assert len(new.changes.moves) == len(queues(old)["CNC saw"])


@pytest.mark.parametrize("seed", range(10))
def test_freezing_keeps_the_first_span_whatever_has_changed(planned, seed):
    book, start = random_book(seed, orders=10)
    old = planned(book, start, generations=1)
    later = start + timedelta(hours=5)
    book["Orders"].insert(0, book["Orders"][0] | {"Order": 999})
    book["Orders"][-1]["After"] = "999"
    book["Progress"] = workbooks.random_progress(seed + 100, book)
    new = planned(book, later, old, generations=2, frozen_minutes=2 * 1440, uses_history=False)
    workbooks.follow(book, later, new.result.shop, new.result.schedule(new.point))
    assert audit(new.result) == []

    begun = {
        (order.name, order.operations[0].step) for order in new.plant.orders if order.operations[0].is_begun
    }
    now = {machine: [each for each in own if each not in begun] for machine, own in queues(new).items()}
    left, held = {each for own in now.values() for each in own}, 0
    for machine, own in queues(old, later + timedelta(days=2)).items():
        pinned = len((new.result.shop.pinned or [[]] * 9)[new.result.shop.machine_names.index(machine)])
        pinned -= queues(new)[machine][:1] != now[machine][:1]
        assert now[machine][:pinned] == [each for each in own if each in now[machine][:pinned]]
        held += pinned
        if pinned < len([each for each in own if each in left]):
            assert warned(new, "cannot stay frozen")
    assert held == new.changes.frozen


def test_a_frozen_span_holds_against_a_rush_order(planned):
    book = joinery()
    old = planned(book)
    book["Orders"].append({"Order": "rush", "Product": "Shelf", "Quantity": 9, "Due": START, "Priority": 99})
    free, frozen = (planned(book, old=old, frozen_minutes=span) for span in (0, 480))
    for machine, own in queues(old, START + timedelta(hours=8)).items():
        assert queues(frozen)[machine][: len(own)] == own
    assert free.comparison[0].values[0] < frozen.comparison[0].values[0]


def test_frozen_steps_on_a_machine_that_is_down_are_let_go(planned):
    book = joinery()
    old = planned(book, generations=1)
    book["Downtime"].append({"Machine": "Lathe", "From": "2026-03-02", "To": "2026-03-03"})
    new = planned(book, old=old, generations=1, frozen_minutes=1440)
    assert "A-102" in warned(new, "cannot stay frozen, since Lathe is down")
    assert new.result.shop.pinned[3] == []


def test_the_usual_rule_does_not_starve_a_begun_step_of_its_tool(planned):
    orders = [
        {"Order": n, "Product": "Q" if n else "P", "Due": START + 60 * (n + 2) * MINUTE} for n in range(9)
    ]
    routings = table(
        "Product,Step,Work centre,Fixed minutes,Minutes per piece,Tool\nQ,1,X,60,,Jig\nP,1,Y,,60,Jig"
    )
    book = {"Orders": orders, "Routings": routings, "Progress": table("Order,Step,Machine,Done\n0,1,Y,0")}
    assert planned(book, generations=0).comparison[2].late_orders == 0


def test_no_plan_waits_for_a_machine_that_is_down_for_good(planned, monkeypatch):
    monkeypatch.setattr(breaks, "LAYOUT", breaks.LayoutParams(most_breaks=5000))
    book = joinery()
    book["Downtime"][0] |= {"Machine": "Booth 2", "From": "2026-03-01", "To": "9999-12-30"}
    plan = planned(book)
    assert audit(plan.result) == []
    assert all(plan.result.schedule(row)["end"].max() < 10**5 for row in range(len(plan.result.front)))
    book["Downtime"][0]["Machine"] = "Bench"
    with pytest.raises(gpushop.InputError, match="The work lasts beyond"):
        planned(book, generations=0)


def test_a_result_of_solve_carries_over_by_the_ends_of_its_routes(planned, tmp_path):
    book = joinery()
    result = gpushop.solve(plant_of(book, tmp_path / "old").shop, "makespan", generations=1, seed=0)
    book["Progress"] = table("Order,Step\nA-101,20")
    old = OldPlan(result, plant_of(book, tmp_path / "new"), "old")
    assert old.machine_names[0].startswith("Booth")
    assert np.flatnonzero(~old.is_known).tolist() == [
        8
    ]  # the first step of A-105, which is no longer reported
    with pytest.raises(gpushop.InputError, match="no plan of a plant"):
        OldPlan(
            gpushop.load(Path(__file__).parents[1] / "samples" / "result_v1_flow.json"),
            plant_of(book, tmp_path / "new"),
            "old",
        )


def test_the_fewest_operations_count_as_moved():
    rng = np.random.default_rng(0)
    for _ in range(30):
        ranks = rng.permutation(7).tolist()
        kept = [rank for place, rank in enumerate(ranks) if place not in _out_of_order(ranks)]
        assert kept == sorted(kept)
        assert not any(list(some) == sorted(some) for some in combinations(ranks, len(kept) + 1))


@pytest.mark.parametrize("text", ["8", "-1h", "h", "8 parsecs"])
def test_a_span_needs_its_unit(text):
    with pytest.raises(gpushop.InputError):
        parse_span(text)


@pytest.mark.parametrize("jigs", [1, 2])
def test_a_begun_step_that_waits_for_its_tool_is_named(planned, jigs):
    book = {
        "Orders": table("Order,Product,Quantity,Due\nbegun,P,2,2026-03-09\nrush,Q,1,2026-03-02 07:00"),
        "Routings": table("Product,Step,Work centre,Minutes per piece,Tool\nQ,1,X,60,Jig\nP,1,Y,60,Jig"),
        "Tools": table(f"Tool,Count\nJig,{jigs}"),
        "Progress": table("Order,Step,Machine,Done\nbegun,1,Y,1"),
    }
    assert warned(planned(book), "waits for the tool 'Jig'") == ["begun"] * (jigs == 1)
