"""The front and Gantt charts as Matplotlib figures."""

import io
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ..errors import InputError
from ..io.files import PathLike
from ..io.saving import write_atomically
from ..run.result import Result, chosen_point
from ..shops.interface import full_name, ticks_per_unit
from ..text import printable
from .fonts import add_fallback_fonts, without_glyph_warnings
from .timeline import BLOCKED_OPACITY, BREAK, COLOURS, LATE, breaks_until, timeline, title

IMAGE_SUFFIXES = (".png", ".svg", ".pdf")


def image_of(figure: Figure, format: str, dpi: int) -> bytes:
    add_fallback_fonts(figure)
    image = io.BytesIO()
    with without_glyph_warnings():
        figure.savefig(image, format=format, dpi=dpi)
    return image.getvalue()


def save_figure(figure: Figure, path: PathLike | None) -> Figure:
    if path is None:
        add_fallback_fonts(figure)
    elif (suffix := Path(path).suffix.lower()) in IMAGE_SUFFIXES:
        write_atomically(path, image_of(figure, suffix[1:], dpi=150))
    else:
        raise InputError(f"Cannot write {path}: a plot is one of {', '.join(IMAGE_SUFFIXES)}.")
    return figure


def plot_front(result: Result, path: PathLike | None = None) -> Figure:
    """Each pair of objectives; or for one objective, its course over time. Saved if a path is given."""
    pairs = list(combinations(range(len(result.objectives)), 2))
    columns, rows = min(max(len(pairs), 1), 3), 1 + (len(pairs) > 3)
    figure = Figure(figsize=(2.5 + 4 * columns, 4.4 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    names = [title(result, o) for o in result.objectives]
    if not pairs:
        history = np.array(result.history or [[result.seconds, 0, 0, result.front.item()]])
        panels[0].step(history[:, 0], history[:, 3], where="post", color=COLOURS[0])
        panels[0].set(xlabel="Seconds", ylabel=names[0])
    for panel, (x, y) in zip(panels, pairs, strict=False):
        panel.scatter(*result.front[:, [x, y]].T, s=22, color=COLOURS[0], label="Trade-offs")
        panel.scatter(
            *result.front[result.compromise(), [x, y]],
            s=200,
            marker="*",
            color=COLOURS[2],
            label="Recommended",
        )
        if result.start_front is not None:
            panel.scatter(*result.start_front[:, [x, y]].T, marker="x", color="grey", label="Starting plan")
        panel.set(xlabel=names[x], ylabel=names[y])
        panel.grid(alpha=0.3)
    if pairs:
        panels[0].legend()
    figure.suptitle(printable(full_name(result.shop)), parse_math=False)
    return save_figure(figure, path)


def _bars(left: np.ndarray, right: np.ndarray, rows: np.ndarray, half: float = 0.38) -> list[np.ndarray]:
    return list(
        np.stack([np.c_[left, left, right, right], rows[:, None] + [-half, half, half, -half]], axis=2)
    )


def plot_gantt(result: Result, path: PathLike | None = None, point: int | None = None) -> Figure:
    """One schedule, by default the recommended one.

    Setups are grey, breaks are pale, a job that blocks its machine is a thin bar, and late jobs have a red edge.
    """
    shop, point = result.shop, chosen_point(result, point)
    line, machines = timeline(result, point), len(shop.machine_names)
    start, end, setup = (part / ticks_per_unit(shop) for part in (line.start, line.end, line.setup))
    figure = Figure(figsize=(12, min(1.6 + 0.4 * machines, 24)), layout="constrained")
    axes, completion = figure.subplots(), np.zeros(len(shop.job_names))
    np.maximum.at(completion, line.job, end)
    late = np.zeros(len(completion), bool) if shop.due is None else completion > shop.due
    colours, edges = np.take(COLOURS, line.job, mode="wrap"), np.where(late[line.job], LATE, "white")
    widths = np.where(late[line.job], 1.4, 0.4) * min(1, 40 / len(completion))
    axes.add_collection(
        PolyCollection(_bars(start - setup, start, line.machine), facecolors="#ccc", linewidths=0)
    )
    axes.add_collection(
        PolyCollection(
            _bars(start, end, line.machine), facecolors=colours, edgecolors=edges, linewidths=widths
        )
    )
    if (stays := line.blocked > 0).any():
        leaves = end + line.blocked / ticks_per_unit(shop)
        bars = _bars(end[stays], leaves[stays], line.machine[stays], 0.12)
        blocked = PolyCollection(bars, facecolors=colours[stays], alpha=BLOCKED_OPACITY, linewidths=0)
        axes.add_collection(blocked)
        figure.legend(
            [blocked], ["Blocked: done, but the next machine is not ready"], loc="outside lower right"
        )
    machine, *span = breaks_until(shop, end.max() * 1.01).T
    axes.add_collection(
        PolyCollection(_bars(span[0], span[1], machine, 0.5), facecolors=BREAK, alpha=0.85, linewidths=0)
    )
    for job, left, right, row in zip(line.job, start, end, line.machine, strict=True):
        if right - left > end.max() * (len(shop.job_names[job]) + 1) / 170:
            axes.text(
                (left + right) / 2,
                row,
                printable(shop.job_names[job]),
                color="white",
                size=7,
                ha="center",
                va="center",
                parse_math=False,
            )
    if shop.due is not None:
        axes.scatter(shop.due, np.full(len(late), -0.7), marker="v", s=24, color=np.where(late, LATE, "grey"))
    named = range(0, machines, 1 + machines // 80)
    axes.set_yticks(named, [printable(shop.machine_names[k]) for k in named], parse_math=False)
    axes.set(
        xlim=(0, end.max() * 1.01 or 1),
        ylim=(machines - 0.4, -1),
        xlabel=(shop.time_unit or "time").capitalize(),
    )
    values = ", ".join(
        f"{title(result, o)} {v:.10g}" for o, v in zip(result.objectives, result.front[point], strict=True)
    )
    axes.set_title(f"{printable(full_name(shop))}, point {point + 1}: {values}", parse_math=False)
    return save_figure(figure, path)
