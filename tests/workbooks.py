"""Planners' workbooks for tests: random ones, their files, and their rules followed minute by minute.

A book maps each sheet's name to a list of rows, and a row maps titles to values.
"""

import csv
import math
import random
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
import xlsxwriter

from gpushop.io.options import ReadOptions
from gpushop.io.plant import load_plant
from gpushop.operators.flexible import mended, random_solutions
from gpushop.plan.old_plan import history_of
from gpushop.shops.interface import data_of, encoding_of

START = datetime(2026, 3, 2, 6)
JOINERY = Path(__file__).parents[1] / "examples" / "joinery"
MINUTE = timedelta(minutes=1)
DAYS = {
    "Mon-Fri": {0, 1, 2, 3, 4},
    "Fri-Mon": {4, 5, 6, 0},
    "Sat": {5},
    "Sun": {6},
    "Mon, Wed": {0, 2},
    "Tue-Thu, Sun": {1, 2, 3, 6},
}
SHIFTS = [(time(7), time(15, 30)), (time(22), time(6)), (time(14), time(0)), (time(0), time(9, 15))]


def table(text):
    """Rows from the lines of a CSV file."""
    return list(csv.DictReader(line.strip() for line in text.strip().splitlines()))


def joinery():
    return {path.stem: table(path.read_text()) for path in JOINERY.iterdir()}


def _cells(rows):
    if isinstance(rows[0], list):
        return rows
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return [titles, *([row.get(title) for title in titles] for row in rows)]


def save(book, path):
    """As a workbook with real numbers and dates if the name ends in .xlsx, and else as a folder of CSV files."""
    sheets = {name: _cells(rows) for name, rows in book.items() if rows}
    if path.suffix != ".xlsx":
        path.mkdir(exist_ok=True)
        for stale in path.glob("*.csv"):
            stale.unlink()
        for name, rows in sheets.items():
            with (path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
        return path
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as file:
        codes = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm", timedelta: "[h]:mm"}
        formats = {kind: file.add_format({"num_format": code}) for kind, code in codes.items()}
        for name, rows in sheets.items():
            sheet = file.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, formats.get(type(cell)))
    return path


def plant_of(book, path, start=START, old=None, **options):
    """`old` is the result of the last plan."""
    return load_plant(save(book, path), ReadOptions(start=start, **options), old and history_of(old))


def small(**sheets):
    """Sheets as CSV text. By default, one order of one step."""
    usual = {
        "Orders": "Order,Product,Quantity\nA,P,10",
        "Routings": "Product,Step,Work centre,Minutes per piece\nP,1,Saw,6",
    }
    return {name: table(rows) if isinstance(rows, str) else rows for name, rows in (usual | sheets).items()}


TWO_PRODUCTS = {
    "Orders": "Order,Product\nA,P\nB,Q",
    "Routings": "Product,Step,Work centre,Fixed minutes\nP,1,Saw,5\nQ,1,Saw,5",
    "Machines": "Machine,Work centre\nX,Saw\nY,Saw",
}


def random_schedules(shop, count):
    solutions = mended(data_of(shop), random_solutions(np.random.default_rng(0), data_of(shop), count))
    return map(encoding_of(shop).schedule, solutions)


def warned(plant, *parts):
    """The orders that the warnings with all these words name."""
    found = (each for each in plant.warnings if all(part in each.statement for part in parts))
    return sorted({order for each in found for order in each.orders})


def noted(plant, *parts):
    return any(all(part in each.statement for part in parts) for each in plant.notes)


def _moment(rng, start, first_day, last_day):
    day = start.date() + timedelta(days=rng.randint(first_day, last_day))
    return rng.choice([day, datetime.combine(day, time(rng.randint(1, 23), rng.choice([0, 20])))])


def _random_routings(rng, machines):
    places = sorted({machine[title] for machine in machines for title in ("Machine", "Work centre")})
    rows = []
    for product in "PQR":
        for step in rng.sample([5, 10, 20, 100], rng.randint(1, 3)):
            shared = {
                "Wait after": rng.choice([None, None, 90, 2000]),
                "Tool": rng.choice([None, "Jig", "Jig, Man"]),
            }
            able, has_families = set(), rng.random() < 0.7
            for place in rng.sample(places, 2)[: rng.randint(1, 2)]:
                own = {
                    each["Machine"] for each in machines if place in (each["Machine"], each["Work centre"])
                }
                if not own & able:
                    able |= own
                    row = {"Product": product, "Step": step, "Work centre": place, **shared}
                    row["Minutes per piece"], row["Fixed minutes"] = (
                        rng.choice([0.1, 0.7, 1.1, 9]),
                        rng.choice([None, 12.5]),
                    )
                    rows.append(
                        row | {"Family": rng.choice(["red", "blue", "green"]) if has_families else None}
                    )
    rng.shuffle(rows)
    return rows


