"""`gpushop plan` on generated workbooks: reading, the gain on earliest due date first, and the next day's plan.

python benchmarks/plan_quality.py [--orders 20,200,2000] [--seconds 10] [--families 8]
"""

import argparse
import random
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import xlsxwriter

from gpushop.io.options import ReadOptions
from gpushop.io.plant import load_plant
from gpushop.plan.old_plan import OldPlan, history_of
from gpushop.plan.planning import make_plan
from gpushop.run.budget import Budget

START = datetime(2026, 3, 2, 6)
CENTRES = "Cutting", "Turning", "Milling", "Drilling", "Welding", "Grinding", "Painting", "Packing"
WITH_CHANGEOVERS = "Turning", "Milling", "Painting"
STEPS = 5
FROZEN = 480  # minutes of the second day
TIGHTNESS = 0.9  # of the due dates, against the days of work
SHIFTS = [
    ["Days", "Mon-Fri", "07:00", "12:00"],
    ["Days", "Mon-Fri", "12:30", "15:30"],
    ["Two", "Mon-Fri", "06:00", "22:00"],
    ["Three", "Mon-Fri", "06:00", "22:00"],
    ["Three", "Mon-Fri", "22:00", "06:00"],
]
MINUTES_A_DAY = {"Days": 480 * 5 / 7, "Two": 960 * 5 / 7, "Three": 1440 * 5 / 7}


def draw_order(rng, number, products, first_day, days):
    """Due over the days that the busiest centre needs for all orders. A third wait for their material."""
    due = first_day + 1 + rng.uniform(0, TIGHTNESS * days)
    release = START + timedelta(days=int(due - rng.uniform(4, 9))) if rng.random() < 0.3 else None
    quantity, priority = rng.choice([5, 10, 20, 40, 80]), rng.choice([1, 1, 1, 2, 4])
    return [
        f"O{number}",
        rng.choice(products),
        quantity,
        (START + timedelta(days=due)).date(),
        release,
        priority,
        "",
    ]


def draw_workbook(seed, orders, families):
    """Its sheets by name, and the days of work in it."""
    rng, products = random.Random(seed), [f"P{number}" for number in range(max(orders // 4, families))]
    routings = [
        [
            *(product, 10 * step, CENTRES[c], round(rng.uniform(0.5, 4), 1), rng.choice([0, 10, 20])),
            f"F{rng.randrange(families)}",
            120 if CENTRES[c] == "Painting" else None,
            "Welder" if CENTRES[c] == "Welding" else None,
        ]
        for product in products
        for step, c in enumerate(sorted(rng.sample(range(len(CENTRES)), STEPS)), 1)
    ]
    each = max(1, round(orders**0.5 / 8))
    machines = [
        [
            f"{centre} {k + 1}",
            centre,
            rng.choice([1, 1, 1.5]),
            "Two" if k == 0 else rng.choice(list(MINUTES_A_DAY)),
        ]
        for centre in CENTRES
        for k in range(each)
    ]
    capacity = min(sum(row[2] * MINUTES_A_DAY[row[3]] for row in machines if row[1] == c) for c in CENTRES)
    days = orders * STEPS / len(CENTRES) * 85 / capacity
    listed = [draw_order(rng, number, products, 0, days) for number in range(orders)]
    for part, assembly in zip(listed[::10], listed[1::10], strict=False):
        assembly[3], assembly[6] = part[3] + timedelta(days=3), part[0]
    changeovers = [
        [centre, f"F{a}", f"F{b}", rng.randint(10, 60)]
        for centre in WITH_CHANGEOVERS
        for a in range(families)
        for b in range(families)
        if a != b
    ]
    times = "Minutes per piece", "Fixed minutes"
    return {
        "Orders": [["Order", "Product", "Quantity", "Due", "Release", "Priority", "After"], *listed],
        "Routings": [["Product", "Step", "Work centre", *times, "Family", "Wait after", "Tool"], *routings],
        "Machines": [["Machine", "Work centre", "Speed", "Calendar"], *machines],
        "Shifts": [["Calendar", "Days", "From", "To"], *SHIFTS],
        "Changeovers": [["Work centre", "From", "To", "Minutes"], *changeovers],
        "Tools": [["Tool", "Count"], ["Welder", max(1, each - 1)]],
    }, days


def save(sheets, path):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def progress_until(plan, minutes):
    """The sheet Progress, if all has gone to plan."""
    rows, names = {}, plan.plant.shop.machine_names
    for job, operation, machine, start, end in np.sort(
        plan.result.schedule(plan.point), order="start"
    ).tolist():
        order = plan.plant.orders[job]
        if start < minutes:
            done = None if end <= minutes else int(order.quantity * (minutes - start) / (end - start))
            rows[job] = [order.name, order.operations[operation].step, names[machine], done]
    return [["Order", "Step", "Machine", "Done"], *rows.values()]


def next_day(sheets, plan, days, seed):
    """With a day's progress, and a day's new orders at the far end."""
    rng, orders = random.Random(seed), sheets["Orders"]
    products, count = [row[1] for row in orders[1:]], max(1, round(len(orders) / (days + 2) / 2))
    new = [draw_order(rng, len(orders) + number, products, days / 2 + 1, days / 2) for number in range(count)]
    return sheets | {"Orders": orders + new, "Progress": progress_until(plan, 1440)}


def hours(figures):
    return " / ".join(f"{value / 60:,.0f}" for value in figures.values)


def timed_plan(sheets, start, given, earlier=None):
    """The plan, and a row of the table."""
    with tempfile.TemporaryDirectory() as folder:
        path, began = save(sheets, Path(folder) / "plant.xlsx"), time.perf_counter()
        plant = load_plant(path, ReadOptions(start=start), earlier and history_of(earlier.result))
    reading = time.perf_counter() - began
    old = earlier and OldPlan(earlier.result, plant, "the first day")
    plan = make_plan(plant, budget=Budget(given.seconds), seed=given.seed, old=old, frozen_minutes=FROZEN)
    times = f"{reading:.2f}", f"{plan.result.seconds:.1f}", f"{time.perf_counter() - began - reading:.1f}"
    moved = f"{len(plan.changes.moves):,} of {plan.changes.carried:,}" if old else ""
    return plan, [
        f"{len(plant.orders):,}",
        str(len(plant.centres)),
        *times,
        *map(hours, plan.comparison[::-1]),
        moved,
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", default="20,200,2000")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--families", type=int, default=8)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    timed_plan(
        draw_workbook(0, 10, 2)[0], START, argparse.Namespace(seconds=0.2, seed=0)
    )  # loads the kernels
    print(
        "Times in seconds; 2,000 orders are to be read in under 3. Weighted tardiness / changeover time in hours."
    )
    print(
        "| day | orders | machines | read | searched | in all | due date first | least late | knee | moved |"
    )
    for orders in map(int, given.orders.split(",")):
        sheets, days = draw_workbook(given.seed, orders, given.families)
        plan, first = timed_plan(sheets, START, given)
        _, second = timed_plan(
            next_day(sheets, plan, days, given.seed), START + timedelta(days=1), given, plan
        )
        for day, row in enumerate([first, second], 1):
            print(f"| {day} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
