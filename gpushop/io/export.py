"""One schedule as a table for people."""

import csv
import io

import numpy as np

from ..shops.shop import Shop


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + name if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name


def schedule_to_csv(shop: Shop, schedule: np.ndarray) -> str:
    """With the shop's names, and operations numbered from 1."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["job", "operation", "machine", "start", "end"])
    for job, operation, machine, start, end in schedule.tolist():
        writer.writerow(
            [_as_text(shop.job_names[job]), operation + 1, _as_text(shop.machine_names[machine]), start, end]
        )
    return text.getvalue()
