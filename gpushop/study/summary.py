"""A study's report: tables of the indicators, plots and rank tests."""

import base64
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from gpushop_kernels.model.objectives import OBJECTIVES

from ..indicators import nondominated
from ..io.saving import write_atomically
from ..report.embedding import render
from ..report.plots import image_of
from ..text import printable
from .compare import MEASURES
from .running import Record, comparable, notice_of_versions

PLOTTED_INSTANCES = 24
LEVEL = 0.05  # of significance
Rows = list[list[Any]]


class Section(NamedTuple):
    title: str
    remark: str
    rows: Rows | None = None
    image: str | None = None


def _samples(group: list[Record], label: str, measure: str) -> list[float]:
    return [record.row[measure] for record in group if record.row["label"] == label]


def means(records: list[Record], measure: str) -> Rows:
    """A row for each instance and a column for each label, below a row of titles and above the means."""
    groups = comparable(records)
    labels = list(dict.fromkeys(record.row["label"] for group in groups.values() for record in group))
    table = np.array(
        [
            [np.mean(_samples(group, label, measure) or np.nan) for label in labels]
            for group in groups.values()
        ]
    )
    rows = zip([*groups, "mean"], [*table.tolist(), np.nanmean(table, axis=0).tolist()], strict=True)
    return [["instance", *labels], *([name, *("" if np.isnan(x) else x for x in row)] for name, row in rows)]


def _mann_whitney(samples: dict[str, list[float]]) -> Rows:
    """Each pair of labels, its adjusted p, and the better one by U: medians can tie, or mislead."""
    tests = []
    for one, other in combinations(samples, 2):
        test = stats.mannwhitneyu(samples[one], samples[other])
        leader = one if test.statistic > len(samples[one]) * len(samples[other]) / 2 else other
        tests.append((float(np.nan_to_num(test.pvalue, nan=1)), one, other, leader))
    rows: Rows = []
    adjusted = 0.0
    for rank, (p, one, other, leader) in enumerate(sorted(tests, key=lambda test: test[0])):
        adjusted = min(1.0, max(adjusted, p * (len(tests) - rank)))
        rows.append([one, other, adjusted, leader if adjusted < LEVEL else "undecided"])
    return rows


def _across_instances(labels: list[str], table: np.ndarray) -> Section:
    """`table` is [instance, label]."""
    ranks = stats.rankdata(-table, axis=1).mean(axis=0).tolist()
    rows: Rows = [["algorithm", "mean rank"], *map(list, zip(labels, ranks, strict=True))]
    if len(labels) > 2:
        p = stats.friedmanchisquare(*table.T).pvalue
        return Section(
            "Friedman test", f"Over {len(table)} instances, p = {p:.3g}. Rank 1 is the best.", rows
        )
    # Mean ranks count wins, and this test weighs them, so the two can point different ways.
    gaps = table[:, 0] - table[:, 1]
    gaps = gaps[gaps != 0]
    leader = labels[0] if np.sign(gaps) @ stats.rankdata(np.abs(gaps)) > 0 else labels[1]
    p = stats.wilcoxon(*table.T).pvalue
    verdict = f"{leader} is better" if p < LEVEL else "undecided"
    remark = f"Over {len(table)} instances, p = {p:.3g}: {verdict}. Rank 1 is the best."
    return Section("Wilcoxon signed-rank test", remark, rows)


def rank_tests(records: list[Record]) -> list[Section]:
    """On the hypervolume ratio: Friedman or Wilcoxon across the instances, and Mann-Whitney within each."""
    (_, *labels), *by_instance, _ = means(records, "hypervolume_ratio")
    sections = []
    complete = np.array([row[1:] for row in by_instance if "" not in row[1:]], float)
    if len(complete) > 1 and len(labels) > 1 and np.ptp(complete, axis=1).any():
        sections.append(_across_instances(labels, complete))
    pairs: Rows = []
    for name, group in comparable(records).items():
        samples = {label: own for label in labels if (own := _samples(group, label, "hypervolume_ratio"))}
        pairs += [[name, *row] for row in _mann_whitney(samples)]
    if pairs:
        remark = (
            f"Two-sided, over the seeds, with Holm's correction within each instance and a level of {LEVEL}."
        )
        sections.append(
            Section("Mann-Whitney U tests", remark, [["instance", "one", "other", "p", "better"], *pairs])
        )
    return sections


def _image(figure: Figure) -> str:
    return base64.b64encode(image_of(figure, "png", dpi=100)).decode()


def _plots(records: list[Record]) -> list[Section]:
    groups = comparable(records)
    done = [record for group in groups.values() for record in group]
    labels = list(dict.fromkeys(record.row["label"] for record in done))
    figure = Figure(figsize=(11, 1 + 0.4 * len(labels)), layout="constrained")
    axes = figure.subplots()
    axes.boxplot([_samples(done, label, "hypervolume_ratio") for label in labels], orientation="horizontal")
    axes.set_yticks(range(1, len(labels) + 1), list(map(printable, labels)), parse_math=False)
    axes.invert_yaxis()
    sections = [Section("Hypervolume ratio of all runs", "Higher is better.", image=_image(figure))]
    shown = [(name, group) for name, group in groups.items() if len(group[0].objectives) > 1][
        :PLOTTED_INSTANCES
    ]
    if shown:
        rows = -(-len(shown) // 3)
        figure = Figure(figsize=(12, 3.2 * rows + 0.25 * len(labels)), layout="constrained")
        handles = {}
        for number, (name, group) in enumerate(shown, 1):
            axes = figure.add_subplot(rows, min(3, len(shown)), number)
            for i, label in enumerate(labels):
                if fronts := [r.front for r in group if r.row["label"] == label and r.front is not None]:
                    x, y = nondominated(*fronts).T[:2]
                    handles[label] = axes.scatter(x, y, s=14, color=f"C{i}", marker="ox+s^v"[i % 6])
            across, up = (OBJECTIVES[objective].title for objective in group[0].objectives[:2])
            axes.set(xlabel=across, ylabel=up)
            axes.set_title(printable(name), parse_math=False)
        figure.legend(
            handles.values(),
            [printable(label).replace("$", r"\$") for label in handles],
            loc="outside lower center",
            ncols=3,
        )
        sections.append(
            Section("Fronts", "The best of all seeds, in the first two objectives.", image=_image(figure))
        )
    return sections


def write_summary(name: str, records: list[Record], path: Path) -> None:
    sections, failed = [], [record.row for record in records if record.row["status"] == "failed"]
    if len(failed) < len(records):
        for measure, higher in MEASURES.items():
            remark = f"The mean over the seeds. {'Higher' if higher else 'Lower'} is better."
            sections.append(Section(measure.replace("_", " ").capitalize(), remark, means(records, measure)))
        sections[1:1] = _plots(records)
        sections += rank_tests(records)
    if failed:
        columns = ["instance", "label", "seed", "error"]
        sections.insert(
            0, Section("Failed runs", "", [columns, *([row[c] for c in columns] for row in failed)])
        )
    summary = f"{len(records) - len(failed)} runs finished and {len(failed)} failed."
    if notice := notice_of_versions(records):
        sections.insert(0, Section("Runs of another version", notice))
    write_atomically(path, render("study.html", name=name, summary=summary, sections=sections))
