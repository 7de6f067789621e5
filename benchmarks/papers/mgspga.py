"""Chang, Chen and Liu (2007)."""

import itertools
from dataclasses import replace

import numpy as np

import plots
from gpushop.indicators import d1r, nondominated
from runs import Key, Outcome, Runs, Task
from tables import Page, judged, mean_of
from verdicts import CONFIDENCE, HOLDS, OPEN, analysis_of_variance, lead, mean

OBJECTIVES = "makespan,total_tardiness"
SHOPS = {jobs: Task(f"flow{jobs}x20", OBJECTIVES, "mgspga", evaluations=10**6) for jobs in (20, 40, 60, 80)}
ALGORITHMS = {
    "MGSPGA": "mgspga",
    "SPGA": "spga",
    "NSGA-II": "nsga2",
    "SPEA2": "spea2",
}  # defaults as in Table 4.1
RUNS, AUTO_RUNS = 30, 10
TABLE_4_2 = {"interval": (20, 30, 40), "artificial": (15, 20, 25, 30), "mining": ("mgs", "wmgs", "tmgs")}


def distances(outcomes: dict[Key, list[Outcome]]) -> dict[Key, np.ndarray]:
    """D1_R of each run, against the best of them all."""
    best = nondominated(*(run.front for own in outcomes.values() for run in own))
    return {key: np.array([d1r(run.front, best) for run in own]) for key, own in outcomes.items()}


def comparison(runs: Runs, page: Page) -> None:
    """Tables 4.4 to 4.7, and Figures 4.3 to 4.6."""
    everything = runs.of(
        {
            (jobs, label): replace(task, algorithm=name).seeds(RUNS)
            for jobs, task in SHOPS.items()
            for label, name in ALGORITHMS.items()
        }
    )
    figure, panels = plots.panels([f"{jobs} jobs: the best of {RUNS} runs" for jobs in SHOPS])
    rows, nearer, larger, rivals = [], [], [], list(ALGORITHMS)[1:]
    for jobs, axes in zip(SHOPS, panels, strict=True):
        outcomes = {label: everything[jobs, label] for label in ALGORITHMS}
        found = distances(outcomes)
        points = {label: [len(run.front) for run in own] for label, own in outcomes.items()}
        for label, own in outcomes.items():
            spread = f"{found[label].min():.1f}, {found[label].max():.1f}, {found[label].std(ddof=1):.1f}"
            seconds = [run.processor_seconds for run in own]
            rows.append(
                [
                    jobs,
                    label,
                    mean_of(found[label], 1),
                    spread,
                    mean_of(points[label], 0),
                    mean_of(seconds, 1),
                ]
            )
        nearer.append([jobs, *(judged(lead(found[rival], found["MGSPGA"]), 1) for rival in rivals)])
        larger.append([jobs, *(judged(lead(points["MGSPGA"], points[rival]), 0) for rival in rivals)])
        merged = {label: nondominated(*(run.front for run in own)) for label, own in outcomes.items()}
        plots.fronts(axes, merged, OBJECTIVES)
    titles = ["jobs", "", "D1_R", "least, most, deviation", "points", "processor seconds"]
    page.table(f"{RUNS} runs of a million evaluations", titles, rows)
    titles = ["jobs", *(f"than {rival}" for rival in rivals)]
    page.table("MGSPGA has the lower D1_R", titles, nearer)
    page.table("MGSPGA has more points", titles, larger)
    page.plot(figure)


def mining(runs: Runs, page: Page) -> None:
    """Table 4.3, and Figures 4.1 and 4.2. As there, each setting runs once on each shop."""
    settings = [
        dict(zip(TABLE_4_2, levels, strict=True)) for levels in itertools.product(*TABLE_4_2.values())
    ]
    by_shop = []
    for task in SHOPS.values():
        tasks = [replace(task.using(**setting), seed=seed) for seed, setting in enumerate(settings)]
        by_shop.append(distances(runs.of({"": tasks}))[""])
    found = np.reshape(by_shop, (len(SHOPS), *map(len, TABLE_4_2.values())))
    factors, terms = list(TABLE_4_2), list(analysis_of_variance(found))
    page.table(
        "Analysis of the variance of D1_R, with the shops as blocks",
        ["source", "degrees of freedom", "F", "p"],
        [
            [" x ".join(factors[f] for f in term), free, f"{ratio:.2f}", f"{p:.3f}"]
            for term, free, ratio, p in terms
        ],
    )
    matters = {term: p < 1 - CONFIDENCE for term, *_, p in terms}
    page.claim("The way of mining matters", HOLDS if matters[factors.index("mining"),] else OPEN)

    # Without the differences between the shops, which are no part of a factor's effect.
    level = found - found.mean(axis=(1, 2, 3), keepdims=True) + found.mean()
    methods = dict(zip(TABLE_4_2["mining"], level.reshape(-1, 3).T, strict=True))
    page.table("Mean D1_R", list(methods), [[mean_of(own, 1) for own in methods.values()]])
    for better, worse in ("tmgs", "wmgs"), ("wmgs", "mgs"), ("tmgs", "mgs"):
        page.claim(f"{better} beats {worse}", judged(lead(methods[worse], methods[better]), 1))

    pairs = (0, 2), (1, 2), (1, 0)
    figure, panels = plots.panels([*factors, *(f"{factors[a]} by {factors[b]}" for a, b in pairs)], 3)
    for factor, axes in enumerate(panels[:3]):
        means = [mean(own.ravel()) for own in np.moveaxis(level, factor + 1, 0)]
        plots.curves(axes, list(map(str, TABLE_4_2[factors[factor]])), {"": means}, ylabel="D1_R")
    for (along, lines), axes in zip(pairs, panels[3:], strict=True):
        cells = np.moveaxis(level, (lines + 1, along + 1), (0, 1))
        by_line = {
            str(label): [mean(cell.ravel()) for cell in own]
            for label, own in zip(TABLE_4_2[factors[lines]], cells, strict=True)
        }
        plots.curves(axes, list(map(str, TABLE_4_2[factors[along]])), by_line, ylabel="D1_R")
    for axes in panels[1:]:
        axes.sharey(panels[0])
    panels[0].autoscale()
    page.plot(figure)


def auto(runs: Runs, page: Page) -> None:
    timed, rows = runs.auto_at_equal_time(list(SHOPS.values()), AUTO_RUNS), []
    for jobs, task in SHOPS.items():
        seconds, outcomes = timed[task.instance]
        found = distances(runs.of({"MGSPGA": task.seeds(AUTO_RUNS)}) | {"auto": outcomes})
        rows.append([jobs, f"{seconds:.1f}", *(mean_of(own, 1) for own in found.values())])
    page.table("D1_R against the best of these runs", ["jobs", "seconds", "MGSPGA", "auto"], rows)


EXPERIMENTS = comparison, mining, auto
