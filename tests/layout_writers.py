"""Random small shops, and how each layout writes one."""

import json

from hypothesis import strategies as st

from written import csv, lines


def flat(rows):
    return [cell for row in rows for cell in row]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


class Written:
    """A shop of n jobs whose steps are pairs of a machine from 1 and a time, and the ways to write it."""

    def __init__(self, m, steps):
        self.n, self.m, self.steps = len(steps), m, steps
        self.size, self.jobs = f"{self.n} {m}\n", [f"J{j + 1}" for j in range(self.n)]
        self.times = [[time for _, time in route] for route in steps]
        self.machines = [[machine for machine, _ in route] for route in steps]
        self.due = [1000 + 37 * j for j in range(self.n)]
        self.titles = [f"M{k + 1}" for k in range(m)]

    def named(self, rows):
        return [[job, *row] for job, row in zip(self.jobs, rows, strict=True)]

    def operations(self):
        return [
            [job, k + 1, *step]
            for job, route in zip(self.jobs, self.steps, strict=True)
            for k, step in enumerate(route)
        ]

    def in_cells(self, form, gap):
        return csv(
            [
                ["Job", "Route"],
                *self.named(
                    [['"' + gap.join(form.format(*step) for step in route) + '"'] for route in self.steps]
                ),
            ]
        )

    def by_machines(self, barred):
        return [
            [time if k + 1 == machine else barred for k in range(self.m)]
            for machine, time in flat(self.steps)
        ]


# Each has the file's suffix, the format that names it, and its text.
FLOW = {
    "job rows": ("txt", "job-rows", lambda s: s.size + lines(s.times)),
    "machine rows": ("txt", "machine-rows", lambda s: s.size + lines(turned(s.times))),
    "taillard": ("txt", "taillard", lambda s: f"{s.n} {s.m} 1234567 0 0\ntimes :\n" + lines(turned(s.times))),
    "due row": ("txt", "due-row", lambda s: lines([[s.n], [s.m], s.due, *s.times])),
    "due last": ("txt", "job-rows", lambda s: s.size + lines(s.times) + "Due dates\n" + lines([s.due])),
    "due column": (
        "txt",
        "due-column",
        lambda s: s.size + lines([*row, due] for row, due in zip(s.times, s.due, strict=True)),
    ),
    "liefooghe": (
        "txt",
        "liefooghe",
        lambda s: lines([[s.n], [s.m], [99], *flat([[j], [s.due[j]], s.times[j]] for j in range(s.n))]),
    ),
    "hybrid": ("txt", "hybrid", lambda s: s.size + lines([[2] * s.m, *s.times])),
    "stage rows": ("txt", "stage-rows", lambda s: s.size + lines([[2] * s.m, *turned(s.times)])),
    "flow setups": ("txt", "flow-setups", lambda s: s.size + lines(s.times + [[3] * s.n] * (s.n * s.m))),
    "wide": ("csv", "wide", lambda s: csv([["Job", *s.titles], *s.named(s.times)])),
    "wide, turned": (
        "csv",
        "machine-rows",
        lambda s: csv(turned([["Machine", *s.titles], *s.named(s.times)])),
    ),
    "bare": ("csv", "job-rows", lambda s: csv(s.times)),
    "arrays": ("json", "job-rows", lambda s: json.dumps({"n": s.n, "times": s.times, "due": s.due})),
}
FULL = {
    "pairs": ("txt", "pairs", lambda s: s.size + lines(map(flat, s.steps))),
    "due pairs": (
        "txt",
        "due-pairs",
        lambda s: s.size + lines([*flat(route), due] for route, due in zip(s.steps, s.due, strict=True)),
    ),
    "two matrices": (
        "txt",
        "two-matrices",
        lambda s: f"{s.size}Times\n{lines(s.times)}Machines\n{lines(s.machines)}",
    ),
    "two tables": (
        "csv",
        None,
        lambda s: "Times\n{0}{1}\nMachines\n{0}{2}".format(
            csv([["Job", *(f"Step {k}" for k in range(s.m))]]),
            csv(s.named(s.times)),
            csv(s.named(s.machines)),
        ),
    ),
    "steps down": (
        "csv",
        "steps-down",
        lambda s: csv(
            [flat([job, ""] for job in s.jobs), ["Machine", "Time"] * s.n, *map(flat, turned(s.steps))]
        ),
    ),
    "minizinc": (
        "dzn",
        "job-rows",
        lambda s: f"n = {s.n};\nmc = {s.machines};\nduration = array2d(J, S, {flat(s.times)});",
    ),
}
RAGGED = {
    "routes": ("txt", "routes", lambda s: s.size + lines(map(flat, s.steps))),
    "counted": (
        "txt",
        "counted-routes",
        lambda s: s.size + lines([len(route), *flat(route)] for route in s.steps),
    ),
    "dated": (
        "txt",
        "dated-routes",
        lambda s: (
            s.size
            + lines([0, due, 1, len(route), *flat(route)] for route, due in zip(s.steps, s.due, strict=True))
        ),
    ),
    "fjsp": (
        "txt",
        "fjsp",
        lambda s: s.size + lines([len(route), *flat([1, *step] for step in route)] for route in s.steps),
    ),
    "operation matrix": (
        "txt",
        "operation-matrix",
        lambda s: s.size + lines([map(len, s.steps), *s.by_machines(0)]),
    ),
    "operation table": (
        "csv",
        "operation-matrix",
        lambda s: csv(
            [
                ["Job", "Step", *s.titles],
                *(row[:2] + times for row, times in zip(s.operations(), s.by_machines("-"), strict=True)),
            ]
        ),
    ),
    "long": ("csv", "long", lambda s: csv([["Job", "Step", "Machine", "Time"], *s.operations()])),
    "steps across": (
        "csv",
        "steps-across",
        lambda s: csv(
            [
                ["Job", *flat([f"Machine {k}", f"Time {k}"] for k in range(max(map(len, s.steps))))],
                *s.named(map(flat, s.steps)),
            ]
        ),
    ),
    "brackets": ("csv", None, lambda s: s.in_cells("M{}[{}]", " -> ")),
    "colons": ("csv", None, lambda s: s.in_cells("M{}: {}", "; ")),
    "records": (
        "json",
        None,
        lambda s: json.dumps(
            {
                "jobs": [
                    {"name": job, "operations": [{"machine": k, "duration": t} for k, t in route]}
                    for job, route in zip(s.jobs, s.steps, strict=True)
                ]
            }
        ),
    ),
    "nested": ("json", None, lambda s: json.dumps({"jobs": s.steps})),
}
LAYOUTS = FLOW | FULL | RAGGED


@st.composite
def written(draw, layout):
    n, m = draw(st.integers(2, 6)), draw(st.integers(2, 5))
    machines, times = range(1, m + 1), st.integers(1, draw(st.sampled_from([4, 99])))
    if layout in RAGGED:
        order = st.lists(st.sampled_from(machines), min_size=1, max_size=m + 1)
    else:
        order = st.permutations(machines) if layout in FULL else st.just(machines)
    return Written(m, [[(machine, draw(times)) for machine in draw(order)] for _ in range(n)])
