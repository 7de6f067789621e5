"""An experiment's page: Markdown tables, verdicts and plots."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from gpushop.io.saving import write_atomically
from plots import small_png
from verdicts import Estimate, mean, share, verdict


def with_margin(estimate: Estimate, digits: int) -> str:
    return f"{estimate.value:,.{digits}f} ± {(estimate.high - estimate.low) / 2:,.{digits}f}"


def mean_of(samples: ArrayLike, digits: int) -> str:
    return with_margin(mean(samples), digits)


def count_of(successes: int, runs: int) -> str:
    estimate = share(successes, runs)
    return f"{successes} ({estimate.low * runs:.0f} to {estimate.high * runs:.0f})"


def judged(lead: Estimate, digits: int) -> str:
    return f"{verdict(lead)} ({with_margin(lead, digits)})"


class Page:
    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name, self._parts = folder, name.replace(".", "-"), [f"## {name}"]

    def table(self, caption: str, titles: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
        lines = [f"| {' | '.join(map(str, row))} |" for row in [titles, *rows]]
        lines.insert(1, "|---|" + "--:|" * (len(titles) - 1))
        self._parts += [caption, "\n".join(lines)]

    def claim(self, words: str, finding: str) -> None:
        self._parts.append(f"- *{words}:* {finding}.")

    def plot(self, figure: Figure) -> None:
        write_atomically(self._folder / f"{self._name}.png", small_png(figure))
        self._parts.append(f"![{self._name}]({self._name}.png)")

    def save(self) -> str:
        text = "\n\n".join(self._parts) + "\n"
        write_atomically(self._folder / f"{self._name}.md", text.encode())
        return text
