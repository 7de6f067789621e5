"""Plots of fronts, and of means with their intervals."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from gpushop.report.plots import image_of
from verdicts import Estimate

MARKERS = "os^xD+"
PALETTE_SIZE = 64  # colours, which keeps a plot small enough for the manual


def panels(titles: Sequence[str], columns: int = 2) -> tuple[Figure, list[Axes]]:
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    figure = Figure(figsize=(min(5.5 * columns, 10), 3.4 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, at, title=title) for at, title in enumerate(titles, 1)]


def fronts(axes: Axes, by_label: dict[str, ArrayLike], objectives: str) -> None:
    for (label, front), marker in zip(by_label.items(), MARKERS, strict=False):
        axes.plot(*np.transpose(front), marker, label=label, fillstyle="none", markersize=5)
    first, second = objectives.replace("_", " ").split(",")
    axes.set(xlabel=first, ylabel=second)
    axes.legend(fontsize="small")


def curves(axes: Axes, x: Sequence[object], by_label: dict[str, list[Estimate]], **labels: str) -> None:
    """A line for each label, in a band as wide as its intervals."""
    for label, estimates in by_label.items():
        values, lows, highs = np.transpose(estimates)
        (line,) = axes.plot(x, values, label=label, marker="o" if len(x) < 10 else None)
        axes.fill_between(x, lows, highs, color=line.get_color(), alpha=0.15, linewidth=0)
    axes.set(**labels)
    if len(by_label) > 1:
        axes.legend(fontsize="small")


def small_png(figure: Figure) -> bytes:
    image, file = Image.open(io.BytesIO(image_of(figure, "png", dpi=90))), io.BytesIO()
    image.convert("RGB").quantize(PALETTE_SIZE, Image.Quantize.FASTOCTREE).save(file, "png", optimize=True)
    return file.getvalue()
