"""Prints each paper's own comparison as a Markdown table, from the folder that holds its study's output."""

import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import gpushop
from gpushop import indicators
from gpushop.pareto.compromise import global_criterion


def runs(folder):
    """{instance: {label: [front of each seed]}}"""
    found = defaultdict(lambda: defaultdict(list))
    for row in csv.DictReader((folder / "runs.csv").read_text().splitlines()):
        found[row["instance"]][row["label"]].append(gpushop.load(folder / row["result"]).front)
    return found


def table(titles, rows):
    print(f"| {' | '.join(titles)} |\n|---|" + "--:|" * (len(titles) - 1))
    for name, *cells in rows:
        print(f"| {name} | {' | '.join(cells)} |")
    print()


def everything(by_label):
    return [front for fronts in by_label.values() for front in fronts]


def htga(study):
    (by_label,) = study.values()
    exact = indicators.nondominated(*everything(by_label))
    found = {label: indicators.net_nondominated([*fronts, exact])[:-1] for label, fronts in by_label.items()}
    rows = [(label, str(sum(own == len(exact))), f"{own.mean():.2f}") for label, own in found.items()]
    table(["", f"runs with all {len(exact)} points", "mean points of the front"], rows)


def ga_tabu(study):
    """The best of all seeds in each objective, as the paper takes it; first the two GAs alone."""
    for labels in ["ga", "ga-tabu"], ["ga", "ga-tabu", "auto"]:
        merged = [[np.concatenate(by_label[label]) for label in labels] for by_label in study.values()]
        means = [
            np.mean([indicators.relative_increase(fronts, w) for fronts in merged], axis=0) for w in np.eye(2)
        ]
        rows = [
            (label, *(f"{x:.2f}" for x in (a, b, (a + b) / 2)))
            for label, a, b in zip(labels, *means, strict=True)
        ]
        table(["", "makespan", "earliness + tardiness", "mean"], rows)


def mgspga(study):
    rows = []
    for instance, by_label in study.items():
        best = indicators.nondominated(*everything(by_label))
        means = (np.mean([indicators.d1r(front, best) for front in fronts]) for fronts in by_label.values())
        rows.append((instance, *(f"{mean:.1f}" for mean in means)))
    table(["D1_R", *by_label], rows)


def boga(study):
    """Each seed's fronts are measured together."""
    labels = list(next(iter(study.values())))

    def efficiencies(chosen):
        seeds = (zip(*(by_label[label] for label in chosen), strict=True) for by_label in study.values())
        return np.array(
            [np.mean([indicators.fdh_efficiency(fronts) for fronts in own], axis=0) for own in seeds]
        )

    for chosen in labels[:12], [labels[1], "nsga2"], [labels[1], "nsga2", "auto"]:
        values = efficiencies(chosen)
        wins = (values == values.max(axis=1, keepdims=True)).sum(axis=0)
        rows = [
            (label, f"{mean:.4f}", str(won))
            for label, mean, won in zip(chosen, values.mean(axis=0), wins, strict=True)
        ]
        table(["", "mean FDH efficiency", "classes won"], rows)


def ga_hill(study):
    rows = []
    for instance, by_label in study.items():
        ideal = np.concatenate(everything(by_label)).min(axis=0)
        means = (
            np.mean([global_criterion(front, ideal).min() for front in fronts])
            for fronts in by_label.values()
        )
        rows.append((instance, *(f"{mean:.4f}" for mean in means)))
    table(["global criterion", *by_label], rows)


if __name__ == "__main__":
    for paper in htga, ga_tabu, mgspga, boga, ga_hill:
        for folder in sorted(Path(sys.argv[1]).glob(f"{paper.__name__}*")):
            print(folder.name, end="\n\n")
            paper(runs(folder))
