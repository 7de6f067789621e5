"""Reads the statements of a data file of MiniZinc, OPL or AMPL, or of a snippet of Python."""

import re
from typing import Any

from ...errors import InputError
from ..text.lines import NUMBER

_COMMENT = re.compile(r'("[^"\n]*")|/\*.*?(?:\*/|\Z)|(?://|%|#)[^\n]*', re.DOTALL)
_NAME = re.compile(r"(?m)(?:^|(?<=;))[ \t]*(?:[a-z]+:? +)?([A-Za-z_]\w*)\s*=")
_TOKEN = re.compile(r""""[^"\n]*"|'[^'\n]*'|\[\||\|\]|[][(){}<>|]|[^][(){}<>|\s,;]+""")
# The index sets of array2d(1..n, 1..m, [...]) only repeat the shape.
_CALL = re.compile(r"\s*(?:array\dd|np\.array)\s*\([^\[]*(\[.*\])\s*\)", re.DOTALL)


_PARAMETER = re.compile(r"\bparam\s+(\w+)\s*(?::([^:=;]*))?:=([^;]*);")


def has_statements(text: str) -> bool:
    return "=" in text and bool(
        re.search(r"(?m)(^|;)[ \t]*[A-Za-z_]\w*\s*=\s*(\[|array\dd|np\.array)", text)
        or _PARAMETER.search(text)
    )


def _atom(token: str) -> Any:
    if not NUMBER.fullmatch(token):
        return token.strip("\"'")
    return int(token) if token.isdigit() and len(token) < 19 else float(token)


def _value(text: str) -> Any:
    """Brackets of all kinds make lists. In [| 1, 2 | 3, 4 |] the bars part the rows. Raises ValueError."""
    call = _CALL.match(text)
    open_lists: list[list[Any]] = [[]]
    for token in _TOKEN.findall(call[1] if call else text):
        for bracket in (
            {"[|": "[[", "|]": "]]", "|": "]["}.get(token, token) if token[0] in "[](){}<>|" else ()
        ):
            if bracket in "[({<":
                open_lists.append([])
            elif len(open_lists) == 1:
                raise ValueError("closes a bracket that is not open")
            else:
                open_lists[-2].append(open_lists.pop())
        if token[0] not in "[](){}<>|":
            open_lists[-1].append(_atom(token))
    if len(open_lists) > 1:
        raise ValueError("leaves a bracket open")
    return open_lists[0][0] if len(open_lists[0]) == 1 else text.strip(" \t\r\n;")


def _parameter(columns: list[str], cells: list[str]) -> Any:
    """Of AMPL: a number, or a table or list whose rows begin with their index. Other forms stay text."""
    if len(cells) == 1:
        return _atom(cells[0])
    width = 1 + max(len(columns), 1)
    rows = [cells[at : at + width] for at in range(0, len(cells), width)]
    if len(cells) % width or len({row[0] for row in rows}) < len(rows):
        return " ".join(cells)
    return [list(map(_atom, row[1:])) if columns else _atom(row[1]) for row in rows]


def _parameters(text: str) -> dict[str, Any]:
    found = _PARAMETER.findall(text)
    values = {name: _parameter(columns.split(), cells.split()) for name, columns, cells in found}
    others = (" ".join(part.split()) for part in _PARAMETER.sub("", text).split(";"))
    return values | {other[:40]: other for other in others if other not in ("", "data", "end")}


def read_statements(source: str, text: str) -> dict[str, Any]:
    text = _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
    if _PARAMETER.search(text):
        return _parameters(text)
    names, values = list(_NAME.finditer(text)), dict[str, Any]()
    if names and (before := text[: names[0].start()].strip()):
        values["the text before the first statement"] = before
    for name, following in zip(names, [*names[1:], None], strict=False):
        try:
            if name[1] in values:
                raise ValueError("is set twice")
            values[name[1]] = _value(text[name.end() : following.start() if following else None])
        except ValueError as error:
            line = text.count("\n", 0, name.end()) + 1
            raise InputError(f"{source}, line {line}: {name[1]} {error}.") from None
    return values
