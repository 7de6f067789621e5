"""Progress describes the floor. Where it does not say, the later reading is taken, and a warning names the order."""

from datetime import timedelta

import pytest

import gpushop
from gpushop.run.audit import audit
from workbooks import MINUTE, START, joinery, random_schedules, small, table, warned

HOUR = timedelta(hours=1)
STEPS = "Product,Step,Work centre,Minutes per piece,Fixed minutes,Wait after\n"
CURING = small(Routings=STEPS + "P,1,Weld,6,,3000\nP,2,Pack,3,,")
FURNACE = small(Routings=STEPS + "P,1,Furnace,,600,\nP,2,Grind,3,,")


def times(plant, job=0):
    return [min(step.values()) for step in plant.shop.jobs[job]]


def ends(plan):
    minutes = plan.plant.order_ends(plan.result.schedule(plan.point))
    return {order.name: plan.plant.moment(end) for order, end in zip(plan.plant.orders, minutes, strict=True)}


@pytest.mark.parametrize(
    "step, report, minutes, is_assumed",
    [
        (",600", {"Done": 0}, 600, True),
        (",600", {"Done": 4}, 600, True),
        ("1,600", {"Done": 4}, 606, True),  # the fixed time is the process itself
        ("6,20", {"Done": 0}, 80, True),
        ("6,20", {"Done": 4}, 36, True),  # here it is a setup
        ("6,", {"Done": 4}, 36, False),
        ("6,", {"Done": "40%"}, 36, False),
        ("6,", {"% done": 0.4}, 36, False),
        ("6,", {"Qty remaining": 6}, 36, False),
        ("6,", {"Status": "In progress"}, 60, False),
        (",600", {"Remaining minutes": 45}, 45, False),
        (",600", {"Done": 10, "Remaining (h)": 2}, 120, False),
        ("6,", {"Done": 4, "Remaining": 6}, 36, True),  # which may be pieces or minutes
        ("6,20", {"Done": 4, "Hours left": 2}, 120, False),
    ],
)
def test_the_rest_of_a_begun_step(read, step, report, minutes, is_assumed):
    progress = [{"Order": "A", "Step": 1, "Machine": "M"} | report]
    plant = read(small(Routings=STEPS + f"P,1,M,{step},", Progress=progress))
    assert (times(plant), plant.shop.pinned) == ([minutes], [[[0, 0]]])
    assert warned(plant) == ["A"] * is_assumed


@pytest.mark.parametrize("status", ["Not started", "Ready", "Xyz"])
def test_a_step_that_is_merely_listed_is_not_finished(read, status):
    plant = read(FURNACE | {"Progress": table(f"Order,Step,Status\nA,1,{status}\nA,2,Pending")})
    assert (times(plant), plant.shop.pinned) == ([600, 30], None)


def test_a_step_that_has_not_started_stays_although_a_later_one_runs(read):
    plant = read(FURNACE | {"Progress": table("Order,Step,Status\nA,1,Not started\nA,2,Running")})
    assert (times(plant), warned(plant, "several steps")) == ([600, 30], ["A"])


def test_a_row_for_every_step_draws_no_warning(read):
    plant = read(small(Routings=LINE, Progress="Order,Step,Done\nA,1,10\nA,2,4\nA,3,0"))
    assert (times(plant), plant.warnings) == ([12, 10], ())


@pytest.mark.parametrize("rows", ["Order,Current step\nA,2", "Order,Step,Status\nA,1,done\nA,2,\nA,3,"])
def test_a_row_without_an_amount_is_not_finished_if_the_sheet_speaks_against_it(read, rows):
    plant = read(small(Routings=LINE, Progress=rows))
    assert (times(plant), warned(plant)) == ([20, 10], ["A"])


def test_the_old_plan_knows_how_long_an_order_has_been_at_a_subcontractor(planned):
    book = FURNACE | {"Machines": table("Machine,Count\nFurnace,unlimited\nGrind,1")}
    begun = book | {"Progress": table("Order,Step,Machine,Done\nA,1,Furnace,0")}
    assert times(planned(begun, START + 4 * HOUR, planned(book, generations=0), generations=0).plant) == [
        360,
        30,
    ]


def test_a_machine_without_pieces_done_may_mean_that_the_step_is_running(read):
    plant = read(FURNACE | {"Progress": table("Order,Step,Machine\nA,1,Furnace")})
    assert (times(plant), warned(plant, "taken as finished")) == ([30], ["A"])


