"""Routings as planners and their systems write them. No step vanishes without a warning that names its orders."""

import random
from datetime import timedelta

import pytest

import gpushop
from gpushop.run.audit import audit
from workbooks import MINUTE, START, joinery, noted, save, small, table, warned


def routes(plant):
    names = plant.places
    return [[{names[k]: time for k, time in step.items()} for step in job] for job in plant.shop.jobs]


@pytest.mark.parametrize(
    "cells, minutes, is_assumed",
    [
        ({"Pieces per hour": 20}, 30, False),
        ({"Parts/hour": 20}, 30, False),
        ({"Rate (pcs/min)": 2}, 5, False),
        ({"units_per_second": 0.1}, 2, False),
        ({"Stk/h": 20}, 30, False),
        ({"PPH": 20}, 30, False),
        ({"Bottles/h": 20}, 30, True),
        ({"Run rate": 20}, 30, True),
        ({"Pieces per shift": 80}, 60, True),
        ({"Pieces per day": 240}, 60, True),
        ({"Pieces per hour": "2/min"}, 5, False),
        ({"Minutes per piece": "20 pcs/h"}, 30, False),
        ({"Minutes per piece": "2 min/pc"}, 20, False),
        ({"Minutes per piece": 1, "Pieces per hour": 20}, 30, True),
        ({"Minutes per piece": 3, "Cost per hour": 80}, 30, False),
        ({"Minutes per piece": 1, "Rate": 20}, 10, True),
        ({"Hours per 100 pieces": 5}, 30, False),
        ({"Run time (min/1000)": 3000}, 30, False),
        ({"Run time": 0.05, "Time unit": "h"}, 30, False),
        ({"Run time": 0.05, "UoM": "h"}, 1, True),
        ({"Run time": 15, "Base quantity": 5}, 30, False),
        ({"Setup hours": 0.5}, 30, False),
        ({"Minutes per piece": "n/a", "Fixed minutes": 5}, 5, True),
        ({"Minutes per piece": "-", "Fixed minutes": 5}, 5, False),
        ({"Minutes per piece": 0}, 0, True),
        ({"Minutes per piece": 3, "Teardown": 9}, 30, True),
    ],
)
def test_rates_units_and_times_that_are_missing(read, cells, minutes, is_assumed):
    plant = read(small(Routings=[{"Product": "P", "Step": 1, "Machine": "M"} | cells]))
    assert (routes(plant), warned(plant)) == ([[{"M": minutes}]], ["A"] * is_assumed)


@pytest.mark.parametrize(
    "cells, words",
    [({"Pieces per hour": 0}, "never end"), ({"Fixed minutes": 1, "Wait (weeks)": 1}, "weeks")],
)
def test_times_without_a_length(read, cells, words):
    with pytest.raises(gpushop.InputError, match=words):
        read(small(Routings=[{"Product": "P", "Step": 1, "Machine": "M"} | cells]))


@pytest.mark.parametrize(
    "rows, route, is_assumed",
    [
        ("sand,X,1,\ncoat,Y,2,\nsand,X,3,\ncoat,Y,2,", [{"X": 1}, {"Y": 2}, {"X": 3}, {"Y": 2}], False),
        ("coat,Y,2,\ncoat,Y,2,", [{"Y": 2}, {"Y": 2}], False),
        ("check,X,1,\ncoat,Y,2,\ncheck,Z,3,", [{"X": 1}, {"Y": 2}, {"Z": 3}], False),
        ("cut,X,1,\ncut,Y,2,", [{"X": 1, "Y": 2}], True),
        ("1,Y,2,\n1,Y,2,", [{"Y": 2}, {"Y": 2}], True),
        ("1,Y,2,prime\n1,Y,3,coat", [{"Y": 2}, {"Y": 3}], False),
        ("1,X,1,\n1,Y,2,", [{"X": 1, "Y": 2}], True),
        ("1,X,1,weld\n1,Y,2,label", [{"X": 1, "Y": 2}], True),
        ("1,X,1,cut\n1,Y,2,cut", [{"X": 1, "Y": 2}], False),
    ],
)
def test_steps_that_recur_and_alternatives(read, rows, route, is_assumed):
    routings = "Product,Step,Work centre,Fixed minutes,Description\nP," + rows.replace("\n", "\nP,")
    plant = read(small(Routings=routings))
    assert (routes(plant), warned(plant)) == ([route], ["A"] * is_assumed)


