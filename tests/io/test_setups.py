import numpy as np
import pytest

import gpushop
from written import JOBS, MACHINES, TIMES, csv, named

FAMILIES = ["steel", "brass", "steel", "brass"]
WIDE = csv(
    [
        ["Job", "Family", "Saw", "Drill", "Paint"],
        *named([kind, *row] for kind, row in zip(FAMILIES, TIMES, strict=True)),
    ]
)
LONG = csv(
    [
        ["Job", "Step", "Machine", "Time", "Alloy"],
        *(
            [JOBS[j], step, f"M{k}", TIMES[j][step], FAMILIES[j]]
            for j in range(4)
            for step, k in enumerate(MACHINES[j])
        ),
    ]
)
BY_FAMILY = "from,to,setup\nsteel,brass,8\nBrass,steel,13\nsteel,steel,1\nstart,brass,2\n"


@pytest.fixture
def with_setups(read, tmp_path):
    def write_and_read(text, setups, name="shop.csv", **flags):
        (tmp_path / "setups.csv").write_text(setups)
        return read(text, name, setups=tmp_path / "setups.csv", **flags)

    return write_and_read


@pytest.mark.parametrize("setups", [BY_FAMILY, ",steel,brass\nsteel,1,8\nbrass,13,\nstart,,2\n"])
def test_a_flow_shop_gets_its_families_setups_by_job(with_setups, warned, setups):
    by_job = [[0, 8, 1, 8], [13, 2, 13, 0], [1, 8, 0, 8], [13, 0, 13, 2]]
    assert with_setups(WIDE, setups).setups.tolist() == [by_job] * 3
    assert not warned()


def test_a_job_shop_keeps_its_families(with_setups):
    shop = with_setups(LONG, BY_FAMILY, anticipatory=True)
    assert (shop.families, shop.mounted, shop.anticipatory) == ([0, 1, 0, 1], [2, 2, 2], True)
    assert shop.setups.tolist() == [[[1, 8, 0], [13, 0, 0], [0, 2, 0]]] * 3


def test_a_family_may_change_along_the_route(with_setups):
    text = (
        "Job,Step,Machine,Time,Family\nA,1,Saw,1,steel\nA,2,Oven,1,brass\nB,1,Saw,1,brass\nB,2,Oven,1,steel\n"
    )
    assert with_setups(text, BY_FAMILY).setups.tolist() == [[[0, 8], [13, 2]], [[2, 13], [8, 0]]]
    assert with_setups(text, BY_FAMILY, format="job-shop").families == [[0, 1], [1, 0]]


def test_setups_between_the_jobs_of_a_job_shop(with_setups):
    shop = with_setups(LONG, "machine,from,to,setup\nm1,Hinge,Latch,5\n,Latch,Hinge,9\n", machines="2,1,1")
    expected = np.zeros((4, 4, 4))
    expected[:2, 0, 1], expected[:, 1, 0] = 5, 9
    assert (shop.machine_names, shop.families) == (("M1 #1", "M1 #2", "M2", "M3"), None)
    assert shop.setups.tolist() == expected.tolist()


def test_a_bare_matrix_and_setups_with_units(with_setups, warned):
    assert with_setups("2 1\n3\n4\n", "0,5\n6,0\n", "a.txt").setups.tolist() == [[[0, 5], [6, 0]]]
    assert "each row for the previous job" in warned()
    assert with_setups("Job,Saw\nA,1 h\nB,2 h\n", "from,to,setup (h)\nA,B,0.5\n").setups[0, 0, 1] == 30


def test_families_that_do_not_match_are_told(with_setups, read, warned):
    assert with_setups(WIDE, "from,to,setup\nsteel,bras,8\n").setups.sum() == 0
    text = warned()
    assert "did not use the setups of 'bras'" in text and "no setup for 'brass'" in text
    read(WIDE)
    assert "'Family': no table of setups names its families" in warned()
    with pytest.raises(gpushop.InputError, match=r"row 2, column 1 \(from\): the shop has no job 'oak'"):
        with_setups(WIDE, "from,to,setup\noak,ash,8\n")


def test_a_matrix_whose_corner_says_to_first_has_the_next_job_in_its_rows(read, tmp_path):
    shops = []
    for text in "From / To,A,B\nA,0,7\nB,3,0\n", "To / From,A,B\nA,0,3\nB,7,0\n":
        (tmp_path / "setups.csv").write_text(text)
        shops.append(read("Job,Saw\nA,1\nB,2\n", setups=tmp_path / "setups.csv"))
    assert shops[0].setups.tolist() == shops[1].setups.tolist() == [[[0, 7], [3, 0]]]
