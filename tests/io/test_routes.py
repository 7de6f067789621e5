"""One job shop in the many layouts that people keep it in."""

import json

import pytest

import gpushop
from written import DUE, JOBS, MACHINES, TIMES, WEIGHTS, csv, job_shop, lines, named, routes

PAIRS = [list(zip(*own, strict=True)) for own in zip(MACHINES, TIMES, strict=True)]
ROWS = [[number for pair in route for number in pair] for route in PAIRS]
DOWN = [[number for route in PAIRS for number in route[step]] for step in range(3)]
BY_MACHINE = [[dict(route)[k] for k in (1, 2, 3)] for route in PAIRS]
STEPS = ["Job", "S1", "S2", "S3"]


def in_one_cell(form, gap):
    return csv(
        [
            ["Job", "Route"],
            *named(['"' + gap.join(form.format(*pair) for pair in route) + '"'] for route in PAIRS),
        ]
    )


TABLES = {
    "titled pairs": (
        "",
        csv([["Job", *(f"Op{k}_{what}" for k in (1, 2, 3) for what in ("Machine", "Time"))], *named(ROWS)]),
    ),
    "halves": (
        "",
        csv(
            [
                ["Job", "Time 1", "Time 2", "Time 3", "Machine 1", "Machine 2", "Machine 3"],
                *named(map(list.__add__, TIMES, MACHINES)),
            ]
        ),
    ),
    "named pairs": (
        "M",
        csv(named([cell for k, time in route for cell in (f"M{k}", time)] for route in PAIRS)),
    ),
    "bare pairs": ("", csv(ROWS)),
    "bare pairs down": ("", csv(DOWN)),
    "pairs down": ("", csv([[cell for job in JOBS for cell in (job, "")], ["Mach", "Min"] * 4, *DOWN])),
    "a pair in a cell": (
        "",
        csv([STEPS, *named([f'"({k}, {time})"' for k, time in route] for route in PAIRS)]),
    ),
    "time first": ("", csv([STEPS, *named([f'"({time}, {k})"' for k, time in route] for route in PAIRS)])),
    "arrows": ("M", in_one_cell("M{}[{}]", " -> ")),
    "dashes": ("Press ", in_one_cell("Press {} ({})", " - ")),
    "colons": ("M", in_one_cell("M{}:{}", "|")),
    "spaces": ("M", in_one_cell("M{} {} min", " → ")),
    "tuples": ("", in_one_cell("({}, {})", ", ")),
    "two lists": (
        "",
        csv(
            [
                ["Job", "Machines", "Times"],
                *named(
                    ["-".join(map(str, own)) for own in both] for both in zip(MACHINES, TIMES, strict=True)
                ),
            ]
        ),
    ),
    "times by machine": (
        "M",
        csv(
            [
                ["Job", "Route", "M1", "M2", "M3"],
                *named(
                    [">".join(map(str, order)), *row] for order, row in zip(MACHINES, BY_MACHINE, strict=True)
                ),
            ]
        ),
    ),
    "stacked": (
        "",
        "Machine sequence\n"
        + csv([STEPS, *named(MACHINES)])
        + "\nProcessing times\n"
        + csv([STEPS, *named(TIMES)]),
    ),
    "stacked, by machine": (
        "M",
        csv([["Job", "M1", "M2", "M3"], *named(BY_MACHINE)]) + "\nRouting\n" + csv([STEPS, *named(MACHINES)]),
    ),
    "side by side": (
        "",
        csv(
            [*times, "", *machines]
            for times, machines in zip([STEPS, *named(TIMES)], [STEPS, *named(MACHINES)], strict=True)
        ),
    ),
    "stacked, with names": (
        "M",
        csv([STEPS, *named([f"M{k}" for k in row] for row in MACHINES), [], STEPS, *named(TIMES)]),
    ),
    "no header": ("", lines([f"({k}, {time})" for k, time in route] for route in PAIRS)),
    "bare halves": ("", csv(TIMES + MACHINES)),
    "a text layout in cells": ("", csv([[4, 3], *ROWS])),
}
TEXTS = {
    "two matrices": lines([[4], [3], *TIMES, *MACHINES]),
    "taking turns": lines([[4, 3], *(row for both in zip(MACHINES, TIMES, strict=True) for row in both)]),
    "time first": lines([[4, 3], *([number for pair in route for number in pair[::-1]] for route in PAIRS)]),
    "machines first": lines([[4, 3], *MACHINES, *TIMES]),
    "turned": lines([[4, 3], *zip(*TIMES, strict=True), *zip(*MACHINES, strict=True)]),
    "captions": f"Machines: 3\nJobs: 4\nSeed: 17\nTimes\n{lines(TIMES)}Machines\n{lines(MACHINES)}",
    "taillard": f"Nb of jobs, seeds\n4 3 1111 2222 90 70\nTimes\n{lines(TIMES)}Machines\n{lines(MACHINES)}",
    "padded": lines([[4, 3], *([*row, 0, 0] for row in ROWS)]),
    "counted": lines([[4, 3], *([3, *row] for row in ROWS)]),
    "minizinc": "n = 4; % jobs\nd = [| {} |];\nmc = array2d(1..n, 1..3, {});".format(
        " | ".join(csv(TIMES).split()), [k for row in MACHINES for k in row]
    ),
    "opl": "nbJobs = 4;\nOps = [{}];".format(
        " ".join("[" + " ".join(f"<{k - 1},{time}>" for k, time in route) + "]" for route in PAIRS)
    ),
    "ampl": f"param n := 4;\nparam p : 1 2 3 :=\n{lines(named(TIMES))};\n"
    f"param route : 1 2 3 :=\n{lines(named(MACHINES))};\nend;",
    "json arrays": json.dumps({"instances": [{"size": {"n": 4}, "durations": TIMES, "machines": MACHINES}]}),
    "json records": json.dumps(
        [
            {"id": job, "steps": [{"machine": k, "time": t} for k, t in route]}
            for job, route in zip(JOBS, PAIRS, strict=True)
        ]
    ),
    "json rows": json.dumps(
        [
            {"job": job, "op": s, "machine": k, "time": t}
            for job, route in zip(JOBS, PAIRS, strict=True)
            for s, (k, t) in enumerate(route)
        ]
    ),
}


