import numpy as np
import pytest

import gpushop

TIMES = [[1, 2], [3, 4], [5, 6]]
TAILLARD = (
    "number of jobs, number of machines, seed :\r\n 3 2 7 0 0\r\nprocessing times :\r\n 1 3 5\r\n 2 4 6\r\n"
)
PAIRS = "3 2\n0 1 1 2\n0 3 1 4\n0 5 1 6\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, name="shop.txt", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return gpushop.read(tmp_path / name, **options)

    return write_and_read


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        PAIRS,
        "\ufeff# a comment\n\n" + PAIRS,
        "3 2\n1 1 2 2\n1 3 2 4\n1 5 2 6",
        "3 2\n1 3 5\n2 4 6",
        "3\n2\n1\t2\t\n3\t4\t\n5\t6\t\n",
        "Prose.\n +++\n instance a\n +++\n a 3x2 instance\n" + PAIRS + " +++ END",
    ],
)
def test_layouts_of_times(read, text):
    shop = read(text)
    assert (shop.times.tolist(), shop.due) == (TIMES, None)


def test_layouts_with_more_than_times(read):
    shop = read(PAIRS + "Reldue\n-1 9 -1 2\n4 8 -1 -1\n-1 7 -1 3\n")
    assert [x.tolist() for x in (shop.due, shop.release, shop.weights)] == [[9, 8, 7], [0, 4, 0], [2, 1, 3]]
    shop = read("3\n2\n777\n0\n9\n1 2\n1\n8\n3 4\n2\n7\n5 6\n")
    assert (shop.times.tolist(), shop.due.tolist()) == (TIMES, [9, 8, 7])
    shop = read("2\n2\n1 2\n3 4\n0 5\n6 0\n0 7\n8 0\n")
    assert (shop.setups.tolist(), shop.anticipatory) == ([[[0, 5], [6, 0]], [[0, 7], [8, 0]]], True)


def test_a_row_of_due_dates_is_told_from_one_of_machine_counts(read):
    shop = read("3\n2\n9 0 7\n1 2\n3 4\n5 6\n")
    assert (shop.times.tolist(), shop.due.tolist()) == (TIMES, [9, 0, 7])
    assert read("2\n2\n9 3\n1 2\n3 4\n").due.tolist() == [9, 3]
    assert read("2\n2\n2 3\n1 2\n3 4\n").kind == "hybrid flow shop"
    assert read("2\n2\n2 3\n1 2\n3 4\n", format="due-row").due.tolist() == [2, 3]


def test_choosing_among_instances(read):
    text = TAILLARD + TAILLARD.replace("1 3 5", "9 3 5")
    assert read(text, instance="2").times[0, 0] == read(text, instance=1).times[0, 0] == 9
    with pytest.raises(gpushop.InputError, match=r"holds 2 instances\. Choose one with --instance: 1, 2"):
        read(text)
    with pytest.raises(gpushop.InputError, match="no instance '3'"):
        read(text, instance="3")


def test_a_square_table_needs_a_format(read):
    with pytest.raises(gpushop.InputError, match="--format job-rows or --format machine-rows"):
        read("2 2\n1 2\n3 4")
    assert read("2 2\n1 2\n3 4", format="machine-rows").times.tolist() == [[1, 3], [2, 4]]


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "holds no numbers"),
        ("three two", "line 1, column 1: expected the number of jobs"),
        (PAIRS.replace("1 4", "1 x"), "line 3, column 4: 'x' is not a number"),
        (PAIRS.replace("1 4", "1 -4"), "line 3, column 4: -4 is negative"),
        (PAIRS.replace("1 4", "1"), "line 3: expected 4 numbers"),
        (PAIRS.replace("1 4", "0 4"), "line 3: a job must visit each"),
        (PAIRS.replace("3 2", "999999999 2", 1), "after 3 of 999999999 lines"),
        ("2\n2 2\n3 1\n4 5", "line 2.*line numbers"),
        (PAIRS + "0 7 1 8", "line 5: the instance is complete before this line"),
        (PAIRS + "Reldue\n-1 9 -1 1\n-1 -1 -1 1\n-1 9 -1 1", "line 7, column 2: this job has no due date"),
    ],
)
def test_faults_name_their_place(read, text, message):
    with pytest.raises(gpushop.InputError, match=f"shop.txt.*{message}"):
        read(text)


def test_built_in_instances():
    assert gpushop.read("ta001").times[0].tolist() == [54, 79, 16, 66, 58]
    assert gpushop.read("TA120").times.shape == (500, 20)
    with pytest.raises(gpushop.InputError, match="neither a file nor a built-in"):
        gpushop.read("ta121")


def test_the_generator_gives_taillards_files(data):
    for number in range(1, 121):
        shop = gpushop.read(f"ta{number:03}")
        if number % 10 in (0, 1, 5):
            published = gpushop.read(data / "taillard" / "tai{}_{}.txt".format(*shop.times.shape), shop.name)
            assert (shop.times == published.times).all()


def test_the_public_files(data):
    for pattern in "vrf/VFR[16]0_*", "due_dates/minella/*", "due_dates/liefooghe/*", "flow_setups/*.txt":
        for path in data.glob(pattern):
            shop = gpushop.read(path)
            assert (shop.due is not None) == ("due_dates" in pattern)
            assert (shop.setups is not None) == ("setups" in pattern)
    for path in data.glob("flow_tardiness/I_*"):
        shop = gpushop.read(path)
        assert f"_{len(shop.due)}_{shop.times.shape[1]}_" in path.name
    same = [
        *data.glob("dialects/ta001*"),
        data / "due_dates/liefooghe/020_05_01.txt",
        data / "flow_setups/121.txt",
    ]
    for path in same:
        assert np.array_equal(gpushop.read(path).times, gpushop.read("ta001").times)
    assert gpushop.read(data / "orlib/flowshop1.txt", "rec41").times.shape == (75, 20)
