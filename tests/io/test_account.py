"""Whatever holds a value is used or reported, and no guess is silent."""

import json
import shlex

import numpy as np
import pytest

import gpushop
from gpushop.io.account import Account
from gpushop.io.tables.sources import from_text
from written import DUE, JOBS, MACHINES, TIMES, csv, job_shop, named, routes

WIDE = [["Job", "Saw", "Drill", "Paint"], *named(TIMES)]


def with_column(title, values, at=1):
    return csv([*row[:at], cell, *row[at:]] for row, cell in zip(WIDE, [title, *values], strict=True))


def test_cells_that_a_reader_forgets_are_reported(warned):
    account = Account()
    grid = from_text("shop.csv", "a,b\n\n1,2\n3,\n", account)
    grid.transposed().claim([0])
    account.tell()
    assert warned() == "shop.csv: did not use the cells B1 ('b'), B3 ('2'): they lie outside the table."


def test_a_plain_file_gives_no_warning(read, warned):
    read(csv(WIDE))
    read(with_column("Notes", ["rush", "", "", ""]), columns={"Notes": "ignore"})
    assert not warned()


@pytest.mark.parametrize(
    "title",
    [
        *(
            "Length",
            "Sheet width",
            "Thickness (mm)",
            "Weight [kg]",
            "Breite",
            "Lot size",
            "Unit price",
            "Scrap %",
        ),
        *(
            "Order no.",
            "Customer number",
            "Drawing no",
            "Saw no",
            "Year",
            "Family",
            "Start",
            "Qty",
            "Saw #",
            "Press force",
            "No of holes",
            "Entry date",
        ),
    ],
)
def test_numbers_that_are_no_times_are_left_out_and_named(read, warned, title):
    shop = read(with_column(title, [30, 12, 25, 18], at=2))
    assert (shop.times.tolist(), shop.job_names, shop.weights.sum()) == (TIMES, tuple(JOBS), 4)
    assert f"did not use {title!r}" in warned()


@pytest.mark.parametrize("title", ["Cut to length", "Weighing", "Press", "Date coder", "Finish", "3D"])
def test_machines_whose_names_sound_like_measures_stay(read, title):
    assert read(with_column(title, [30, 12, 25, 18])).machine_names[0] == title


def test_an_unknown_column_is_a_machine_only_with_a_warning(read, warned):
    assert read(with_column("Pituus", [30, 12, 25, 18])).times.shape == (4, 4)
    assert "took 'Pituus' for a machine only because it holds numbers" in warned()
    read(with_column("Pituus", [30, 12, 25, 18]), format="wide")
    assert not warned()
    for text in (
        with_column("Tilaus", [450123, 450177, 450190, 450201]),
        with_column("Pituus", [600, 1250, 700, 980]).replace("Saw,Drill,Paint", "M1,M2,M3"),
    ):
        assert read(text).times.tolist() == TIMES
        assert "unlike the machines'" in warned()
    assert read(with_column("Sequence", [2, 1, 4, 3])).times.tolist() == TIMES
    assert "did not use 'Sequence'" in warned()


@pytest.mark.parametrize(
    "title", ["Welds", "Turnover", "Border", "Transport time", "Machine", "X", "Press tonnage"]
)
def test_a_title_that_only_hints_at_a_machine_is_a_guess(read, warned, title):
    read(with_column(title, [30, 12, 25, 18]))
    assert f"took {title!r} for a machine" in warned()


def test_letters_and_rows_that_are_no_machines_or_jobs(read, warned):
    shop = read("job,p,d,w\n1,6,30,2\n2,7,20,1\n")
    assert (shop.times.tolist(), shop.due.tolist(), shop.weights.tolist()) == ([[6], [7]], [30, 20], [2, 1])
    assert read("Job,L,W,H,Saw\nA,600,300,20,4\nSpeed,,,,2\n").times.tolist() == [[4]]
    assert "did not use row 3 ('Speed')" in warned()
    read("Job,Length,Weight,Due,Saw\nA,600,12.5,46085,4\n")
    text = warned()
    assert "If it is a mass or a width" in text and "dates that lost their format" in text


def test_a_bare_matrix_names_its_other_reading(read, warned):
    assert (
        read(csv(TIMES)).times.tolist() == read(csv(TIMES).replace(",", " "), "a.txt").times.tolist() == TIMES
    )
    assert warned().count("--format machine-rows") == 2
    assert read(csv(TIMES), format="machine-rows").times.T.tolist() == TIMES
    assert read("1 2\n3 4\n5 6\n", "a.txt", format="job-rows").times.shape == (3, 2)
    assert not warned()
    assert read(csv(zip(["", "Saw", "Drill", "Paint"], *named(TIMES), strict=True))).times.tolist() == TIMES
    assert "took each row for a machine" in warned()


