import json
import shutil
import zipfile
from pathlib import Path

import pytest

import gpushop
from gpushop.io.plant import schema
from gpushop.io.plant.meanings import MEANINGS
from gpushop.plan import template
from workbooks import JOINERY, joinery, save

QUICK = "--start", "2026-03-02T06:00", "--generations", 3, "--seed", 0


def test_the_template_plans_as_it_is_and_explains_each_column(command, tmp_path):
    path = tmp_path / "plant.xlsx"
    assert command("plan", "--template", path)[0] == 0
    status, out, err = command("plan", path, "--generations", 3)
    assert status == 0
    assert "The plan starts now" in out
    assert "Warning" not in err and "'Customer' is carried through, and does not affect the plan." in err
    with zipfile.ZipFile(path) as file:
        notes = sum(file.read(name).count(b"<comment ") for name in file.namelist())
    assert notes == sum(map(len, template.NOTES.values()))
    for kind in schema.KINDS:
        assert {column.title for column in kind.columns} == MEANINGS[kind.name].keys()
    assert command("plan", "--template", path)[0] == 2


def test_two_days_and_the_other_commands(command, tmp_path):
    week, book = tmp_path / "plans" / "week", joinery()
    status, out, _ = command("plan", JOINERY, *QUICK, "--output", week)
    assert status == 0
    assert "earliest due date first" in out
    assert sorted(path.name for path in week.iterdir()) == ["plan.xlsx", "report.html", "result.json"]
    saved = week / "result.json"
    assert gpushop.load(saved).compromise() == json.loads(saved.read_text())["compromise"]
    assert [command(name, saved)[0] for name in ("check", "export", "report")] == [0, 0, 0]

    book["Orders"][-1]["Order"], book["Orders"][3]["Order"] = "A-107", "a-104"
    book["Progress"].append({"Order": "A-106", "Step": 10})
    book["Progress"][0] |= {"Step": 30, "Machine": "", "Done": ""}
    again = "plan", save(book, tmp_path / "plant.xlsx"), *QUICK, "--start-from", week, "--freeze", "2h"
    status, out, err = command(*again, "--output", week)
    assert status == 0
    assert "Progress!A3: A-106 is no longer in Orders" in err
    assert all(
        line in out for line in ("Added: A-107.", "Finished: A-105.", "Dropped: A-106.", "Frozen until")
    )
    assert "A-107" in gpushop.load(saved).shop.job_names
    assert command("check", saved)[0] == 0


def test_a_seed_and_a_work_budget_repeat_a_replanning(command, tmp_path):
    (tmp_path / "result.json").write_text(command("plan", JOINERY, *QUICK, "--json")[1])
    book = joinery()
    book["Orders"][0]["Quantity"] = 40
    again = "plan", save(book, tmp_path / "plant"), *QUICK, "--start-from", tmp_path, "--json"
    first, second = (json.loads(command(*again, "--threads", threads)[1]) for threads in (1, 2))
    assert (first["solutions"], first["compromise"]) == (second["solutions"], second["compromise"])


def test_no_output_replaces_the_workbook(command, tmp_path):
    path = save(joinery(), tmp_path / "plan.xlsx")
    before = path.read_bytes()
    status, _, err = command("plan", path, *QUICK, "--output", tmp_path)
    assert (status, path.read_bytes()) == (2, before)
    assert "would overwrite" in err
    assert "is a file" in command("plan", JOINERY, *QUICK, "--output", path)[2]


def test_a_file_that_cannot_be_written_costs_no_part_of_the_plan(command, tmp_path, monkeypatch):
    replace, week = Path.replace, tmp_path / "week"

    def locked(path, target):
        if target == week / "plan.xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    status, out, err = command("plan", JOINERY, *QUICK, "--output", week)
    assert status == 2
    assert "Recommended" in out
    assert sorted(path.name for path in week.iterdir()) == ["report.html", "result.json"]
    assert f"saved as {next(tmp_path.glob('gpushop-plan-*/plan.xlsx'))}" in err


@pytest.mark.parametrize(
    "arguments, words",
    [
        ((), "--template plant.xlsx"),
        (("--template", "never.xlsx", "--start", "9999-12-30"), "too far from today"),
        (("nowhere.xlsx",), "no file or folder"),
        ((JOINERY / "Orders.csv",), "Routings: the sheet is missing"),
        ((JOINERY, "--freeze", "8h"), "--start-from"),
        ((JOINERY, "--start-from", JOINERY), "result.json"),
        ((JOINERY, "--start", "Monday"), "must be a date"),
        ((JOINERY, "--spread", "9"), "spread"),
        ((JOINERY, "--objectives", "speed"), "Unknown objective"),
    ],
)
def test_refusals(command, arguments, words):
    status, _, err = command("plan", *arguments)
    assert status == 2
    assert words in err


@pytest.mark.parametrize(
    "change", [{"compromise": 99}, {"steps": [["10"]]}, {"steps": 3}, {"finishes": {"A": ["10", "soon", 5]}}]
)
def test_a_damaged_plan_is_refused(tmp_path, change):
    path = Path(shutil.copy(Path(__file__).parents[1] / "samples" / "result_v4_plan.json", tmp_path))
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(gpushop.InputError, match=next(iter(change))):
        gpushop.load(path)
