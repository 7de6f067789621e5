"""Tries a workbook in a process of its own, since the reader aborts its process when the memory runs out.

A few kilobytes of XLS, XLSB or ODS can stand for gigabytes of cells, and nothing short of reading them tells.
This file is also the program of that process, so it imports nothing of gpushop.
"""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

MOST_BYTES = (
    2 << 30
)  # of memory: enough for a sheet of the most cells and the most text that a workbook may have


def is_too_large(path: Path, most_cells: int, most_characters: int) -> bool:
    """Whether reading it takes too much memory, or gives a sheet of more cells or more text in all than this."""
    line = [sys.executable, "-P", __file__, str(path), str(most_cells), str(most_characters)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    try:
        status = subprocess.run(
            line, env=environment, stdin=subprocess.DEVNULL, capture_output=True
        ).returncode
    except OSError:  # no process can be started here
        return False
    return status not in (0, 1)  # 1 is any exception, which the reading itself will explain


def _fits(path: str, most_cells: int, most_characters: int) -> bool:
    from python_calamine import CalamineWorkbook

    with suppress(
        ImportError, ValueError, OSError
    ):  # Windows has no such limit, and another may be lower already
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with Path(path).open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > most_cells:
            return False
        most_characters -= sum(
            len(cell) for row in sheet.to_python() for cell in row if isinstance(cell, str)
        )
    return most_characters >= 0


if __name__ == "__main__":
    with suppress(MemoryError):
        if _fits(sys.argv[1], *map(int, sys.argv[2:])):
            sys.exit(0)
    sys.exit(2)
