"""Where the time goes, against a clerk who notes each minute."""

from collections import Counter

import numpy as np
from hypothesis import given

import cases
import gpushop
import plant_oracle
from gpushop.shops.feasibility import Timetable
from gpushop.shops.time_spent import ends_alone, last_tools, machine_time, time_spent


def followed(shop, seed):
    solution = cases.chromosomes(shop, seed, 1)[0]
    schedule = shop.schedule(*solution.reshape(2, -1))
    table = Timetable(shop, schedule)
    table.link()
    return plant_oracle.follow(shop, solution), schedule, table


@given(cases.plants(), cases.seeds)
def test_each_minute_of_a_job_is_counted_once(shop, seed):
    plan, _, table = followed(shop, seed)
    spent = time_spent(table)
    for v, (job, step) in enumerate(zip(table.job, table.operation, strict=True)):
        found = Counter({name: part[v] for name, part in spent._asdict().items()})
        assert found == plant_oracle.minutes_of(plan, job, step)
    ends = plan.values(["completions"])[0]
    assert np.bincount(table.job, sum(spent)).tolist() == (ends - shop.release).tolist()


@given(cases.plants(), cases.seeds)
def test_each_minute_of_a_machine_falls_in_its_period(shop, seed):
    plan, _, table = followed(shop, seed)
    edges = np.r_[0, 3 : table.end.max() + 7 : 7]
    expected = np.zeros((3, len(shop.machine_names), len(edges) - 1), int)
    for k, period in np.ndindex(expected.shape[1:]):
        on = set(range(int(edges[period]), int(edges[period + 1]))) - plan.plant.off[k]
        rows = [row for row in plan.rows if row[2] == k]
        work = sum(len(on & set(range(*row[3:]))) for row in rows)
        expected[:, k, period] = (
            len(on),
            work,
            sum(len(on & plant_oracle.setup_minutes(plan, row)) for row in rows),
        )
    assert np.array(machine_time(table, edges)).tolist() == expected.tolist()


@given(cases.plants(), cases.seeds)
def test_no_job_ends_sooner_than_alone(shop, seed):
    plan, schedule, _ = followed(shop, seed)
    assert (ends_alone(shop, schedule) <= plan.values(["completions"])[0]).all()


def test_alone_a_job_takes_the_machine_that_ends_it_first():
    jobs = [[{0: 4, 1: 9}, {1: 2}], [{0: 3, 1: 5}]]
    shop = gpushop.FlexibleJobShop(jobs, breaks=[[(2, 13)], []], lags=[[1, 2], [0]], after=[[], [0]])
    assert ends_alone(shop, shop.schedule([0, 1, 1], [0, 0, 1])).tolist() == [12, 17]


def test_the_scarce_tool_is_named_though_both_come_back_together():
    for counts, place in ([2, 1], 1), ([1, 2], 0):
        shop = gpushop.FlexibleJobShop([[{0: 5}], [{1: 5}]], tools=counts, needs=[[[0, 1]], [[0, 1]]])
        assert last_tools(shop, shop.schedule([0, 1], [0, 1]))[1] == place
