"""The grids of a CSV file, a folder of them, a workbook or a data frame."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..account import Account
from ..files import is_workbook, read_text
from ..options import ReadOptions
from .cells import cell_text
from .grid import MAX_CELLS, Grid, make_grid, too_large
from .workbook import read_workbook

TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
PROSE_SHEETS = "note", "readme", "about", "help", "info", "legend"  # which nobody expects to be read
_COMMENT = re.compile(r"(?m)^(#[ \t]+(?!of\b)[^\n,;\t]+[^\n]*|```\w*[ \t]*)$")
# Nobody expects these files of a folder to be read as sheets.
_NO_TABLES = ".toml", ".md", ".pdf", ".png", ".html"
_SAMPLE_LINES = 60
_NO_DELIMITER = "\x1f"


def _delimiter(lines: list[str]) -> str:
    """One that most lines have. A semicolon or tab wins over commas, which may be decimal ones.

    A mark that the first line lacks may stand inside the cells, so one that every line has goes first.
    """
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines if line.strip()]
    if all(re.fullmatch(r"([^,;\t()]*\([^()]*\))+\s*", line) for line in bare):
        return " " if any(line.lstrip()[0] != "(" for line in bare) else _NO_DELIMITER  # as (0, 3) (1, 2)
    having = {
        mark: [mark in (line.strip() if mark == "\t" and "," in line else line) for line in bare]
        for mark in "\t;|,"
    }
    common = [mark for mark, found in having.items() if 2 * sum(found) > len(bare)]
    if common and not having[common[0]][0]:
        even = [mark for mark in common if len({line.count(mark) for line in bare}) == 1]
        common = even + common
    if common:
        return common[0]
    return " " if all(len(line.split()) > 1 for line in bare) else ","


def from_text(source: str, text: str, account: Account, sheet: str = "") -> Grid:
    text = re.sub(r"\r\n?", "\n", text)
    declared = re.match(r'\s*"?sep=([^\n"])"?.*', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    comments = [comment for comment in _COMMENT.findall(text) if comment.startswith("#")]
    text = _COMMENT.sub("", text)
    mark = (
        declared[1] if declared else _delimiter(text.lstrip("\n").split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    )
    if text.count(mark) + text.count("\n") > MAX_CELLS:
        raise too_large(source)
    if '="' in text:  # exports write ="007" to keep a spreadsheet from dropping the zeros
        text = re.sub(rf'(?m)(?:^|(?<={re.escape(mark)}))=(?="[^"\n]*"(?:$|{re.escape(mark)}))', "", text)
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
    try:
        grid = make_grid(source, sheet, ((reader.line_num, row) for row in reader), mark)
    except csv.Error as error:
        raise InputError(
            f"{source}, row {reader.line_num}: {error}. Is a quotation mark left open?"
        ) from None
    if grid is None:
        raise InputError(f"{source} is empty.")
    for comment in comments:
        is_like_a_row = comment.count(mark) >= len(grid.rows[0]) - 1 > 0 and mark != " "
        account.page(grid.name).leave(repr(comment[:40]), "# starts a comment", is_harmless=not is_like_a_row)
    account.watch(grid.ledger)
    return grid


def from_rows(source: str, rows: Iterable[Iterable[Any]], account: Account, sheet: str = "") -> Grid:
    grid = make_grid(source, sheet, enumerate(([*map(cell_text, row)] for row in rows), 1), None)
    if grid is None:
        raise InputError(f"{source} is empty.")
    account.watch(grid.ledger)
    return grid


def _from_frame(frame: Any, account: Account) -> Grid:
    """An index that only counts the rows is left out. Rows are numbered as in the frame's CSV file."""
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    labelled = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    titles = [f"machine {title + 1}" if isinstance(title, int) else str(title) for title in frame.columns]
    header = [str(frame.index.name or "job")] * labelled + titles
    return from_rows("The data frame", [header, *frame.itertuples(index=labelled, name=None)], account)


def _from_folder(folder: Path, options: ReadOptions) -> list[Grid]:
    """Each CSV file is a sheet of its name."""
    files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    tables = [path for path in files if path.suffix.lower() in TABLE_SUFFIXES]
    for path in files:
        if path not in tables:
            is_harmless = path.suffix.lower() in _NO_TABLES
            options.account.page(str(folder)).leave(
                path.name, "only CSV files count as sheets", is_harmless=is_harmless
            )
    texts = {path.stem: read_text(path, options.encoding, options.account) for path in tables}
    grids = [
        from_text(str(folder), text, options.account, sheet)
        for sheet, text in texts.items()
        if text.strip(" \t\r\n,;")
    ]
    if not grids:
        raise InputError(f"{folder} is a folder without CSV files that hold anything.")
    return grids


def load_grids(source: Any, options: ReadOptions) -> list[Grid]:
    """All sheets that hold anything, the hidden ones too. The account watches each of them."""
    if hasattr(source, "itertuples"):
        return [_from_frame(source, options.account)]
    if Path(source).is_dir():
        return _from_folder(Path(source), options)
    if not is_workbook(source):
        return [from_text(str(source), read_text(source, options.encoding, options.account), options.account)]
    grids = read_workbook(Path(source))
    for grid in grids:
        options.account.watch(grid.ledger)
    return grids


def leave_sheet(grid: Grid, account: Account, why: str, *, is_harmless: bool = False) -> None:
    grid.claim(range(len(grid.rows)))
    what = f"the {'table' if grid.title else 'sheet'} {grid.label!r}"
    account.page(grid.source).leave(what, why, is_harmless=is_harmless)


def visible(grids: list[Grid], account: Account) -> list[Grid]:
    """The hidden sheets are reported as unused."""
    for grid in grids:
        if grid.is_hidden:
            leave_sheet(grid, account, "it is hidden")
    if all(grid.is_hidden for grid in grids):
        raise InputError(f"{grids[0].source} has only hidden sheets. Name one with --instance.")
    return [grid for grid in grids if not grid.is_hidden]