@pytest.mark.parametrize("layout", TABLES)
def test_tables(read, layout):
    prefix, text = TABLES[layout]
    shop = read(text)
    assert routes(shop) == job_shop(prefix)
    assert shop.job_names == (tuple(JOBS) if "Hinge" in text else ("1", "2", "3", "4"))


@pytest.mark.parametrize("layout", TEXTS)
def test_texts(read, layout):
    assert routes(read(TEXTS[layout], "shop.txt")) == job_shop()


def test_numbers_like_machines_are_a_guess_either_way(read, warned):
    read(csv(ROWS))
    assert "for machines beside their times. If they are not, pass --format job-rows" in warned()
    assert read(csv(ROWS), format="job-rows").times.tolist() == ROWS
    assert (
        read(csv([["Job", "Load", "Saw", "Wash", "Drill", "Check", "Paint"], *named(ROWS)])).times.tolist()
        == ROWS
    )
    assert "If they are machine numbers beside their times, pass --format steps-across" in warned()
    assert routes(read("1,5,2,7\n2,3,1,4\n", format="steps-down")) == [
        [{"1": 5}, {"2": 3}],
        [{"2": 7}, {"1": 4}],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Job,Operation,1,2,3\nA,1,5,-,8\nA,2,,6,0\nB,1,x,7,\n",
        "Job,Step,Machine 1,Time 1,Machine 2,Time 2\nA,1,1,5,3,8\nA,2,2,6,,\nB,1,2,7,,\n",
        "Job,Step,Machines\nA,2,2:6\nA,1,1:5|3:8\nB,1,2:7\n",
        "Job,Step 1,Step 2\nA,1:5 / 3:8,2:6\nB,2:7,\n",
        "Job,Route\nA,1(5) or 3(8) > 2(6)\nB,2(7)\n",
        "2 3\n2 1\n5 0 8\n0 6 0\n0 7 0\n",
        "2 3\n2\n5 9999 8\n9999 6 9999\n1\n9999 7 9999\n",
        '{"jobs": [[[[0, 5], [2, 8]], [[1, 6]]], [[[1, 7]]]]}',
        '{"times": [[[5, 0, 8], [0, 6, 0]], [[0, 7, 0]]]}',
    ],
)
def test_alternative_machines(read, text):
    shop = read(text, "shop.csv" if text.startswith("Job") else "shop.txt")
    assert routes(shop) == [[{"1": 5, "3": 8}, {"2": 6}], [{"2": 7}]]


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.txt", lines([[4], [3], *TIMES])),
        ("a.txt", lines([[4, 3], *zip(*TIMES, strict=True)])),
        ("a.csv", csv(TIMES)),
        ("a.csv", csv([["Job", 1, 2, 3], *named(TIMES)])),
        ("a.json", json.dumps({"times": TIMES})),
    ],
)
def test_unrelated_parallel_machines(read, name, text):
    assert routes(read(text, name, format="parallel")) == [
        [dict(zip("123", row, strict=True))] for row in TIMES
    ]


