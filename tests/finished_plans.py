"""Plans of any flexible job shop for the tests of their outputs, with names that try to be code."""

from dataclasses import replace
from datetime import datetime, timedelta

import gpushop
from gpushop.io.account import Finding
from gpushop.io.plant.description import Operation, Order, Plant
from gpushop.run.plan import Changes, Figures, Move, Plan
from gpushop.shops.interface import rebuilt

START = datetime(2026, 3, 1, 23, 30)  # a Sunday, so that short plans reach the next day and week
TEXTS = [
    "=1+1",
    "</script><img src=x onerror=alert(1)>",
    "@SUM(A1)",
    "{=A1}",
    "http://a.example",
    "0012",
    "Tür & Co",
]
DELIVERY = datetime(2026, 4, 1)


def moment(minutes):
    return START + timedelta(minutes=float(minutes))


def _order(shop, job, has_due):
    operations = []
    for step, options in enumerate(shop.jobs[job]):
        tools = tuple(f"=tool {tool}" for tool in shop.needs[job][step]) if shop.needs else ()
        operations.append(
            Operation(f"{10 * step + 10}", dict.fromkeys(options, "<i>family"), 5, tools, False)
        )
    due, text = moment(shop.due[job]) if has_due else None, TEXTS[job % len(TEXTS)]
    is_due_by_day = has_due and due.hour == due.minute == 0
    return Order(shop.job_names[job], text, 5, due, is_due_by_day, (text, 1.5, DELIVERY), tuple(operations))


def plan_of(shop, objectives=("weighted_tardiness", "total_setup_time"), without_due=(), machines=None):
    """Its recommended point is the last."""
    names = [f"{TEXTS[job % len(TEXTS)]}{job}" for job in range(len(shop.job_names))]
    machines = machines or [f"<b>M{k}" for k in range(len(shop.machine_names))]
    due = (
        None if shop.due is None else [10**7 if job in without_due else at for job, at in enumerate(shop.due)]
    )
    shop = rebuilt(
        shop,
        job_names=names,
        machine_names=machines,
        name=TEXTS[1],
        due=due,
        start=START,
        time_unit="minutes",
    )
    result = gpushop.solve(shop, objectives, algorithm="nsga2", generations=3, seed=0, backend="numpy")
    orders = tuple(_order(shop, job, due is not None and job not in without_due) for job in range(len(names)))
    plant = Plant(
        shop=shop,
        orders=orders,
        finished=(orders[0]._replace(name="done", operations=()),),
        extra_titles=("=Customer", "Price", "Delivery"),
        centres=("=centre",) * len(machines),
    )
    point = len(result.front) - 1
    figures = Figures("Recommended", point, tuple(result.front[point].tolist()), 1, 2, 3, 4)
    comparison = figures, figures._replace(title="Least late"), figures._replace(title="By due date")
    return Plan(
        plant=plant,
        result=result,
        point=point,
        comparison=comparison,
        summary=(TEXTS[1],),
        warnings=(Finding(TEXTS[1], (TEXTS[2],), (names[0],)),),
        notes=(Finding(TEXTS[0]),),
    )


def replanned(plan):
    """As if the first operation of job 1 had moved, and that order had ended 90 minutes sooner."""
    schedule = plan.result.schedule(plan.point)
    rows = schedule[schedule["job"] == 1]
    machine = plan.plant.shop.machine_names[rows[0]["machine"]]
    changes = Changes(
        source=TEXTS[1],
        added=(plan.plant.orders[0].name,),
        finished=("done",),
        dropped=(TEXTS[1],),
        carried=len(schedule),
        frozen=2,
        frozen_until=moment(10),
        moves=(Move(1, 0, TEXTS[0], machine, moment(-60), moment(rows[0]["start"])),),
        old_ends={1: moment(rows[-1]["end"] - 90)},
    )
    return replace(plan, changes=changes)
