"""What the values of an XLSX file do not show: error cells, formulas without a result, hidden cells, and formats.

It also refuses a file that would exhaust the reader's memory. That lays a sheet out in full, however far off a cell
lies, and gives each cell its own copy of a text that the file stores once.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse

from ...errors import InputError
from ..files import OLD_WORKBOOK
from .cells import MIDNIGHT
from .durations import unit_named
from .grid import MAX_CELLS, MAX_CHARACTERS, too_large, too_much_text

MAX_UNPACKED = 1 << 30  # bytes in a workbook
_MAX_COLUMNS = 16_384
# A file gives these formats by their numbers, and does not spell them out.
_BUILT_IN_FORMATS = {"9": "%", "10": "%", "22": MIDNIGHT}
_SHEETS_UNPARSED = 4  # a quick bound on a sheet's text will do if it leaves room for so many sheets like it
# Parsing is slow, and only a sheet with one of these needs it.
_WORTH_PARSING = re.compile(rb"""\bt=["']e["']|<(\w+:)?f[ >/]|\bhidden=["'](1|true)""")
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s>]")
_USUAL_CELL = re.compile(
    rb"""<(?:\w+:)?c r=["']([A-Z]{1,9})(\d{1,12})["'][^>]*?(/?)>"""
)  # with its address first
_OWN_TEXT = re.compile(rb"""\bt\s*=\s*["'](inlineStr|str)""")  # of a cell whose text is not shared
_Cell = tuple[int, int]  # row and column, from 0


@dataclass
class Marks:
    errors: dict[_Cell, str] = field(default_factory=dict)
    unsaved: list[_Cell] = field(default_factory=list)
    # Formulas that give 0. A library that writes formulas stores that for want of a result.
    doubtful_zeros: list[_Cell] = field(default_factory=list)
    has_results: bool = False
    # What a cell's format adds to its value: a percent sign, a unit of time, or `MIDNIGHT` for a time of day.
    shown: dict[_Cell, str] = field(default_factory=dict)
    # Numbers from 1.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    """A cell without an address follows the one before."""
    column = -1
    for cell in row:
        letters = cell.get("r", "").rstrip("0123456789").upper()
        column = _column_number(letters.encode()) - 1 if letters else column + 1
        if not 0 <= column < _MAX_COLUMNS:
            raise ValueError(f"a cell has the address {cell.get('r')}")
        yield column, cell


def _rows(sheet: bytes) -> Iterator[tuple[int, Element]]:
    """Each row with its number, and on the way each description of columns, with 0."""
    number = 0
    for _, element in iterparse(io.BytesIO(sheet)):
        if _tag(element) == "col":
            yield 0, element
        elif _tag(element) == "row":
            number = int(element.get("r", number + 1))
            if not 0 < number <= MAX_CELLS:
                raise ValueError(f"a row has the number {number}")
            yield number, element
            element.clear()


def _text_length(element: Element) -> int:
    return sum(map(len, element.itertext()))


def _shared_lengths(part: bytes) -> list[int]:
    """The length of each text that cells refer to by its number."""
    lengths = []
    for _, element in iterparse(io.BytesIO(part)):
        if _tag(element) == "si":
            lengths.append(_text_length(element))
            element.clear()
    return lengths


def _checked_characters(path: Path, sheet: bytes, shared: list[int], room: int) -> int:
    """At least as many as the sheet's cells hold. Raises if that is more than `room`, or the sheet spans too far."""
    usual, count = _USUAL_CELL.findall(sheet), len(_ANY_CELL.findall(sheet))
    width = max(map(_column_number, {letters for letters, _, is_empty in usual if not is_empty}), default=0)
    height = max((int(row) for _, row, is_empty in usual if not is_empty), default=0)
    characters = len(sheet) * bool(_OWN_TEXT.search(sheet)) + count * max(shared, default=0)
    if count > len(usual) or characters > room // _SHEETS_UNPARSED:
        characters = 0
        for number, row in _rows(sheet):
            for column, cell in (each for each in _cells(row) if len(each[1])):
                own_row = int(re.sub(r"\D", "", cell.get("r", "")) or number)
                width, height = max(width, column + 1), max(height, own_row)
                value = "".join(cell.itertext()).strip()
                is_shared = cell.get("t") == "s" and value.isdecimal() and int(value) < len(shared)
                characters += shared[int(value)] if is_shared else _text_length(cell)
            if characters > room:
                raise too_much_text(str(path))
    if width * height > MAX_CELLS:
        raise too_large(str(path))
    return characters


