"""A flow shop's transfer, from the flag through files to tables."""

import json

import pytest

import cases
import gpushop
from gpushop.study.definition import read_study

QUICK = "--backend", "numpy", "--generations", 1
each_transfer = pytest.mark.parametrize("transfer", cases.UNBUFFERED)


@each_transfer
def test_files_keep_the_transfer(command, transfer, tmp_path):
    shop, result = tmp_path / "shop.json", tmp_path / "result.json"
    command("generate", "flow", "--jobs", 5, "--transfer", transfer, "--output", shop)
    assert f"5 machines, {transfer}," in command("solve", shop, "--output", result, *QUICK)[2]
    assert command("check", result)[0] == 0
    for path in shop, result:
        assert gpushop.read(path).transfer == transfer
        assert json.loads(path.read_text())["format_version"] == 3  # which earlier releases refuse


def test_a_buffered_shop_is_written_as_earlier_releases_wrote_it(command):
    document = json.loads(command("generate", "ta001", "--transfer", "buffered")[1])
    assert (document["format_version"], "transfer" in document) == (1, False)


def test_the_flag_overrides_the_file(command, tmp_path):
    path = tmp_path / "a.json"
    path.write_text(
        '{"kind": "flow shop", "transfer": "no-wait", "times": [[1, 1, 5], [1, 1, 1], [1, 1, 1], [6, 1, 1]]}'
    )
    flags = [], ["--transfer", "blocking"], ["--transfer", "buffered"]
    assert [json.loads(command("evaluate", path, "--json", *flag)[1])["makespan"] for flag in flags] == [
        15,
        15,
        11,
    ]


@pytest.mark.parametrize(
    "line, message",
    [
        ("evaluate ta001 --transfer nowait", "Did you mean 'no-wait'?"),
        ("evaluate kacem4x5 --transfer no-wait", "kacem4x5 is a flexible job shop"),
        ("evaluate ta001 --transfer blocking --machines 1,2,1,1,1", "needs one machine at each stage"),
        ("generate hybrid --transfer blocking", "is a hybrid flow shop"),
        ("generate S1 --transfer blocking", "is a hybrid flow shop"),
    ],
)
def test_a_transfer_that_does_not_fit_is_refused(command, line, message):
    status, _, error = command(*line.split())
    assert status == 2 and message in error


def test_one_transfer_is_not_taken_for_another(command, tmp_path):
    results = [tmp_path / f"{transfer}.json" for transfer in cases.UNBUFFERED]
    keeping = "--checkpoint", tmp_path / "a.npz", "--resume"
    assert (
        command("solve", "ta001", "--transfer", "no-wait", "--output", results[0], *keeping, *QUICK)[0] == 0
    )
    for other in "buffered", "blocking":
        assert "another shop" in command("solve", "ta001", "--transfer", other, *keeping, *QUICK)[2]
    command("solve", "ta001", "--transfer", "blocking", "--output", results[1], *QUICK)
    assert "different shops" in command("compare", *results)[2]


def test_a_study_names_each_transfer(tmp_path):
    (tmp_path / "study.toml").write_text("""
        instances = ["ho5x4", {path = "ho5x4", transfer = "no-wait"}, {generate = "flow", transfer = "blocking"}]
        algorithms = ["nsga2"]
        seeds = 1
        evaluations = 200
    """)
    runs = read_study(tmp_path / "study.toml").runs
    assert [(run.instance, run.settings.shop.transfer) for run in runs] == [
        ("ho5x4", "buffered"),
        ("ho5x4 no-wait", "no-wait"),
        ("flow20x5-0 blocking", "blocking"),
    ]
    assert runs[0].name != runs[1].name


def test_an_export_says_when_a_blocked_job_leaves(command, tmp_path):
    shop = gpushop.FlowShop([[1, 4.5], [2, 3]], transfer="blocking")
    gpushop.solve(shop, ["makespan"], backend="numpy").save(tmp_path / "a.json")
    assert command("export", tmp_path / "a.json")[1].splitlines() == [
        "job,operation,machine,start,end,leave",
        "1,1,1,0.0,1.0,1.0",
        "1,2,2,1.0,5.5,5.5",
        "2,1,1,1.0,3.0,5.5",
        "2,2,2,5.5,8.5,8.5",
    ]
