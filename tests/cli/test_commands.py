import json
import re
import subprocess
import sys

import pytest

import gpushop
import oracle
import surface

QUICK = "solve", "yang10x5", "--algorithm", "htga", "--seed", 0, "--generations"


def test_the_main_job_prints_the_papers_front(command):
    status, out, _ = command(*QUICK, 300)
    rows = [line.split() for line in out.splitlines()[2:13]]
    assert status == 0
    assert [[int(row[1]), int(row[2])] for row in rows] == oracle.YANG_FRONT


def test_save_check_and_export(command, tmp_path):
    path = tmp_path / "result.json"
    _, out, _ = command(*QUICK, 5, "--param", "population=8", "--json", "--output", path)
    document = json.loads(out)
    assert out == path.read_text()
    assert document["settings"]["params"]["population"] == 8
    assert command("check", path)[0] == 0
    rows = command("export", path, "--point", 2)[1].splitlines()
    assert (rows[0], len(rows)) == ("job,operation,machine,start,end", 51)
    assert rows[-1].endswith(f",{document['front'][1][0]}")
    assert command("export", path, "--point", 0)[0] == 2

    document["front"][0][0] -= 1
    path.write_text(json.dumps(document))
    status, out, _ = command("check", path)
    assert status == 1
    assert "Point 1: makespan is given as" in out


def test_evaluate(command):
    shop = gpushop.read("ho5x4")
    _, out, _ = command("evaluate", "ho5x4", "--order", "4,2,5,1,3", "--json")
    assert json.loads(out) == {
        "makespan": 213,
        "total_flow_time": sum(shop.schedule([3, 1, 4, 0, 2])["end"][3::4]),
    }


def test_info_explains_every_back_end(command):
    lines = command("info")[1].splitlines()[3:7]
    assert [line.split()[0] for line in lines] == ["cuda", "cupy", "cpu", "numpy"]
    assert sum("in use" in line for line in lines) == 1


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("solve nothing.txt", "neither a file"),
        ("solve ta001 --algorithm htga", "needs due dates"),
        ("solve ta001 --param size", "NAME=VALUE"),
        ("solve ta001 --time-limit 9999 --output no/such/folder.json", "Cannot write"),
        ("evaluate ho5x4 --order 1,2,3", "leaves out 2"),
        ("evaluate ho5x4 --order 0,1,2,3,4", "no job '0'"),
        ("solve ta001 --time-limit 9999 --report no/such/folder.html", "Cannot write"),
        ("solve ta001 --time-limit 9999 --checkpoint no/such/folder.npz", "Cannot write"),
        ("solve ta001 --time-limit 9999 --report a.txt", "ends in .html"),
        ("solve examples/flow_shop.csv --output examples/flow_shop.csv", "would overwrite"),
        ("check pyproject.toml", "pyproject.toml"),
    ],
)
def test_bad_input_is_one_message_and_status_2(command, arguments, message):
    status, out, err = command(*arguments.split())
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


@pytest.mark.parametrize("name", surface.commands())
def test_help_shows_no_value_behind_a_switch(command, name):
    text = command(*name.split(), "--help")[1]
    assert re.search(r"--help +Show this message", text)
    assert "bool" not in text.lower()


def test_a_process_gives_its_notice_of_compiling_once():
    """Also where a worker passes the same notice on."""
    script = (
        "import logging; from gpushop.run import loop; loop.announce_compilation(); loop.announce_compilation();"
        "logging.getLogger('gpushop').warning(loop.COMPILING)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stderr.count(b"Compiling") == 1


def test_help_loads_no_numerical_library():
    script = "import sys, gpushop.cli; print({'numpy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
