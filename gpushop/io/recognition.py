"""Which reader a file needs: that of JSON, of statements, of tables or of the text layouts."""

import re
from collections.abc import Sequence
from pathlib import Path

from . import sheets
from .keyed.statements import has_statements
from .tables.grid import Grid
from .tables.sources import TABLE_SUFFIXES
from .text import layouts
from .text.lines import NUMBER, Line

# These name the kind of file, and leave its layout open.
KINDS = "csv", "tsv", "xlsx", "json"
FORMATS = tuple(dict.fromkeys([*layouts.NAMED, *sheets.FORMATS, *KINDS]))
_SAMPLE_LETTERS, _SAMPLE_LINES = 100_000, 6


def is_text_layout(format: str | None) -> bool:
    """And no layout of a table."""
    return format in layouts.NAMED and format not in sheets.FORMATS


def _is_table(lines: list[str]) -> bool:
    """Whether its first lines have equally many cells, under a row of titles or too many for a header."""
    first = lines[0].split() if lines else []
    if len(first) == 5 and first[0] == "5" and len(first[2]) > 6:
        return False  # Taillard's header of five numbers, over five jobs
    widths = {len(line.rstrip().split("\t" if "\t" in lines[-1] else None)) for line in lines}
    return len(lines) > 2 and len(widths) == 1 and (widths.pop() > 3 or not NUMBER.fullmatch(first[0]))


def reader_of(path: Path, text: str, format: str | None, kind: str | None) -> str:
    """json, statements, table or lines."""
    if kind in ("json", "csv", "tsv"):
        return "json" if kind == "json" else "table"
    if re.match(r"\s*(\{|\[\s*[\[{])", text) or (
        path.suffix.lower() == ".json" and not is_text_layout(format)
    ):
        return "json"
    if has_statements(text):
        return "statements"
    sample = [line for line in text[:_SAMPLE_LETTERS].splitlines() if line.strip() and line[0] != "#"]
    sample = sample[:_SAMPLE_LINES]
    if (
        len(sample) > 1
        and all(re.search("[,;]", line) for line in sample[1:])
        and re.search(r"\d", sample[-1])
    ):
        return "table"
    if is_text_layout(format):
        return "lines"
    is_named_so = path.suffix.lower() in TABLE_SUFFIXES or format in ("wide", "long")
    return "table" if is_named_so or _is_table(sample) else "lines"


def may_be_table(lines: Sequence[Line], format: str | None) -> bool:
    """Of text that no layout fits: a bare matrix, or rows with names. Two numbers on a line may be a header."""
    widths = {len(line.words) for line in lines}
    is_matrix = len(widths) == 1 and (format is not None or (min(widths) > 2 and len(lines) > 1))
    named = sum(not line.is_numeric and len(line.words) > 1 for line in lines)
    return not is_text_layout(format) and (is_matrix or 2 * named > len(lines) > 1)


def begins_with_size(grid: Grid) -> bool:
    """Whether one or two whole numbers stand above longer rows of numbers, as in a text layout."""
    first = [cell for cell in grid.rows[0] if cell]
    is_size = len(first) <= 2 and all(map(str.isdigit, first)) and grid.rows[0][: len(first)] == first
    has_longer_rows = len(grid.rows) > 1 and len(grid.column_numbers) > len(first)
    return is_size and has_longer_rows and bool(NUMBER.fullmatch(grid.rows[1][0]))