def _mark_cell(marks: Marks, place: _Cell, cell: Element, is_computed: bool) -> None:
    parts = {_tag(part): part.text for part in cell}
    if cell.get("t") == "e":
        marks.errors[place] = parts.get("v") or "#N/A"
    elif "f" not in parts or "is" in parts:
        return
    elif parts.get("v") == "0" and not is_computed:
        marks.doubtful_zeros.append(place)
    elif parts.get("v") or cell.get("t") == "str":  # which may be a result of no letters
        marks.has_results = True
    else:
        marks.unsaved.append(place)


def _shown_by(code: str) -> str | None:
    """Return what a number format shows that the value does not tell: a date's time, a percent sign or a unit."""
    literals = r'"[^"]*"|\\.'
    bare = re.sub(rf"{literals}|\[[^\]]*\]", "", code).lower()
    if "h" in bare and "d" in bare:
        return MIDNIGHT
    text = re.sub(r'["\\ ]', "", "".join(re.findall(literals, code.partition(";")[0])))
    return "%" if "%" in bare else text if "0" in bare and unit_named(text) else None


def _telling_styles(part: bytes) -> dict[str, str]:
    """Return what each style shows beyond its value, by the style's number."""
    styles, formats = fromstring(part), dict[str, str | None](_BUILT_IN_FORMATS)
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[each.get("numFmtId", "")] = _shown_by(each.get("formatCode", ""))
    shown = (formats.get(style.get("numFmtId", "")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): text for number, text in enumerate(shown) if text}


def _marks(sheet: bytes, is_computed: bool, styles: dict[str, str]) -> Marks:
    marks, has_styles = Marks(), any(f's="{style}"'.encode() in sheet for style in styles)
    if not has_styles and not _WORTH_PARSING.search(sheet):
        return marks
    for number, element in _rows(sheet):
        if _is_set(element, "hidden") and number:
            marks.hidden_rows.add(number)
        elif _is_set(element, "hidden"):
            last = min(int(element.attrib["max"]), _MAX_COLUMNS)
            marks.hidden_columns.update(range(max(int(element.attrib["min"]), 1), last + 1))
        for column, cell in _cells(element):
            _mark_cell(marks, (number - 1, column), cell, is_computed)
            if cell.get("s") in styles and len(cell):
                marks.shown[number - 1, column] = styles[cell.attrib["s"]]
    return marks


def _sheet_files(archive: zipfile.ZipFile, book: Element) -> dict[str, str]:
    links = {
        link.get("Id"): link.get("Target", "")
        for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    files = {}
    for sheet in (element for element in book.iter() if _tag(element) == "sheet"):
        link = next((value for name, value in sheet.attrib.items() if name.endswith("}id")), None)
        files[sheet.attrib["name"]] = posixpath.normpath(posixpath.join("/xl", links[link])).lstrip("/")
    return files


def read_marks(path: Path) -> dict[str, Marks]:
    """By the sheets' names; none for other formats. Every part is checked against its checksum."""
    with path.open("rb") as file:
        if file.read(len(OLD_WORKBOOK)) == OLD_WORKBOOK:
            return {}
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"{path} unpacks to more than {MAX_UNPACKED >> 20:,} MB, which is the limit.")
        if broken := archive.testzip():
            raise zipfile.BadZipFile(f"{broken} fails its checksum")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        book = fromstring(archive.read("xl/workbook.xml"))
        is_computed = not any(_is_set(element, "fullCalcOnLoad") for element in book.iter())
        found, stored = {}, {name.lower(): name for name in archive.namelist()}
        texts = [member for name, member in stored.items() if name.endswith("sharedstrings.xml")]
        shared, room = _shared_lengths(archive.read(texts[0])) if texts else [], MAX_CHARACTERS
        styles = _telling_styles(archive.read(stored["xl/styles.xml"])) if "xl/styles.xml" in stored else {}
        for name, member in _sheet_files(archive, book).items():
            sheet = archive.read(stored[member.lower()])
            room -= _checked_characters(path, sheet, shared, room)
            found[name] = _marks(sheet, is_computed, styles)
    if not any(marks.has_results for marks in found.values()):
        for marks in found.values():
            marks.unsaved, marks.doubtful_zeros = marks.unsaved + marks.doubtful_zeros, []
    return found
