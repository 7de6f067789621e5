"""A small file that stands for a huge workbook gets a refusal. The reader would abort the process instead."""

import re
import subprocess
import sys
import zipfile

import pytest

from written import rewritten, workbook

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="limits a process's memory")
LONG = "x" * 32_000
MEMORY = 4 << 30


def refusal(path):
    """What `gpushop show` says of it, in a process whose memory is limited."""
    limited = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY}))"
    line = [sys.executable, "-c", f"{limited}; from gpushop.cli import main; main()", "show", path]
    run = subprocess.run(line, capture_output=True, text=True)
    assert run.returncode == 2, run.stderr[-500:]
    return run.stderr


def with_rows(path, rows):
    """The workbook with these rows of XML in each sheet."""
    return rewritten(
        path, lambda part: re.sub(rb"(?s)(?<=<sheetData>).*(?=</sheetData>)", rows.encode(), part)
    )


def open_document(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = (
            f'<office:spreadsheet><table:table table:name="Plan">{rows}</table:table></office:spreadsheet>'
        )
        content = (
            f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>"
        )
        archive.writestr("content.xml", content)
    return path


def open_row(texts, repeats=1, copies=1):
    cell = (
        '<table:table-cell table:number-columns-repeated="{}" office:value-type="string"><text:p>{}</text:p>'
    )
    cells = "".join(cell.format(copies, text) + "</table:table-cell>" for text in texts)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


@pytest.mark.parametrize("sheets, rows", [(1, 200_000), pytest.param(40, 5000, marks=pytest.mark.slow)])
def test_one_long_text_in_many_cells(tmp_path, sheets, rows):
    path = workbook(tmp_path / "a.xlsx", **{f"Sheet {number}": [[LONG]] for number in range(sheets)})
    cells = "".join(f'<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, rows + 1))
    assert re.search(r"a\.xlsx hold more than 268,435,456 characters", refusal(with_rows(path, cells)))


@pytest.mark.slow
def test_one_long_text_merged_down_many_rows(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx", lambda book: book.worksheets()[0].write(199_999, 1, 1), Plan=[[f"{LONG} "]]
    )
    merged = b'</sheetData><mergeCells><mergeCell ref="A1:A200000"/></mergeCells>'
    assert "characters" in refusal(rewritten(path, lambda part: part.replace(b"</sheetData>", merged)))


@pytest.mark.parametrize(
    "far",
    ['<c r="XFD1000000"><v>1</v></c>', '<c\ts="0" r="xfd1000000"><v>1</v></c>', "<c><v>1</v></c>" * 16_000],
    ids=["usual", "odd address", "no address"],
)
@pytest.mark.slow
def test_a_far_cell(tmp_path, far):
    rows = f'<row r="1"><c r="A1"><v>1</v></c></row><row r="1000000">{far}</row>'
    assert "more than 20,000,000 cells" in refusal(with_rows(workbook(tmp_path / "a.xlsx", Plan=[[1]]), rows))


@pytest.mark.parametrize(
    "row", [open_row([LONG], 200_000), open_row(["x"], 5000, 16_000)], ids=["text", "cells"]
)
@pytest.mark.slow
def test_repeated_cells_in_another_format(tmp_path, row):
    assert "a.ods is too large" in refusal(open_document(tmp_path / "a.ods", row))


def test_a_long_text_in_few_cells_and_another_format_are_read(tmp_path, command):
    rows = [["Job", "Saw", "Notes"], *([f"J{job}", 1, "ok" if job else LONG] for job in range(3000))]
    status, out, _ = command("show", workbook(tmp_path / "a.xlsx", Plan=rows))
    assert status == 0 and "3000 jobs" in out.replace(",", "")
    status, out, _ = command(
        "show", open_document(tmp_path / "a.ods", open_row(["Job", "Saw"]) + open_row("A7"))
    )
    assert status == 0 and "1 job" in out
