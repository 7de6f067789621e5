"""The results that a study's folder holds, also under the names that earlier versions gave them."""

from dataclasses import asdict
from pathlib import Path

from ..errors import InputError
from ..io.documents import NewerFormat, as_saved
from ..io.inputs import unprotected
from ..run.result import Result, load
from ..run.settings import RunSettings
from .definition import StudyRun, file_name

RESULTS = "results"


class SavedRuns:
    def __init__(self, folder: Path, runs: list[StudyRun]) -> None:
        self._folder, self._others = folder / RESULTS, dict[str, list[str]]()
        for name in sorted({path.stem for path in self._folder.glob("*.json")} - {run.name for run in runs}):
            self._others.setdefault(_without_digest(name), []).append(name)

    def _load(self, name: str) -> Result | None:
        """One that is missing or damaged is run again."""
        try:
            with unprotected():
                return load(self._folder / f"{name}.json")
        except NewerFormat:
            raise
        except InputError:
            return None

    def find(self, run: StudyRun, settings: RunSettings) -> tuple[str, Result | None]:
        """The name of its file, and its result if it has one.

        A name follows from the parameters, so it is another one where the algorithm has gained some since.
        """
        if result := self._load(run.name):
            return run.name, result
        ours = as_saved(asdict(settings.algorithm))
        for name in self._others.get(_without_digest(run.name), []):
            if result := self._load(name):
                params = result.settings.get("params", {})
                has_ours = as_saved(settings.algorithm.completed(params)) == ours
                if has_ours and name == file_name(settings, run.hardware, params):
                    return name, result
        return run.name, None


def _without_digest(name: str) -> str:
    return name.rpartition("-")[0]
