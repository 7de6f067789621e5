"""Sets fronts of one shop side by side."""

from collections.abc import Sequence

import numpy as np

from .. import indicators
from ..errors import InputError
from ..io.files import PathLike, read_text
from ..io.text.lines import Cursor, split_lines
from ..run.result import Result, load
from ..shops.interface import fingerprint

# Each measure, and whether higher is better.
MEASURES = {
    "hypervolume_ratio": True,
    "epsilon": False,
    "d1r": False,
    "points": True,
    "net_nondominated": True,
    "fdh_efficiency": True,
    "relative_increase": False,
}


def measure(fronts: Sequence[np.ndarray], reference: np.ndarray | None = None) -> list[dict[str, float]]:
    """All measures of each front. The reference is by default their non-dominated union."""
    reference = indicators.nondominated(*(fronts if reference is None else [reference]))
    together = [*fronts, reference]
    columns = (
        [indicators.hypervolume_ratio(front, reference) for front in fronts],
        [indicators.epsilon(front, reference, scaled=True) for front in fronts],
        [indicators.d1r(front, reference) for front in fronts],
        [indicators.points(front) for front in fronts],
        indicators.net_nondominated(together).tolist(),
        indicators.fdh_efficiency(together).tolist(),
        indicators.relative_increase(together).tolist(),
    )
    return [dict(zip(MEASURES, row, strict=True)) for row in zip(*columns, strict=False)]


def _plain_front(path: str, text: str) -> np.ndarray:
    """A point on each line, with spaces, commas or semicolons between, below an optional header."""
    lines = split_lines(text.replace(",", ".").replace(";", " ") if ";" in text else text.replace(",", " "))
    lines = lines[1:] if lines and not lines[0].is_numeric else lines
    if not lines:
        raise InputError(f"{path} holds no points.")
    return Cursor(path, lines).table(
        len(lines), len(lines[0].words), "the objectives of a point", signed=True
    )


def read_fronts(paths: Sequence[PathLike]) -> tuple[list[np.ndarray], tuple[str, ...] | None]:
    """From results and plain text fronts, and the objectives if a result names them."""
    fronts: list[np.ndarray] = []
    first: tuple[PathLike, Result] | None = None
    for path in paths:
        if not (text := read_text(path)).lstrip().startswith("{"):
            fronts.append(_plain_front(str(path), text))
        else:
            result = load(path)
            model_path, model = first = first or (path, result)
            if fingerprint(result.shop) != fingerprint(model.shop):
                raise InputError(f"{model_path} and {path} are results of different shops.")
            if set(result.objectives) != set(model.objectives):
                listed = (", ".join(each.objectives) for each in (model, result))
                raise InputError(
                    f"{model_path} and {path} have different objectives: {' against '.join(listed)}."
                )
            fronts.append(result.front[:, [result.objectives.index(name) for name in model.objectives]])
        if fronts[-1].shape[1] != fronts[0].shape[1]:
            raise InputError(
                f"{paths[0]} has {fronts[0].shape[1]} objectives, but {path} has {fronts[-1].shape[1]}."
            )
    return fronts, first[1].objectives if first else None