def random_progress(seed, book):
    rng, rows, taken = random.Random(seed), [], set()
    for order in book["Orders"][1:]:
        if rng.random() < 0.4 and not order["After"]:
            routing = rng.choice([row for row in book["Routings"] if row["Product"] == order["Product"]])
            machine = rng.choice(_machines_at(book, routing["Work centre"]))
            rows.append({"Order": order["Order"], "Step": routing["Step"], "Machine": None, "Done": None})
            if machine not in taken and rng.random() < 0.6:
                taken.add(machine)
                rows[-1] |= {"Machine": machine, "Done": rng.randrange(order["Quantity"])}
    return rows


def random_book(seed, orders=6):
    """With every rule in it. Returns the start too."""
    rng = random.Random(seed)
    start = START + timedelta(minutes=rng.randrange(10_080))
    machines = [
        {
            "Machine": f"M{k}",
            "Work centre": "ABC"[k % 3],
            "Speed": rng.choice([None, 0.7, 1.1, 3]),
            "Calendar": rng.choice([None, "One", "One", "Two"]),
            "Mounted": rng.choice([None, "red", "P"]),
        }
        for k in range(rng.randint(3, 5))
    ]
    book = {"Machines": machines, "Routings": _random_routings(rng, machines), "Orders": []}
    for number in range(1001, 1001 + orders):
        parts = rng.sample(range(1001, number), min(number - 1001, rng.choice([0, 0, 0, 1, 2])))
        order = {"Order": number, "Product": rng.choice("PQR"), "Quantity": rng.choice([10, 30, 70])}
        order |= {
            "Due": _moment(rng, start, -1, 6),
            "Release": rng.choice([None, _moment(rng, start, -1, 2)]),
        }
        book["Orders"].append(order | {"Priority": rng.randint(1, 4), "After": ", ".join(map(str, parts))})
    book["Shifts"] = [
        dict(
            zip(
                ("Calendar", "Days", "From", "To"),
                (name, rng.choice(list(DAYS)), *rng.choice(SHIFTS)),
                strict=True,
            )
        )
        for name in ("One", "Two", "One", "Two")
    ]
    book["Downtime"] = [
        {
            "Machine": machine,
            "From": _moment(rng, start, day, day),
            "To": _moment(rng, start, day + 1, day + 2),
        }
        for machine, day in (("M0", -1), (None, rng.randint(-3, 9)))
    ]
    families = "red", "blue", "P", "Q"
    book["Changeovers"] = [
        {"Work centre": centre, "From": previous, "To": following, "Minutes": rng.randint(0, 90)}
        for centre in (None, "A")
        for previous in families
        for following in families
        if rng.random() < 0.6
    ]
    book["Tools"] = [{"Tool": "Jig", "Count": 1}, {"Tool": "Man", "Count": 2}]
    book["Progress"] = random_progress(seed, book)
    return book, start


def _machines_at(book, place):
    return [row["Machine"] for row in book["Machines"] if place in (row["Machine"], row["Work centre"])]


def _first(moment):
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def _last(moment):
    return moment if isinstance(moment, datetime) else _first(moment) + timedelta(days=1)