def test_progress_names_either_turn_of_a_step_that_recurs(read):
    book = small(Routings="Product,Operation,Machine,Fixed\nP,sand,X,1\nP,coat,Y,2\nP,sand,X,3\nP,coat,Y,4")
    first, second = (
        read(book | {"Progress": [{"Order": "A", "Step": step}]}) for step in ("Sand", "sand (2)")
    )
    assert (len(routes(first)[0]), warned(first, "recurs")) == (3, ["A"])
    assert (routes(second), warned(second)) == ([[{"Y": 4}]], [])


def test_of_sequence_and_operation_the_numbers_are_the_steps(read):
    plant = read(small(Routings="Product,Operation,Sequence,Machine,Fixed\nP,pack,20,X,1\nP,cut,10,Y,2"))
    assert [(each.step, each.description) for each in plant.orders[0].operations] == [
        ("10", "cut"),
        ("20", "pack"),
    ]


def test_an_orders_own_steps_replace_its_products(read):
    plant = read(
        small(
            Orders="Order,Product\nA,P\nB,P\nC,\nD,P",
            Routings="Order,Product,Step,Machine,Fixed\n,P,1,X,1\n,P,2,Y,2\nB,P,1,Y,3\n,,2,X,4\nC,,1,X,5\nD,P,2,Y,6",
        )
    )
    assert routes(plant) == [[{"X": 1}, {"Y": 2}], [{"Y": 3}, {"X": 4}], [{"X": 5}], [{"Y": 6}]]
    assert warned(plant) == warned(plant, "does without 1") == ["D"]


def test_an_order_may_stand_only_in_the_first_row_of_its_steps(read):
    plant = read(small(Routings="Order,Product,Step,Machine,Fixed\nA,P,10,X,1\n,P,20,Y,2"))
    assert (routes(plant), plant.warnings) == ([[{"X": 1}, {"Y": 2}]], ())


def test_without_a_list_of_machines_a_misspelt_one_is_named(read):
    plant = read(
        small(
            Routings="Product,Step,Machine,Fixed\nP,1,Milling,1\nP,2,Miling,1\nP,3,Milling,1\nP,4,Drilling,1"
        )
    )
    assert [each.places for each in plant.warnings] == [("Routings!C3",)]


def test_steps_by_order_need_no_product_and_are_a_plant_for_the_other_commands(tmp_path):
    book = small(
        Orders="Order,Quantity,Due\nA,2,2026-03-03", Routings="Order,Step,Machine,Minutes per piece\nA,1,X,5"
    )
    assert gpushop.read(save(book, tmp_path / "plant"), start=START).due.tolist() == [2520]


def test_an_order_without_steps_is_refused_and_steps_without_an_order_are_named(read):
    book = small(Orders="Order\nA-1", Routings="Order,Step,Machine,Fixed\nA-1,1,X,5\nB-7,1,X,5")
    assert warned(read(book), "not planned") == ["B-7"]
    with pytest.raises(gpushop.InputError, match="Orders!A3: Routings has no steps for it"):
        read(book | {"Orders": table("Order\nA-1\nC")})


@pytest.mark.parametrize("row", range(9))
def test_a_product_misspelt_on_any_row_keeps_its_step_or_is_named(read, row):
    rng, book = random.Random(row), joinery() | {"Progress": []}
    right, name = read(book), book["Routings"][row]["Product"]
    at = rng.randrange(1, len(name))
    slips = (
        name[:at] + name[at + 1 :],
        name[: at - 1] + name[at] + name[at - 1] + name[at + 1 :],
        name + "s",
        "Xyz",
    )
    for slip in slips:
        book["Routings"][row]["Product"] = slip
        plant = read(book)
        assert warned(plant, repr(slip.strip())) == [
            order.name for order in right.orders if order.product == name
        ]
        assert slip != name + "s" or routes(plant) == routes(right)


def test_a_row_under_another_products_name_is_named(read):
    book = joinery() | {"Progress": []}
    book["Routings"][4]["Product"] = "Table"
    assert warned(read(book), "Is the name a slip?") == ["A-102", "A-106"]


def test_products_that_nobody_orders_draw_no_warning(read):
    routings = "Product,Step,Machine,Fixed\nLeg 1,1,X,1\nLeg 1,2,Y,1\nLeg 2,1,X,\nLeg 2,3,Y,1\nLegs,1,X,1"
    plant = read(small(Orders="Order,Product\nA,Leg 1", Routings=routings))
    assert not plant.warnings and noted(plant, "has no time")


