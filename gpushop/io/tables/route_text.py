"""The ways in which people write a route into one cell: M2[14] -> M1[6], Saw:5; Mill:3, or (2, 14) (1, 6)."""

import re
from typing import NamedTuple

from .cells import is_blank

_NAME = r"(?P<machine>[^\W_][\w .#+-]{0,40}?)"
_WORD = r"(?P<machine>[^\W_]\w{0,40})"
_UNIT = r"(?: ?(?:min|mins|h|hrs|s|sec|d)\b)?"
_TIME = rf"(?P<time>\d+(?:\.\d+)?{_UNIT})"
_ANY_TIME = rf"(?P<time>\d+(?:[.,]\d+|:\d\d)*{_UNIT})"
_END = r"(?=\s*(?:[-,;|/>\n]|$))"
# The first that covers a cell is taken. In the last two, a number may as well be a part of a name.
_FORMS = [
    re.compile(pattern)
    for pattern in (
        rf"[(\[<{{]\s*{_NAME}\s*[,;:/ ]\s*{_TIME}\s*[)\]>}}]",
        rf"{_NAME}\s*[(\[{{]\s*{_ANY_TIME}\s*[)\]}}]",
        rf"{_NAME}\s*[:=@]\s*{_TIME}(?![:\w])",
        rf"{_NAME}\s*[:=@]\s*{_ANY_TIME}",
        rf"{_WORD}(?:\s*[-/,]\s*|\s+){_TIME}\b",
        rf"(?P<machine>[^\W\d_]\w{{0,40}} \w{{1,20}}?|[^\W_]\w{{0,40}})\s+{_TIME}{_END}",
    )
]
_CLEAR_FORMS = 4
_GAP = re.compile(r"[-\s,;|/>()\[\]{}]*")
_LONGEST = 100_000  # letters of a route


class Pair(NamedTuple):
    machine: str
    time: str
    gap: str  # what parts it from the pair before


class Written(NamedTuple):
    pairs: list[Pair]
    is_clear: bool


def _simplified(cell: str) -> str:
    text = re.sub(r"-+>|=>|[→⇒»]|\sthen\s", ">", cell.replace("'", "").replace('"', ""))
    return re.sub(r"\s(or|oder|ou)\s", "|", text)


def read_pairs_in(cell: str) -> Written | None:
    """None unless the whole cell is pairs of a machine and a time."""
    if is_blank(cell):
        return Written([], True)
    text = _simplified(cell[:_LONGEST])
    for number, form in enumerate(_FORMS if len(cell) <= _LONGEST else ()):
        pairs, at = [], 0
        for match in form.finditer(text):
            gap, at = text[at : match.start()], match.end()
            if not _GAP.fullmatch(gap):
                break
            pairs.append(Pair(match["machine"].strip(), match["time"], gap))
        else:
            if pairs and _GAP.fullmatch(text[at:]):
                return Written(pairs, number < _CLEAR_FORMS)
    return None


def read_list_in(cell: str) -> list[str]:
    """Machines or times, parted by the strongest mark that the cell has."""
    text = _simplified(cell).strip("[](){} ")
    for mark in r">", r";", r"\n", r"\|", r", ", r",", r" - ", r"/", r"-":
        if re.search(mark, text):
            return [part.strip() for part in re.split(mark, text) if part.strip()]
    return text.split()
