import numpy as np
import pytest
from hypothesis import given

import cases
import cpsat
import gpushop
import oracle
from gpushop.run.audit import audit
from gpushop.shops.feasibility import measure
from gpushop.shops.interface import lower_bound

MK = "2 3 1.5\n2  2 1 5 3 4  1 2 6\n1  1 3 7\n"
JOBS = [[{0: 5, 2: 4}, {1: 6}], [{2: 7}]]


@given(shop=cases.flexible_shops(), seed=cases.seeds)
def test_schedules_are_feasible_and_have_the_oracles_values(shop, seed):
    solution = cases.chromosomes(shop, seed, 1)[0]
    schedule = shop.schedule(*solution.reshape(2, -1))
    assert gpushop.violations(shop, schedule) == []
    assert measure(shop, schedule, cases.FLEXIBLE_OBJECTIVES).tolist() == oracle.values(
        shop, solution, cases.FLEXIBLE_OBJECTIVES
    )
    assert lower_bound(shop) <= schedule["end"].max()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_small_shops_reach_the_optimum(seed, tmp_path):
    shop = cases.flexible_shop(seed, 5, 3, 20, release=seed % 2)
    gpushop.solve(shop, ["makespan"], generations=60, seed=0).save(tmp_path / "a.json")
    result = gpushop.load(tmp_path / "a.json")
    assert audit(result) == []
    assert result.lower_bound <= cpsat.optimum(shop, shop.jobs) == result.front.item()


@pytest.mark.parametrize(
    "jobs, message",
    [
        ([], "list of operations"),
        ([[]], r"jobs\[0\] must be a list of at least one"),
        ([[{0: 1}, {}]], r"jobs\[0\]\[1\] must map"),
        ([[{-1: 1}]], "machine -1"),
        ([[{0: -1}]], r"jobs\[0\]\[0\]\[0\] is -1"),
        ([[{0: 1}] * 1000] * 1001, "1,001,000 operations, and the limit is 1,000,000"),
    ],
)
def test_bad_data_is_named(jobs, message):
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.FlexibleJobShop(jobs)


@pytest.mark.parametrize("text", [MK, MK.replace(" 1.5", ""), "2\t3\r\n2 2 0 5 2 4 1 1 6\r\n1 1 2 7\r\n"])
def test_dialects(tmp_path, text):
    (tmp_path / "a.fjs").write_text(text)
    assert gpushop.read(tmp_path / "a.fjs").jobs == JOBS


@pytest.mark.parametrize(
    "text, message",
    [
        (MK.replace("3 7", "4 7"), "line 3: there is no machine 4"),
        (MK.replace("2 6", "2"), "line 2.*exactly one time"),
    ],
)
def test_faults_name_their_place(tmp_path, text, message):
    (tmp_path / "a.fjs").write_text(text)
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.read(tmp_path / "a.fjs")


def test_pairs_with_different_routes_are_a_job_shop(tmp_path):
    (tmp_path / "a").write_text("2 2\n0 1 1 2\n1 3 0 4\n")
    assert gpushop.read(tmp_path / "a").jobs == [[{0: 1}, {1: 2}], [{1: 3}, {0: 4}]]


@pytest.mark.parametrize("text", ["2 3\n0 1 2 2 0 5\n1 3\n", "2 3\n0 1 2 2 0 5 -1 -1\n1 3 -1 -1\n"])
def test_routes_may_differ_in_length(tmp_path, text):
    (tmp_path / "a").write_text(text)
    assert gpushop.read(tmp_path / "a").jobs == [[{0: 1}, {2: 2}, {0: 5}], [{1: 3}]]


def test_setups_over_operations_may_follow(tmp_path):
    setups = np.arange(27).reshape(3, 3, 3)
    (tmp_path / "a.fjs").write_text(MK + "\n".join(" ".join(map(str, row)) for row in setups.reshape(9, 3)))
    shop = gpushop.read(tmp_path / "a.fjs")
    assert (shop.jobs, shop.families, shop.anticipatory) == (JOBS, [[0, 1], [2]], True)
    assert (shop.setups == setups).all()


def test_parallel_machines_with_setups(tmp_path):
    text = "2 2 1\n2\n0 5 1 6\n0 7 1 8\nSSD\nM0\n0 1\n2 0\nM1\n0 3\n4 0\n"
    (tmp_path / "a").write_text(text)
    shop = gpushop.read(tmp_path / "a")
    assert shop.jobs == [[{0: 5, 1: 6}], [{0: 7, 1: 8}]]
    assert shop.schedule([1, 1], [1, 0])["end"].tolist() == [8, 8 + 4 + 6]
    (tmp_path / "a").write_text(text.replace("M1", "M2"))
    with pytest.raises(gpushop.InputError, match=r"line 9.*expected the title M1"):
        gpushop.read(tmp_path / "a")


def test_the_public_files_with_setups_or_long_routes(data):
    for path in [*data.glob("fjsp_setups/*.fjs"), *data.glob("parallel_setups/*.txt")]:
        assert gpushop.read(path).setups is not None
    for path in [*data.glob("jobshop/dct-*"), data / "jobshop/bel03.txt"]:
        assert len(set(map(len, gpushop.read(path).jobs))) > 1
    assert gpushop.read(data / "plants/plant_20_1.json").breaks


def test_the_public_files(data):
    for path in [*data.glob("fjsp/**/*.txt"), data / "jobshop/ft06", data / "jobshop/la01"]:
        assert gpushop.read(path).kind == "flexible job shop"
    mk01 = gpushop.read(data / "fjsp/Brandimarte1993/mk01.txt")
    assert [gpushop.read(path).jobs for path in data.glob("dialects/mk01*")] == [mk01.jobs] * 3
    assert (
        gpushop.read(data / "jobshop/instance_data_orlib.txt", "ft06").jobs
        == gpushop.read(data / "jobshop/ft06").jobs
    )
    for name, file in ("kacem4x5", "kacem1.txt"), ("kacem15x10", "kacem4.txt"):
        assert np.array_equal(
            gpushop.read(name).times, gpushop.read(data / "fjsp/KacemHammadiBorne2002" / file).times
        )
