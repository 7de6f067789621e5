"""A plant's rules: their schedules, their checks, and what is refused."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
import gpushop
import plant_oracle
from gpushop import FlexibleJobShop
from gpushop.io.documents import shop_to_json
from gpushop.shops.feasibility import measure
from gpushop.shops.interface import fingerprint, lower_bound, rebuilt

JOBS = [[{0: 4}, {1: 3}], [{0: 2, 1: 5}], [{1: 6}]]
EVERY_RULE = {
    "families": [0, 1, 1],
    "setups": [[[0, 2], [3, 1]]] * 2,
    "mounted": [1, None],
    "breaks": [[(5, 8)], []],
    "lags": [[2, 0], [1], [0]],
    "after": [[], [], [1]],
    "tools": [1],
    "needs": [[[], [0]], [[0]], [[]]],
    "pinned": [[(0, 0)], []],
}
SHOP = FlexibleJobShop(JOBS, job_names="ABC", **EVERY_RULE)
PLAN = [0, 1, 0, 1], [0, 1, 0, 2]


def test_a_schedule_worked_out_by_the_rules():
    assert SHOP.schedule(*PLAN).tolist() == [
        (0, 0, 0, 3, 10),  # a setup from the mounted family, then two minutes on each side of the break
        (1, 0, 0, 12, 14),
        (0, 1, 1, 14, 17),  # it arrives at 12, and waits for the tool
        (2, 0, 1, 19, 25),
    ]


@pytest.mark.parametrize("times, spans", [([15], [(0, 25)]), ([10, 5], [(0, 10), (20, 25)])])
@pytest.mark.parametrize("breaks", [[(10, 20)], [(14, 20), (10, 15), (12, 13), (3, 3)]])
def test_work_neither_starts_nor_ends_inside_a_break(times, spans, breaks):
    shop = FlexibleJobShop([[{0: time} for time in times]], breaks=[breaks])
    assert shop.schedule([0] * len(times), [0] * len(times))[["start", "end"]].tolist() == spans


@given(shop=cases.plants(), seed=cases.seeds)
def test_schedules_are_the_oracles_and_feasible(shop, seed):
    solution = cases.chromosomes(shop, seed, 1)[0]
    schedule, plan = shop.schedule(*solution.reshape(2, -1)), plant_oracle.follow(shop, solution)
    assert schedule.tolist() == plan.rows
    assert gpushop.violations(shop, schedule) == []
    assert measure(shop, schedule, cases.FLEXIBLE_OBJECTIVES).tolist() == plan.values(
        cases.FLEXIBLE_OBJECTIVES
    )
    assert lower_bound(shop) <= schedule["end"].max()


@given(shop=cases.plants(), names=cases.flexible_objectives, seed=cases.seeds)
def test_every_back_end_agrees_with_the_oracle(backend, shop, names, seed):
    solutions = cases.chromosomes(shop, seed, 5)
    assert gpushop.Evaluator(shop, names, backend)(solutions).tolist() == [
        plant_oracle.follow(shop, solution).values(names) for solution in solutions
    ]


def test_an_operation_that_is_mentioned_too_early_is_put_off(backend):
    early = [2, 1, 0, 0]
    assert gpushop.violations(SHOP, schedule := SHOP.schedule(PLAN[0], early)) == []
    evaluate = gpushop.Evaluator(SHOP, ["makespan"], backend)
    assert evaluate([PLAN[0] + early, PLAN[0] + PLAN[1]]).tolist() == [[schedule["end"].max()], [25]]


@given(shop=cases.plants(times=[(1, 9)]), seed=cases.seeds, row=st.integers(0, 99))
def test_without_tools_nothing_can_start_a_minute_earlier(shop, seed, row):
    shop = rebuilt(shop, tools=None, needs=None)
    schedule = shop.schedule(*cases.chromosomes(shop, seed, 1).reshape(2, -1))
    plant, (job, step, machine, start, _) = plant_oracle.Plant(shop), schedule[row % len(schedule)].tolist()
    start = max(t for t in range(-1, start) if t < 0 or t not in plant.off[machine])
    schedule[row % len(schedule)] = (
        job,
        step,
        machine,
        start,
        plant.work(machine, start, shop.jobs[job][step][machine]),
    )
    assert gpushop.violations(shop, schedule)


@pytest.mark.parametrize(
    "rules, row, span, message",
    [
        ("families setups mounted", 0, (2, 6), "Job A on machine 1 leaves no time for its setup."),
        ("breaks", 1, (6, 10), "Job B on machine 1 starts in a break."),
        ("breaks", 1, (4, 6), "Job B on machine 1 does not take its processing time."),
        (
            "lags",
            2,
            (5, 8),
            "Job A on machine 2 starts before the lag after its previous operation has passed.",
        ),
        ("after", 1, (30, 32), "Job C on machine 2 starts before the jobs that it waits for have arrived."),
        ("tools needs", 1, (7, 9), "Job B on machine 1 needs tool 0 while all 1 are in use."),
        ("pinned", 1, (-2, 0), "Job A on machine 1 is pinned, but does not run at its place."),
    ],
)
def test_each_broken_rule_is_found(rules, row, span, message):
    shop = FlexibleJobShop(JOBS, job_names="ABC", **{rule: EVERY_RULE[rule] for rule in rules.split()})
    schedule = shop.schedule(*PLAN)
    schedule["start"][row], schedule["end"][row] = span
    assert message in gpushop.violations(shop, schedule)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"after": [[2], [0], [1]]}, r"circle: job A .* waits for job C .* job B .* job A"),
        ({"after": [[0], [], []]}, r"circle: job A \(jobs\[0\]\) waits for job A"),
        ({"after": [[3], [], []]}, r"after\[0\]\[0\] is 3, but the jobs are 0 to 2"),
        ({"tools": [0]}, r"operation 2 of job A .* tool 0, but tools\[0\] is 0"),
        ({"tools": [1.5]}, r"tools\[0\] is 1.5"),
        ({"tools": None}, r"needs\[0\]\[1\]\[0\] is 0, but the tools are missing"),
        ({"pinned": [[(2, 0)], []]}, r"pinned\[0\] lists operation 1 of job C .* machine 1 cannot do"),
        ({"pinned": [[(1, 0)], [(1, 0)]]}, r"pinned\[0\] and pinned\[1\] list operation 1 of job B .* twice"),
        (
            {"pinned": [[], [(2, 0), (1, 0)]]},
            "pinned contradicts .* job C .* waits for .* job B .* waits for",
        ),
        ({"pinned": [[(0, 2)], []]}, r"pinned\[0\]\[0\]\[1\] is 2"),
        ({"breaks": [[(8, 5)], []]}, r"breaks\[0\]\[0\] ends at 5, before its start at 8"),
        ({"breaks": [[(1, np.inf)], []]}, r"breaks\[0\]\[0\] must be a start and an end"),
        ({"breaks": [[]]}, "breaks must have an entry for each of the 2 machines, not 1"),
        ({"lags": [[2], [1], [0]]}, r"lags\[0\] must have an entry for each of the 2 operations"),
        ({"lags": [[2, -1], [1], [0]]}, r"lags\[0\]\[1\] is -1"),
        ({"families": [0, 1, 2]}, r"families\[2\] is 2, but the families of setups are 0 to 1"),
        ({"families": None}, "setups is for 2 families, and without families each of the 3 jobs"),
        ({"mounted": [2, None]}, r"mounted\[0\] is 2"),
    ],
)
def test_bad_and_contradictory_rules_are_named(change, message):
    with pytest.raises(gpushop.InputError, match=message):
        FlexibleJobShop(JOBS, job_names="ABC", **EVERY_RULE | change)


def test_the_rules_read_back():
    for name, rule in EVERY_RULE.items():
        back = getattr(SHOP, name)
        assert (back.tolist() if isinstance(back, np.ndarray) else back) == json.loads(json.dumps(rule))


@given(shop=cases.plants())
def test_json_keeps_every_rule(tmp_path_factory, shop):
    path = tmp_path_factory.mktemp("plant") / "a.json"
    path.write_text(shop_to_json(shop))
    back, plan = gpushop.read(path), cases.chromosomes(shop, 0, 1).reshape(2, -1)
    assert fingerprint(back) == fingerprint(shop)
    assert back.schedule(*plan).tolist() == shop.schedule(*plan).tolist()


@pytest.mark.parametrize("rule", ["setups", "mounted", "breaks", "lags", "after", "needs", "pinned"])
def test_each_rule_counts_in_the_fingerprint(rule):
    assert fingerprint(rebuilt(SHOP, **{rule: None})) != fingerprint(SHOP)


def test_the_example_goes_from_the_file_to_a_checked_plan(command, tmp_path):
    example, result = Path(__file__).parents[2] / "examples/plant.json", tmp_path / "a.json"
    line = ["--objectives", "weighted_tardiness,total_setup_time", "--generations", 20, "--output", result]
    assert command("solve", example, *line)[0] == command("check", result)[0] == 0
    assert json.loads(result.read_text())["format_version"] == 2
    assert command("export", result, "--output", tmp_path / "a.csv")[0] == 0
    assert "Pine bench,1,Saw,0,60,2026-03-02 06:00" in (tmp_path / "a.csv").read_text()


def test_decimal_rules_are_exact():
    shop = FlexibleJobShop([[{0: 1}, {0: 1}]], breaks=[[(0.5, 0.7)]], lags=[[0.15, 0]], setups=[[[0.1]]])
    schedule = shop.schedule([0, 0], [0, 0])
    assert schedule[["start", "end"]].tolist() == [(0, 1.2), (1.45, 2.45)]
    assert gpushop.violations(shop, schedule) == []


@pytest.mark.slow
def test_memory_follows_the_options_that_exist():
    routes = [[{(job * 70 + step) % 60_000: 1} for step in range(70)] for job in range(1000)]
    tracemalloc.start()
    shop = FlexibleJobShop(routes)
    solutions = cases.chromosomes(shop, 0, 1)
    assert gpushop.Evaluator(shop, ["total_workload"])(solutions).item() == 70_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 << 20  # a byte for each operation and machine would be 4 GB


def test_due_dates_that_no_objective_uses_get_a_notice(caplog):
    shop = rebuilt(SHOP, due=[9, 9, 9])
    gpushop.solve(shop, ["makespan", "tardy_jobs"], generations=1)
    assert "due dates" not in caplog.text
    gpushop.solve(shop, generations=1)
    assert "The shop has due dates, but no objective uses them" in caplog.text