class Floor:
    """Works through the operations of a random book, each as early as it can."""

    def __init__(self, book, start):
        self.book, self.start = book, start
        self.machines = {row["Machine"]: row for row in book["Machines"]}
        self.orders = {str(row["Order"]): row for row in book["Orders"]}
        self.reports = {str(row["Order"]): row for row in book["Progress"]}
        self.left = {name: self._steps_left(name) for name in self.orders}
        self.free, self.arrivals, self.ends = dict.fromkeys(self.machines, start), {}, {}
        self.mounted = {name: row["Mounted"] for name, row in self.machines.items()}
        self.units = {row["Tool"]: [start] * row["Count"] for row in book["Tools"]}
        self.used, self.changeover_time = set(), 0
        for name, report in self.reports.items():  # the wait after a finished step has only just begun
            rows = (row for row in book["Routings"] if row["Product"] == self.orders[name]["Product"])
            wait = next(row["Wait after"] for row in rows if row["Step"] == report["Step"])
            self.arrivals[name] = start + (wait or 0) * (report["Done"] is None) * MINUTE

    def _steps_left(self, name):
        steps = sorted(
            {row["Step"] for row in self.book["Routings"] if row["Product"] == self.orders[name]["Product"]}
        )
        report = self.reports.get(name, {"Step": 0, "Done": None})
        return [
            step
            for step in steps
            if step > report["Step"] or (step == report["Step"] and report["Done"] is not None)
        ]

    def is_on(self, machine, moment):
        calendar, today, clock = self.machines[machine]["Calendar"], moment.date(), moment.time()
        begun_on = set() if calendar else {today}  # the days of the shifts that hold this moment
        for row in self.book["Shifts"]:
            if row["Calendar"] == calendar:
                days, day = DAYS[row["Days"]], moment.weekday()
                if day in days and row["From"] <= clock and (clock < row["To"] or row["To"] < row["From"]):
                    begun_on.add(today)
                if (day - 1) % 7 in days and clock < row["To"] < row["From"]:
                    begun_on.add(today - timedelta(days=1))
        for row in (row for row in self.book["Downtime"] if row["Machine"] in (None, machine)):
            if type(row["From"]) is type(row["To"]) is date:
                begun_on = {day for day in begun_on if not row["From"] <= day <= row["To"]}
            elif _first(row["From"]) <= moment < _last(row["To"]):
                return False
        return bool(begun_on)

    def _work(self, machine, moment, minutes):
        while minutes:
            minutes -= self.is_on(machine, moment)
            moment += MINUTE
        return moment

    def _changeover(self, machine, family):
        pair, centre = (self.mounted[machine], family), self.machines[machine]["Work centre"]
        listed = {
            row["Work centre"]: row["Minutes"]
            for row in self.book["Changeovers"]
            if (row["From"], row["To"]) == pair
        }
        return listed.get(centre, listed.get(None, 0))

    def run(self, name, machine):
        """The start and the end of the order's next step."""
        order, step, report = self.orders[name], self.left[name].pop(0), self.reports.get(name, {})
        (row,) = (
            row
            for row in self.book["Routings"]
            if (row["Product"], row["Step"]) == (order["Product"], step)
            and machine in _machines_at(self.book, row["Work centre"])
        )
        is_begun, family = report.get("Step") == step, row["Family"] or order["Product"]
        assert not is_begun or (machine == report["Machine"] and machine not in self.used)
        pieces = order["Quantity"] - (report["Done"] if is_begun else 0)
        speed, fixed = (
            Fraction(str(self.machines[machine]["Speed"] or 1)),
            Fraction(row["Fixed minutes"] or 0),
        )
        per_piece = Fraction(str(row["Minutes per piece"]))
        is_set_up = is_begun and report["Done"] and fixed <= order["Quantity"] * per_piece
        minutes = math.ceil(fixed * (not is_set_up) + pieces * per_piece / speed)
        changeover = 0 if is_begun else self._changeover(machine, family)
        parts = order["After"].replace(",", " ").split()
        assert not any(self.left[part] for part in parts)
        needed = [self.units[tool] for tool in (row["Tool"] or "").replace(",", " ").split()]
        arrivals = [self.arrivals.get(each, self.start) for each in (name, *parts)]
        begin = max(self.free[machine], _first(order["Release"] or self.start), *arrivals, *map(min, needed))
        start = self._work(machine, begin, changeover)
        while not self.is_on(machine, start):
            start += MINUTE
        self.free[machine] = end = self._work(machine, start, minutes)
        for units in needed:
            units[units.index(max(free for free in units if free <= begin))] = end
        self.arrivals[name], self.mounted[machine] = end + (row["Wait after"] or 0) * MINUTE, family
        self.ends[name] = self.arrivals[name]
        self.used.add(machine)
        self.changeover_time += changeover
        return start, end

    def weighted_tardiness(self):
        late = ((self.orders[name], end) for name, end in self.ends.items())
        return sum(order["Priority"] * max((end - _last(order["Due"])) // MINUTE, 0) for order, end in late)


def follow(book, start, shop, schedule):
    """Asserts that the book gives these very times for the schedule's machines and sequence."""
    floor = Floor(book, start)
    assert shop.job_names == tuple(name for name, steps in floor.left.items() if steps)
    for job, _, machine, *times in schedule.tolist():
        expected = floor.run(shop.job_names[job], shop.machine_names[machine])
        assert tuple(start + minutes * MINUTE for minutes in times) == expected
    assert not any(floor.left.values())
    return floor