def test_the_old_plan_knows_how_long_a_furnace_has_run(planned):
    book = FURNACE | {"Progress": table("Order,Step,Machine,Done\nA,1,Furnace,0")}
    old = planned(FURNACE, generations=0)
    on_time, overdue = (planned(book, START + hours * HOUR, old, generations=0).plant for hours in (4, 11))
    assert (times(on_time), warned(on_time, "when the old plan had it end")) == ([360, 30], ["A"])
    assert (times(overdue), warned(overdue, "in full")) == ([600, 30], ["A"])


@pytest.mark.parametrize(
    "finished_at, release, is_assumed",
    [
        ("", 3000, True),
        ("2026-03-01 06:00", 1560, False),
        ("2026-03-01", 2640, False),
        ("22:00", 2520, False),
        ("2026-02-01", 0, False),
    ],
)
def test_the_wait_after_a_finished_step_runs_on(read, finished_at, release, is_assumed):
    plant = read(CURING | {"Progress": [{"Order": "A", "Step": 1, "Finished at": finished_at}]})
    assert (plant.shop.release.tolist(), warned(plant)) == ([release], ["A"] * is_assumed)


@pytest.mark.parametrize("row, release", [("A,2,,0", 3000), ("A,2,Pack,0", 0), ("A,2,,1", 0)])
def test_the_wait_is_over_once_the_next_step_runs(read, row, release):
    assert read(CURING | {"Progress": table("Order,Step,Machine,Done\n" + row)}).shop.release.tolist() == [
        release
    ]


@pytest.mark.parametrize("is_planned_first", [True, False])
def test_a_wait_neither_vanishes_nor_starts_again_from_plan_to_plan(planned, tmp_path, is_planned_first):
    book = CURING | {"Progress": table("Order,Step\nA,1")}
    plan = planned(CURING if is_planned_first else book, generations=0)
    for day in 1, 2:
        plan.result.save(tmp_path / "result.json")
        object.__setattr__(plan, "result", gpushop.load(tmp_path / "result.json"))
        plan = planned(book, START + 24 * day * HOUR, plan, generations=0)
        assert ends(plan) == {"A": START + (60 * is_planned_first + 3030) * MINUTE}
        assert warned(plan, "the wait after") == ["A"]


ASSEMBLY = small(
    Orders="Order,Product,Quantity,Due,After,Status\nA,P,10,2026-03-03,,\nB,Q,1,2026-03-09,A,",
    Routings=STEPS + "P,1,Spray,6,,3000\nQ,1,Bench,,10,",
)


def test_an_order_in_its_last_wait_is_still_planned_and_may_be_late(planned):
    plan = planned(
        ASSEMBLY | {"Progress": table("Order,Step,Finished at\nA,1,2026-03-02 05:00")}, generations=1
    )
    assert ends(plan) == {"A": START + 2940 * MINUTE, "B": START + 2950 * MINUTE}
    assert (plan.comparison[0].late_orders, plan.plant.steps_to_do) == (1, 1)


def test_a_plan_may_have_nothing_left_but_a_wait(planned):
    book = ASSEMBLY | {
        "Orders": ASSEMBLY["Orders"][:1],
        "Progress": table("Order,Step,Finished at\nA,1,2026-03-02 05:00"),
    }
    assert ends(planned(book, generations=2)) == {"A": START + 2940 * MINUTE}


@pytest.mark.parametrize("how", ["reported", "closed", "removed"])
def test_an_assembly_waits_for_a_finished_part_to_dry(planned, how):
    plan, (part, assembly) = planned(ASSEMBLY, generations=0), ASSEMBLY["Orders"]
    changes = {
        "reported": {"Progress": table("Order,Step\nA,1")},
        "closed": {"Orders": [part | {"Status": "Closed"}, assembly]},
        "removed": {"Orders": [assembly]},
    }
    for day in 1, 2:
        plan = planned(ASSEMBLY | changes[how], START + 24 * day * HOUR, plan, generations=0)
        assert ends(plan)["B"] == START + 3070 * MINUTE
        assert warned(plan, "wait")


LINE = STEPS + "P,1,Cut,6,,\nP,2,Drill,2,,\nP,3,Pack,1,,"


