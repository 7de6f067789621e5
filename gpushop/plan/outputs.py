"""The folder of a plan: its three files, none of which may replace an input."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from gpushop_kernels.shared.compilation import Watch, watching

from ..errors import InputError
from ..io.inputs import allow_replacing
from ..io.saving import make_folder, require_distinct, require_writable
from ..report.plan import write_plan_page, write_plan_workbook
from ..run.loop import announce_compilation
from ..run.plan import Plan
from .old_plan import RESULT_FILE

WORKBOOK_FILE, PAGE_FILE = "plan.xlsx", "report.html"


def prepare_folder(folder: Path, old_result: Path | None, checkpoint: Path | None) -> None:
    """Fail now, not after the search. Only the result may replace the one that it started from."""
    if old_result is not None:
        allow_replacing(old_result, by=folder / RESULT_FILE)
    make_folder(folder)
    for name in RESULT_FILE, WORKBOOK_FILE, PAGE_FILE:
        require_distinct(output=folder / name, checkpoint=checkpoint)
        require_writable(folder / name)


def _write_each(plan: Plan, folder: Path, writers: dict[str, Callable[[Plan, Path], None]]) -> dict[str, str]:
    """The causes, for the files that could not be written."""
    failures = {}
    for name, write in writers.items():
        try:
            with watching(Watch(announce_compilation)):  # the chances have a kernel of their own
                write(plan, folder / name)
        except InputError as error:
            failures[name] = str(error)
    return failures


def write_plan(plan: Plan, folder: Path) -> None:
    """A file that cannot be written, such as a workbook that is open, stops no other and goes to a spare folder."""
    writers: dict[str, Callable[[Plan, Path], None]] = {
        RESULT_FILE: lambda plan, path: plan.result.save(path),
        WORKBOOK_FILE: write_plan_workbook,
        PAGE_FILE: write_plan_page,
    }
    if not (failures := _write_each(plan, folder, writers)):
        return
    lines = list(failures.values())
    with suppress(OSError):
        spare = Path(tempfile.mkdtemp(prefix="gpushop-plan-"))
        lost = _write_each(plan, spare, {name: writers[name] for name in failures})
        lines += [f"It is saved as {spare / name} instead." for name in failures if name not in lost]
    raise InputError(" ".join(lines))