def test_rows_without_steps_are_a_route_or_alternatives_and_say_which(read, warned):
    text = "Job,Machine,Time\nA,Press 1,12\nA,Press 2,15\nB,Press 2,9\n"
    alternatives = [[{"Press 1": 12, "Press 2": 15}], [{"Press 2": 9}]]
    assert routes(read(text)) == alternatives
    assert "alternative machines" in warned()
    assert routes(read(text, format="long"))[0] == [{"Press 1": 12}, {"Press 2": 15}]
    assert not warned()
    assert routes(read(text.replace("Press 1", "Saw")))[0] == [{"Saw": 12}, {"Press 2": 15}]
    assert "If they are alternatives, pass --format parallel" in warned()
    assert routes(read(text.replace("Press 1", "Saw"), format="parallel"))[0] == [{"Saw": 12, "Press 2": 15}]


def test_spellings_of_one_name_are_folded_and_told(read, warned):
    shop = read("Job,Step,Machine,Time\nA,Turn,L1,4\nA,turn,L2,5\na,Mill,M,2\nB,01,L1,5\n,1.0,l2,6\n,2,M,7\n")
    assert routes(shop) == [[{"L1": 4, "L2": 5}, {"M": 2}], [{"L1": 5, "L2": 6}, {"M": 7}]]
    text = warned()
    for part in "step 'turn' for 'Turn'", "job 'a' for 'A'", "machine 'l2' for 'L2'", "more of the job above":
        assert part in text
    assert read("Job,Step,Machine,Time\nA,1,L,4\na,1,L,5\n").job_names == ("A", "a")
    assert "different jobs" in warned()


def test_a_cell_may_list_alternative_machines(read, warned):
    text = "Job,Step,Machine,Time\nA,1,Lathe A/Lathe B,4\nA,2,Hall 1/Mill,2\n"
    assert routes(read(text)) == [[{"Lathe A": 4, "Lathe B": 4}, {"Hall 1/Mill": 2}]]
    assert "list of alternative machines" in warned()


def test_summaries_are_told_from_jobs_by_their_numbers(read, warned):
    sums, means = np.sum(TIMES, axis=0).tolist(), np.mean(TIMES, axis=0).round(1).tolist()
    assert read(csv([*WIDE, ["Total", *sums], ["Average", *means]])).job_names == tuple(JOBS)
    assert not warned()
    assert read(csv([*WIDE, ["", *sums]])).job_names == tuple(JOBS)
    assert "it sums up the other rows" in warned()
    assert read(csv([WIDE[0], ["total", 3, 4, 5], *WIDE[1:]])).job_names == ("total", *JOBS)
    assert "took 'total' for a job" in warned()


def test_rows_around_the_table_are_reported(read, warned):
    assert read("Week,12,,\n# Bolt 1,4,5,6\n" + csv(WIDE[:3] + WIDE[:1] + WIDE[3:])).times.tolist() == TIMES
    text = warned()
    assert "row 1 ('Week')" in text and "# Bolt 1" in text


@pytest.mark.parametrize(
    "titles", [["Työ", "Kone", "Vaihe", "Kesto"], ["AUFNR", "ARBPL", "VORNR", "VGW 02"], []]
)
def test_unknown_titles_get_the_flags_that_settle_them(read, titles):
    rows = [
        [job + 1, k, 10 * step + 10, TIMES[job][step]]
        for job in range(4)
        for step, k in enumerate(MACHINES[job])
    ]
    text = csv([titles, *rows])
    with pytest.raises(gpushop.InputError, match="The columns are: ") as refusal:
        read(text)
    assert all(repr(title) in str(refusal.value) for title in titles)
    flags = shlex.split(str(refusal.value).rpartition("so: ")[2])[1::2]
    assert routes(read(text, columns=dict(flag.split("=") for flag in flags))) == job_shop()


@pytest.mark.parametrize(
    "titles",
    [
        "Auftrag,Vorgang,Arbeitsplatz,Dauer,Liefertermin",
        "Parça,Adım,Tezgah,Dakika,Teslim tarihi",  # noqa: RUF001
        "Commande,Étape,Poste,Durée,Date de livraison",
        "OrderKey*,OperationSeq,WorkCenterID,PlannedRunTime,NeededBy",
        "Job,Step,Machine,Total time,Requested delivery date",
    ],
)
def test_titles_of_other_languages_and_exports(read, titles):
    rows = [
        [JOBS[j], step, k, TIMES[j][step], DUE[j]] for j in range(4) for step, k in enumerate(MACHINES[j])
    ]
    shop = read(titles + "\n" + csv(rows))
    assert (routes(shop), shop.due.tolist()) == (job_shop(), DUE)


