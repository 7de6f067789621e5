"""Any bytes give a shop or an InputError, and a shop written in any layout reads back equal."""

import io
import json
import logging
import os
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import assume, given, note, settings
from hypothesis import strategies as st

import gpushop
from gpushop.io.instances import read_with_account
from gpushop.io.recognition import FORMATS
from layout_writers import LAYOUTS, flat, written
from written import csv, routes, workbook

# FUZZ=20 tries twenty times as many files, and other ones on each run.
SCALE = int(os.environ.get("FUZZ", "1"))


def examples(count):
    return settings(max_examples=count * SCALE, derandomize=SCALE == 1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    logging.disable(logging.WARNING)
    yield tmp_path_factory.mktemp("fuzz")
    logging.disable(logging.NOTSET)


def read(folder, name, content, **flags):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_with_account(folder / name, **flags)


def steps_of(shop):
    return [
        [(int(name.lstrip("M")), time) for step in route for name, time in step.items()]
        for route in routes(shop)
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
@examples(12)
@given(data=st.data())
def test_a_shop_reads_back_equal_or_the_doubt_is_told(folder, layout, data):
    suffix, format, write = LAYOUTS[layout]
    shop = data.draw(written(layout))
    # Two bare numbers a step, or two bare matrices, do not tell which are the machines if the times are as small.
    assume(layout not in ("nested", "two matrices") or max(flat(shop.times)) > shop.m)
    name, text = f"shop.{suffix}", write(shop)
    note(text)
    stated, account = read(folder, name, text, format=format)
    assert all(each.is_harmless for page in account.pages.values() for each in page.unused)
    assert steps_of(stated) == shop.steps
    assert stated.due is None or stated.due.tolist() == shop.due
    assert (stated.due is not None) == ("1037" in text)
    try:
        found, account = read(folder, name, text)
    except gpushop.InputError as error:
        assert "--format" in str(error)
        return
    assert steps_of(found) == shop.steps or any(page.guesses for page in account.pages.values())


WORDS = st.sampled_from(
    [
        *(
            "Job",
            "Step",
            "Machine",
            "Time",
            "Due",
            "Weight",
            "Release",
            "Count",
            "Route",
            "Total",
            "Qty",
            "Family",
        ),
        *(
            "from",
            "to",
            "setup",
            "Machines",
            "Times",
            "Reldue",
            "SSD",
            "M1",
            "M2",
            "Saw (h)",
            "Time per piece",
        ),
        *(
            "",
            " ",
            "-",
            "0",
            "1",
            "2",
            "3",
            "-1",
            "1.5",
            "1,5",
            "1e400",
            "nan",
            "9" * 30,
            "²",
            "٣",
            "1:30",
            "2 h",
        ),
        *(
            "#REF!",
            "=A1",
            "2026-03-02",
            "1900-13-01",
            "M1:5",
            "(1,2)",
            "M1>M2",
            "P1.2.3DT1H",
            '"',
            "\n",
            "\n\n",
        ),
        *(
            "[",
            "]",
            "{",
            "}",
            "null",
            "[]",
            "{}",
            "[[]]",
            "true",
            ":",
            ";",
            ",",
            "=",
            "|",
            "\t",
            "instance a",
        ),
    ]
)
FLAGS = st.one_of(
    st.just({}),
    st.fixed_dictionaries(
        {},
        optional={
            "format": st.sampled_from(FORMATS),
            "empty": st.sampled_from(["skip", "zero"]),
            "columns": st.dictionaries(
                st.sampled_from("123"),
                st.sampled_from(["job", "machine", "time", "due", "ignore", "step"]),
                max_size=2,
            ),
        },
    ),
    st.just({"start": "2026-03-02T06:00", "time_unit": "h"}),
)


def gives_a_shop_or_an_input_error(folder, name, content, flags):
    with suppress(gpushop.InputError):
        shop, account = read(folder, name, content, **flags)
        account.tell()
        assert len(routes(shop)) == len(shop.job_names) > 0


@pytest.mark.slow
@examples(150)
@given(
    content=st.binary(max_size=200),
    start=st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"3 2\n"]),
    suffix=st.sampled_from(["txt", "csv", "json", "xlsx"]),
)
def test_any_bytes(folder, content, start, suffix):
    gives_a_shop_or_an_input_error(folder, f"any.{suffix}", start + content, {})