def ends(plan):
    return plan.plant.order_ends(plan.result.schedule(plan.point)).tolist()


def test_the_wait_after_the_last_step_counts_towards_lateness(planned):
    orders = [{"Order": name, "Product": name, "Due": START + 100 * MINUTE} for name in "PQ"]
    plan = planned(
        small(Orders=orders, Routings="Product,Step,Machine,Fixed,Wait after\nP,1,M,10,\nQ,1,M,20,90")
    )
    assert (ends(plan), plan.comparison[0].tardiness, plan.comparison[0].end) == ([30, 110], 10, 110)


def test_a_step_waits_for_its_material_while_the_order_and_the_machine_go_on(planned):
    routings = table("Order,Step,Machine,Fixed\nA,1,X,10\nA,2,Y,10\nB,1,Y,500\nB,2,X,10\nC,1,Z,10")
    routings[1]["Not before"] = routings[4]["Not before"] = START + timedelta(hours=10)
    plan = planned(small(Orders="Order\nA\nB\nC", Routings=routings))
    assert (ends(plan), plan.plant.shop.release.tolist()) == ([610, 510, 610], [0, 0, 600])
    assert plan.result.schedule(plan.point)[["job", "start"]].tolist().count((0, 0)) == 1
    assert audit(plan.result) == []


@pytest.mark.parametrize("column", [{"Count": "unlimited"}, {"Count": 9999}, {"Capacity": "Infinite"}])
def test_a_subcontractor_takes_all_orders_at_once_in_its_own_hours(planned, column):
    book = small(
        Orders=[{"Order": n, "Product": "PQ"[n % 2]} for n in range(4)],
        Routings="Product,Step,Work centre,Fixed minutes\nP,1,Saw,10\nP,2,Plating,600\nQ,1,Plating,600",
        Machines=[
            {"Machine": "Plating", "Calendar": "Days"} | column,
            {"Machine": "Saw", "Calendar": "Days"},
        ],
        Shifts="Calendar,Days,From,To\nDays,Mon-Fri,06:00,14:00",
        Changeovers="From,To,Minutes\n*,*,99",
        Progress="Order,Step,Machine,Remaining minutes\n3,1,Plating,30",
    )
    plan = planned(book)
    assert sorted(ends(plan)) == [30, 1560, 1570, 1580]
    again = planned(book, old=plan, frozen_minutes=480)
    assert (ends(again), again.changes.moves, again.warnings) == (ends(plan), (), ())


def test_a_step_with_nothing_but_a_wait_needs_no_machine(planned):
    routings = "Product,Step,Work centre,Fixed minutes,Wait after\nP,1,,,2 d\nP,2,Saw,10,"
    plan = planned(small(Orders="Order,Product\nA,P\nB,P", Routings=routings))
    assert (sorted(ends(plan)), plan.warnings) == ([2890, 2900], ())


def test_a_machines_own_row_counts_before_its_centres(read):
    plant = read(
        small(
            Routings="Product,Step,Work centre,Fixed minutes\nP,1,Old,9\nP,1,Saw,5\nP,2,Drill,3",
            Machines='Machine,Work centre\nSaw,Saw\nOld,"Saw, Drill"',
        )
    )
    assert plant.shop.jobs == [[{0: 5, 1: 9}, {1: 3}]]
    assert noted(plant, "Routings!B3", "a row of its own")


def test_steps_run_by_their_numbers_and_named_steps_by_their_rows(read):
    for labels, times in (("Op 100", "Op 20"), [2, 1]), (("saw", "glue"), [1, 2]):
        rows = [
            {"Product": "P", "Step": label, "Machine": "M", "Fixed": n} for n, label in enumerate(labels, 1)
        ]
        assert read(small(Routings=rows)).shop.jobs == [[{0: time} for time in times]]


def test_alternatives_that_differ_in_wait_or_tool_take_the_safer_and_say_so(read):
    routings = "Product,Step,Work centre,Fixed minutes,Wait after,Tool\nP,1,X,5,7.5,\nP,1,Y,5,,Jig"
    plant = read(small(Routings=routings))
    assert (plant.shop.lags, plant.shop.needs, plant.shop.tools.tolist()) == ([[7.5]], [[[0]]], [1])
    assert all(warned(plant, place) for place in ("Routings!E3", "Routings!F2", "Tools lists nothing"))