@pytest.mark.parametrize(
    "encoding, names",
    [
        ("cp1252", "Säge Søren Ramón"),
        ("cp1250", "Cięcie Łączenie Piła"),
        ("cp1250", "Řezání Hřídel Svařování"),
        ("cp1254", "Çekme Taşlama Kapı"),  # noqa: RUF001
        ("cp850", "Sägen Prüfen Größe"),
        ("cp1251", "Резка Сварка Окраска"),
        ("cp1253", "Κοπή Βαφή Τόρνος"),
        ("cp932", "切断 溶接 プレス"),
        ("gbk", "切割 喷漆 装配"),
        ("cp949", "절단 용접 도장"),
    ],
)
def test_a_code_page_is_found_and_told(read, warned, encoding, names):
    text = csv([["Job", *names.split()], *named(TIMES)]).encode(encoding)
    assert read(text).machine_names == tuple(names.split())
    assert f"a guess: {encoding}, which reads" in warned()
    read(text, encoding=encoding)
    assert "encoding" not in warned()


# The folder also holds files in layouts that no reader knows yet.
NOT_READ_YET = {
    *("bare_pairs_revisits.csv", "erp_wrong_advice.csv", "fixed_setup_array.json", "jobs_as_keys.json"),
    *("lots_by_recipe.xlsx", "nested_objects.json", "numeric_ids_long.xlsx", "option_lists.dzn"),
    *(
        "printed_table.txt",
        "repeated_pair_titles.xlsx",
        "row_per_component.csv",
        "setup_keys_as_machines.json",
    ),
    *("time_before_machine.xlsx", "tuple_sets.dat", "unlike_stage_machines.json", "workings_beside.xlsx"),
}


def test_the_awkward_files(data, command, monkeypatch):
    monkeypatch.chdir(data / "awkward")
    for name, expected in json.loads((data / "awkward/expected.json").read_text()).items():
        if name in NOT_READ_YET:
            continue
        status, out, notices = command("show", name, "--json", *expected.get("flags", []))
        if "reads_as" not in expected:
            assert status == 2 and expected["error_names"] in notices.replace(name, "")
            continue
        shop = json.loads(out)
        steps = [list(step.values()) for route in shop.get("jobs", []) for step in route] or shop["times"]
        found = shop | {
            "jobs": len(shop["job_names"]),
            "sum": round(sum(map(sum, steps)), 3),
            "operations": len(steps),
        }
        assert {key: found[key] for key in expected["reads_as"]} == expected["reads_as"], name
        assert expected.get("warning_names", "") in notices.replace(name, "")


def test_steps_that_leave_their_order_open_are_told(read, warned):
    header = "Job,Step,Machine,Time\n"
    assert len(routes(read(header + "A,Turn,L1,4\nA,Mill,M,2\nA,Turn,L2,5\n"))[0]) == 2
    assert "for alternatives, though others lie between" in warned()
    assert routes(read(header + "A,2,L,4\nA,about 1,M,2\n")) == [[{"L": 4}, {"M": 2}]]
    assert "are not all numbers, so they go as they are listed" in warned()
    assert routes(read(header + "A,2,L,4\nA,\uff11,M,2\n")) == [[{"M": 2}, {"L": 4}]]
    with pytest.raises(gpushop.InputError, match="the step has no name, only 'n/a'"):
        read(header + "A,n/a,L,4\n")
    with pytest.raises(gpushop.InputError, match="has no machine column"):
        read("Job,Step,Time\nA,1,4\nA,1,5\n")


@pytest.mark.parametrize(
    "text",
    [
        ",1,2\n1,3,4\n2,5,6\n",
        "Job,Machine 1,Drying time\n1,3,4\n2,5,6\n",
        "Machine,J1,J2\n1,3,5\n2,4,6\n",
        "Colour,,Stage 1,Stage 2\nred,A-1,3,4\nred,A-2,5,6\n",
        "Customer name,Order,Saw operator,Saw time,Oven operator,Oven time\nAcme,A,Ann,3,Bo,4\nBolt,B,Bo,5,Ann,6\n",
    ],
)
def test_plain_tables_that_resemble_other_layouts(read, text):
    shop = read(text)
    assert shop.times.tolist() == [[3, 4], [5, 6]]
    assert shop.job_names[1] in ("2", "J2", "A-2", "B")
