"""Users' text, made safe to show."""

import re

# Control codes and the marks that reorder a line, which a terminal obeys; and what neither XML nor UTF-8 can hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Where a spreadsheet may begin a cell: at the start, and behind what some take for a separator, even within quotation
# marks. A formula may follow after spaces and quotation marks, which they drop.
_CELL_START, _FORMULA = r"(?:^|(?<=[;\t\r\n]))", r'(?=[\x00-\x20"]*[=+@-])'


def defused(text: str) -> str:
    """With an apostrophe wherever a spreadsheet could take a cell of a CSV file for a formula.

    >>> print(defused("=A1"), defused("x;=1+1;"), defused("A-1; B-2"))
    '=A1 x;'=1+1; A-1; B-2
    """
    return re.sub(_CELL_START + _FORMULA, "'", text)


def undefused(text: str) -> str:
    """Without the apostrophes that `defused` adds."""
    return re.sub(f"{_CELL_START}'{_FORMULA}", "", text)


def printable(text: str, keeping: str = "") -> str:
    r"""With a space for each control code, but for those in `keeping`.

    >>> printable("Säge\x1b[2J\n", keeping="\n")
    'Säge [2J\n'
    """
    return _UNPRINTABLE.sub(lambda match: match[0] if match[0] in keeping else " ", text)


def encodable(text: str) -> str:
    r"""Fit for UTF-8. JSON can hold half a character, and a file's name in another encoding comes as such halves.

    >>> encodable("S\udce4ge")
    'S\\udce4ge'
    """
    return text.encode(errors="backslashreplace").decode()
