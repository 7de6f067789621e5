"""Ties a run to its checkpoint file: what it goes on from, and how it is saved."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.files import PathLike
from ..io.saving import require_writable
from ..shops.interface import data_of
from ..version import this_version
from .budget import Budget
from .checkpoint import Checkpoint, load_checkpoint
from .settings import RunSettings
from .snapshot import Save, Snapshot

_log = logging.getLogger("gpushop")


def _earlier(path: PathLike | None, resume: bool) -> Checkpoint | None:
    if path is None:
        if resume:
            raise InputError("--resume needs --checkpoint FILE.")
        return None
    require_writable(path)
    if not Path(path).exists():
        if resume:
            _log.warning(f"There is no checkpoint {path} yet, so the run starts from the beginning.")
        return None
    if not resume:
        raise InputError(f"The checkpoint {path} exists. Pass --resume to go on from it, or delete it.")
    return load_checkpoint(path)


class Resumption:
    """Without a path there is nothing to go on from, and nothing is saved."""

    def __init__(self, path: PathLike | None = None, resume: bool = False) -> None:
        self._path, self._earlier = path, _earlier(path, resume)

    def saved(self, key: str) -> Any:
        """Of the earlier run, or None."""
        return None if self._earlier is None else self._earlier.run.get(key)

    def budget_and_seed(self, budget: Budget, seed: int | None) -> tuple[Budget, int | None]:
        """Those that are given, or else the saved ones."""
        if self._earlier is not None and budget == Budget():
            budget = Budget(**self.saved("budget"))
        return budget, self.saved("seed") if seed is None else seed

    def inherit(self, settings: RunSettings) -> np.ndarray | None:
        """Return the front of a checkpoint whose workbook is now read as another shop, if its solutions fit that.

        The run then starts anew. Where they do not fit, `join` refuses the checkpoint.
        """
        earlier, shop = self._earlier, settings.identity()["shop"]
        if self._path is None or earlier is None or earlier.run["shop"] == shop:
            return None
        solutions, data = earlier.snapshot.arrays["archive solutions"], data_of(settings.shop)
        machines, jobs = np.hsplit(solutions, [data.operations])
        if (
            jobs.shape != machines.shape
            or (np.sort(jobs) != data.job_of).any()
            or (data.options_of(machines) < 0).any()
        ):
            return None
        earlier._replace(run=earlier.run | {"shop": shop}).require_same_run(self._path, settings)
        _log.warning(
            f"gpushop {earlier.version} made {self._path}, and read the workbook differently. The search starts again "
            "from the checkpoint's schedules, with their dates corrected."
        )
        self._earlier = None
        return solutions

    def join(
        self, settings: RunSettings, notes: Mapping[str, Any] | None = None
    ) -> tuple[Snapshot | None, Save | None]:
        """What the run goes on from, and how it saves itself. `saved` gives the `notes` back to a later run."""
        path, earlier = self._path, self._earlier
        if path is None:
            return None, None
        if earlier is not None:
            earlier.require_same_run(path, settings)
            settings.start_front = self.saved("start_front")
            _log.info(f"Resuming {path} after {earlier.snapshot.counters['generations']:,} generations.")
            if earlier.version != this_version():
                _log.warning(
                    f"gpushop {earlier.version} made {path}, and this is {this_version()}. Its front is kept, "
                    "but the search may go on differently."
                )
        identity = settings.identity() | {"start_front": settings.start_front, **(notes or {})}

        def save(snapshot: Snapshot) -> None:
            try:
                Checkpoint(identity, snapshot, this_version()).save(path)
            except InputError as error:  # a full disk must not end the search
                _log.warning(f"{error} The run goes on.")

        return None if earlier is None else earlier.migrated_snapshot(settings.shop), save