@pytest.mark.parametrize(
    "rows, minutes, pinned",
    [
        ("A,1,Cut,4,\nA,2,Drill,3,", [36, 14, 10], [[[0, 0]], [[0, 1]], []]),
        ("A,1,Cut,4,\nA,3,Pack,2,", [36, 16, 8], [[[0, 0]], [], [[0, 2]]]),
        ("A,1,Cut,4,\nA,2,Drill,3,1", [36, 12, 10], [[[0, 0]], [[0, 1]], []]),  # six pieces are still to come
        ("A,1,Cut,4,\nA,2,,10,", [10], None),
        ("A,1,,10,\nA,2,,,\nA,3,,,", [20, 10], None),  # a checklist
    ],
)
def test_several_steps_of_an_order_under_way(planned, rows, minutes, pinned):
    plan = planned(
        small(Routings=LINE, Progress="Order,Step,Machine,Done,Remaining minutes\n" + rows), generations=1
    )
    assert (times(plan.plant), plan.plant.shop.pinned, warned(plan)) == (minutes, pinned, ["A"])
    assert audit(plan.result) == []


def test_steps_under_way_that_hold_each_others_machines_are_planned_anew(planned):
    book = small(
        Orders="Order,Product,Quantity\nA,P,10\nB,Q,10",
        Routings=STEPS + "P,1,U,1,,\nP,2,Y,1,,\nP,3,X,1,,\nQ,1,V,1,,\nQ,2,X,1,,\nQ,3,Y,1,,",
        Progress="Order,Step,Machine,Done\nA,1,U,5\nA,3,X,1\nB,1,V,5\nB,3,Y,1",
    )
    plan = planned(book, generations=1)
    assert warned(plan, "needs the machine first") == ["A"]
    assert audit(planned(book, old=plan, frozen_minutes=60, generations=1).result) == []


def test_a_closed_order_that_is_still_on_its_machine_is_named(read):
    orders = "Order,Product,Quantity,Status\nA,P,10,closed\nB,P,10,"
    assert warned(read(small(Orders=orders, Progress="Order,Step,Machine,Done\nA,1,Saw,3"))) == ["A"]


def test_an_order_in_progress_without_a_report_is_planned_whole(read):
    plant = read(small(Orders="Order,Product,Quantity,Status\nA,P,10,In Process"))
    assert (times(plant), warned(plant, "Progress has no row")) == ([60], ["A"])


@pytest.mark.parametrize(
    "delay, span, is_held", [(60, 480, True), (600, 480, False), (5000, 14 * 1440, False)]
)
def test_a_frozen_step_that_cannot_start_does_not_idle_its_machine(planned, delay, span, is_held):
    orders = [
        {"Order": name, "Product": "P", "Quantity": 10, "Due": START + n * HOUR}
        for n, name in enumerate("ABC", 1)
    ]
    old = planned(small(Orders=orders))
    orders[0]["Release"] = START + delay * MINUTE
    new = planned(small(Orders=orders), old=old, frozen_minutes=span)
    assert ends(new)["B"] == START + (delay + 120 if is_held else 60) * MINUTE
    assert warned(new, "cannot stay frozen") == ["A"] * (not is_held)


def with_progress(text):
    return joinery() | {"Progress": table("Order,Step,Machine,Done\n" + text)}


def test_finished_orders_are_no_jobs_and_nothing_waits_for_them(read):
    plant = read(with_progress("A-101,30,,\nA-102,10,,\nA-102,20,,48"))
    assert [order.name for order in plant.finished] == ["A-101"]
    assert (plant.shop.job_names[:2], plant.shop.after[1]) == (("A-102", "A-103"), [0])
    assert [each.step for each in plant.orders[0].operations] == ["30"]
    assert warned(plant, "Progress!B2", "wait after the finished step")


def test_a_begun_step_has_no_changeover_even_within_its_family(read):
    book = with_progress("A-101,30,Booth 1,2")
    book["Changeovers"].append({"Work centre": "Spraying", "From": "oak", "To": "oak", "Minutes": 5})
    for schedule in random_schedules(read(book).shop, 3):
        first = schedule[schedule["machine"] == 4][0]
        assert (first["job"], first["end"] - first["start"]) == (0, 50)
        assert (
            first["start"] == 0 or (schedule["end"] == first["start"]).any()
        )  # another may hold the sprayer


def test_a_begun_step_without_a_machine(read):
    plant = read(with_progress("A-101,20,,2\nA-102,10,,8\nA-104,20,,0"))
    assert plant.shop.pinned == [[], [], [[0, 0]], [], [], [], []]
    assert plant.shop.jobs[1][0] == {0: 75, 1: 45}
    assert warned(plant, "Progress!C3", "planned anew")