@pytest.mark.slow
@examples(400)
@given(data=st.data(), layout=st.sampled_from(list(LAYOUTS)), flags=FLAGS)
def test_any_change_to_a_good_file(folder, data, layout, flags):
    suffix, _, write = LAYOUTS[layout]
    pieces = re.findall(r"\w+|\W", write(data.draw(written(layout))))
    for _ in range(data.draw(st.integers(0, 3))):
        at = data.draw(st.integers(0, len(pieces)))
        pieces[at : at + data.draw(st.sampled_from([0, 1, 1, 2, 12, 99]))] = [data.draw(WORDS)]
    gives_a_shop_or_an_input_error(folder, f"changed.{suffix}", "".join(pieces), flags)


TABLES = st.integers(1, 6).flatmap(
    lambda width: st.lists(
        st.lists(WORDS | st.integers(0, 9), min_size=width, max_size=width), min_size=1, max_size=6
    )
)


@pytest.mark.slow
@examples(250)
@given(rows=TABLES, flags=FLAGS, role=st.sampled_from([None, None, "setups", "machines"]))
def test_any_table(folder, rows, flags, role):
    text = csv(['"' + str(cell).replace('"', '""') + '"' for cell in row] for row in rows)
    if role:
        (folder / "beside.csv").write_text(text, encoding="utf-8")
        text, flags = "Job,Family,M1,M2\n1,2,3,4\n2,3,5,6\n", {role: folder / "beside.csv"}
    gives_a_shop_or_an_input_error(folder, "table.csv", text, flags)


KEYS = st.sampled_from(
    [
        "kind",
        "jobs",
        "times",
        "machines",
        "due",
        "n",
        "m",
        "name",
        "setups",
        "0",
        "operations",
        "job_names",
        "start",
        "breaks",
        "transfer",
    ]
)
VALUES = (
    st.none()
    | st.booleans()
    | st.integers(-1, 4)
    | st.floats()
    | st.sampled_from(["flow shop", "hybrid flow shop", "x", 10**400])
)
DOCUMENTS = st.recursive(
    VALUES,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=12,
)
STARTS = [
    {},
    {"times": [[1, 2], [3, 4]]},
    {"kind": "flow shop", "times": [[1, 2], [3, 4]]},
    {"jobs": [[{"0": 1}], [{"1": 2}]]},
]


@pytest.mark.slow
@examples(250)
@given(
    start=st.sampled_from(STARTS), more=st.dictionaries(KEYS, DOCUMENTS, max_size=2), is_listed=st.booleans()
)
def test_any_json(folder, start, more, is_listed):
    gives_a_shop_or_an_input_error(
        folder, "any.json", json.dumps([start | more] if is_listed else start | more), {}
    )


@pytest.mark.slow
@examples(40)
@given(
    sheets=st.dictionaries(
        st.sampled_from(["Times", "Machines", "Setups", "Due dates", "Other"]), TABLES, max_size=2
    ),
    has_times=st.booleans(),
)
def test_any_sheets(folder, sheets, has_times):
    good = {"Times": [["Job", "M1", "M2"], [1, 3, 4], [2, 5, 6]]} if has_times else {}
    gives_a_shop_or_an_input_error(
        folder, "any.xlsx", workbook(folder / "made.xlsx", **good | sheets).read_bytes(), {}
    )


@pytest.mark.slow
@examples(60)
@given(data=st.data(), is_inside=st.booleans())
def test_any_damage_to_a_workbook(folder, data, is_inside):
    def damaged(raw):
        at = data.draw(st.integers(0, len(raw) - 1))
        return (
            raw[:at]
            + data.draw(st.binary(max_size=2))
            + raw[at + data.draw(st.sampled_from([1, 2, 30, len(raw)])) :]
        )

    path = workbook(folder / "good.xlsx", Plan=[["Job", "Saw"], ["A", 1], ["B", "=1+1"]])
    content = io.BytesIO()
    with zipfile.ZipFile(path) as good, zipfile.ZipFile(content, "w") as bad:
        victim = data.draw(st.sampled_from([name for name in good.namelist() if "theme" not in name]))
        for name in good.namelist():
            bad.writestr(name, damaged(good.read(name)) if name == victim else good.read(name))
    gives_a_shop_or_an_input_error(
        folder, "bad.xlsx", content.getvalue() if is_inside else damaged(path.read_bytes()), {}
    )
