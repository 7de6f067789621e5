import gpushop
from written import same

TEXT = "Job,Step,Machine,Time,Due,Length\nA,1,Lathe,4,9,60\nA,1,Mill,5.5,,60\nA,2,Oven,2,,60\nB\x1b[2J,1,Mill,3,7,80\n"


def test_it_shows_the_routes_the_columns_and_what_is_left(command, tmp_path):
    (tmp_path / "shop.csv").write_text(TEXT)
    status, out, notices = command(
        "show", tmp_path / "shop.csv", "--jobs", 1, "--output", tmp_path / "shop.json"
    )
    assert status == 0 and "\x1b" not in out + notices
    for part in (
        "shop: flexible job shop, 2 jobs, 3 machines, 3 operations, due dates",
        "A  Lathe (4) or Mill (5.5) > Oven (2); due 9\n  and 1 more",
        "'Machine': machines",
        "Not used\n  'Length': ",
    ):
        assert part in out
    assert "did not use 'Length'" in notices
    assert same(gpushop.read(tmp_path / "shop.json"), gpushop.read(tmp_path / "shop.csv"))


def test_it_shows_every_kind_and_spares_its_input(command, tmp_path):
    assert "1  1 (54) > 2 (79) > 3 (16) > 4 (66) > 5 (58)" in command("show", "ta001")[1]
    (tmp_path / "shop.csv").write_text("Job,Mix,Fill\nA,0,3\nB,2,4\n")
    status, out, _ = command("show", tmp_path / "shop.csv", "--machines", "2,1")
    assert status == 0 and "A  Fill (3)\n" in out and out.endswith("Nothing was left unused.\n")
    status, _, error = command("show", tmp_path / "shop.csv", "--output", tmp_path / "shop.csv")
    assert status == 2 and "would overwrite" in error