@pytest.mark.parametrize(
    "text",
    [
        lines([[4, 3], DUE, *TIMES]),
        lines([[4, 3], *zip(*TIMES, strict=True), DUE]),
        lines([[4, 3], *TIMES, *([due] for due in DUE)]),
        lines([[4, 3], *([*row, due] for row, due in zip(TIMES, DUE, strict=True))]),
        "4 jobs 3 machines\nDue dates: {}\n{}".format(
            lines([DUE]), lines([f"J{j}", *row] for j, row in enumerate(TIMES))
        ),
        json.dumps([{"n": 4, "m": 3, "table": list(zip(*TIMES, strict=True)), "due_dates": DUE}]),
        json.dumps(
            {
                "jobs": {
                    job: {"times": row, "due": due} for job, row, due in zip(JOBS, TIMES, DUE, strict=True)
                }
            }
        ),
    ],
)
def test_due_dates_beside_a_matrix(read, text):
    shop = read(text, "shop.txt")
    assert (shop.times.tolist(), shop.due.tolist()) == (TIMES, DUE)


def test_dates_and_weights_with_routes(read, warned):
    shop = read(
        lines([[4, 3, 50], *([1, d, w, 3, *row] for d, w, row in zip(DUE, WEIGHTS, ROWS, strict=True))]),
        "a.txt",
    )
    assert (routes(shop), shop.due.tolist(), shop.weights.tolist()) == (job_shop(), DUE, WEIGHTS)
    text = warned()
    assert "release date, due date and weight" in text and "did not use '50' in line 1" in text
    shop = read(lines([[4, 3], *ROWS, ["Weights"], WEIGHTS, ["Release", "dates"], DUE]), "a.txt")
    assert (shop.weights.tolist(), shop.release.tolist(), shop.due) == (WEIGHTS, DUE, None)


def test_a_second_layout_that_fits_is_named(read, warned):
    text = lines([[3, 3], [2, 1, 2], *TIMES[:3]])
    assert read(text, "a.txt").times.tolist() == TIMES[:3]
    assert "read it in the layout hybrid, but stage-rows fits too" in warned()
    assert read(text, "a.txt", format="stage-rows").times.T.tolist() == TIMES[:3]
    assert not warned()
    assert len(routes(read(lines([[5, 3], *ROWS, ROWS[0][:4]]), "a.txt"))[4]) == 2
    assert "line 6 does not visit each machine once" in warned()


@pytest.mark.parametrize(
    "rows, message",
    [
        ([[4], [3], [2], *TIMES], "line 3: the 2 after .* may count factories.* nearest layout, job-rows"),
        ([[4, 3, 2], *ROWS], "may count factories.* nearest layout, pairs"),
        ([[3], [3], *TIMES], "line 3: these numbers are too"),
        ([[2, 2], [14, 6], [9, 17], ["Setup", "times"], [1, 2], [2, 1]], "setups"),
        ([[5, 3], *TIMES], "after 4 of 5 lines of the times of a job.* nearest layout, job-rows"),
    ],
)
def test_an_unread_file_names_the_layouts_tried_and_the_nearest(read, rows, message):
    with pytest.raises(gpushop.InputError, match=f"{message}.*Tried: taillard, .*stage-rows"):
        read(lines(rows), "a.txt")


def test_json_with_several_shops_or_strange_keys(read, warned):
    shops = [
        {"kind": "flow shop", "name": name, "times": TIMES[:jobs]} for name, jobs in (("a", 1), ("b", 2))
    ]
    assert read(json.dumps(shops), "a.json", instance="b").times.tolist() == TIMES[:2]
    shop = read(
        json.dumps({"processing_times": TIMES, "machines": [2, 1, 1], "due": DUE, "buffers": [1]}), "a.json"
    )
    assert (shop.machines.tolist(), shop.due.tolist()) == ([2, 1, 1], DUE)
    assert "did not use 'buffers'" in warned()
    for text, message in (
        (json.dumps(shops), "holds 2 instances. Choose one with --instance: a, b"),
        ('{"n": 5, "times": [[1, 2], [3, 4], [5, 6]]}', "n is 5, but there are times for 3 jobs"),
        ('{"times": [[1]], "times": [[2]]}', "the key 'times' twice"),
        ('{"colour": "red"}', "the keys 'colour', and no layout fits them"),
        ("[" * 100_000, "too deeply"),
    ):
        with pytest.raises(gpushop.InputError, match=message):
            read(text, "a.json")
