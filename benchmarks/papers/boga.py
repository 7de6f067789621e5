"""Mousavi and Shahnazari-Shahrezaei (2023). The fronts of one class and one seed are measured together."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

import plots
from gpushop.indicators import fdh_efficiency, net_nondominated
from gpushop.operators.orthogonal import three_level_array
from gpushop.shops.generate import CLASSES
from gpushop.study.tuning import signal_to_noise
from runs import Outcome, Points, Runs, Task
from tables import Page, judged, mean_of
from verdicts import lead, mean, verdict

OBJECTIVES = "makespan,total_tardiness"
SHOPS = [Task(name, OBJECTIVES, "boga", generations=80) for name in CLASSES]
SIZES = {"15 jobs": slice(0, 5), "25 jobs": slice(5, 10), "40 jobs": slice(10, 15)}
RUNS = 10
TABLE_1 = {
    "population": (60, 80, 100),
    "crossover_rate": (0.5, 0.6, 0.7),
    "neighbourhood_rate": (0.1, 0.15, 0.2),
    "generations": (80, 90, 100),
}
CHOSEN = {"population": 100, "crossover_rate": 0.7, "neighbourhood_rate": 0.15, "generations": 80}
RULES, MOVES = ("fifo", "at-rpt", "slack"), ("inversion", "shift", "all-swaps", "swap")
NSGA2 = {
    "population": 100,
    "crossover": "one-point",
    "crossover_rate": 0.7,
    "mutation": "swap",
    "mutation_rate": 0.1,
}

ByClass = dict[str, list[Outcome]]


def on_classes(runs: Runs, generations: int = 80, **params: object) -> ByClass:
    tasks = [replace(task.using(**params), generations=generations) for task in SHOPS]
    return runs.of({task.instance: task.seeds(RUNS) for task in tasks})


def measured(rivals: list[ByClass], measure: Callable[[list[Points]], Iterable[float]]) -> np.ndarray:
    """[rival, class, seed]"""
    values = [
        [list(measure([own[name][seed].front for own in rivals])) for seed in range(RUNS)]
        for name in rivals[0]
    ]
    return np.moveaxis(values, -1, 0)


def by_size(values: np.ndarray) -> dict[str, np.ndarray]:
    """[rival, seed] for each size of shop, and for all."""
    return {size: values[:, classes].mean(axis=1) for size, classes in (SIZES | {"all": slice(None)}).items()}


def by_class(values: np.ndarray) -> dict[str, np.ndarray]:
    return dict(zip(CLASSES, values.swapaxes(0, 1), strict=True)) | by_size(values)


def plot_by_size(axes: Axes, labels: list[str], efficiency: np.ndarray) -> None:
    means = by_size(efficiency)
    curves = {label: [mean(means[size][at]) for size in SIZES] for at, label in enumerate(labels)}
    plots.curves(axes, list(SIZES), curves, ylabel="FDH efficiency")


def tuning(runs: Runs, page: Page) -> None:
    """Table 1. The classes are the outer array, each with its responses relative to their mean."""
    design = three_level_array(len(TABLE_1))
    trials = [
        on_classes(runs, **{name: TABLE_1[name][level] for name, level in zip(TABLE_1, levels, strict=True)})
        for levels in design.T
    ]
    responses = measured(trials, lambda fronts: map(np.mean, fronts))  # equation 12
    responses /= responses.mean(axis=(0, 2), keepdims=True)
    ratios = np.apply_along_axis(signal_to_noise, 1, responses, larger_is_better=False)  # equation 11
    rows, deltas = [], {}
    for (name, levels), column in zip(TABLE_1.items(), design, strict=True):
        at = {level: ratios[column == index].mean(axis=0) for index, level in enumerate(levels)}
        ranked = sorted(at, key=lambda level: at[level].mean())
        deltas[name] = at[ranked[-1]] - at[ranked[0]]
        leads = [lead(at[CHOSEN[name]], own) for level, own in at.items() if level != CHOSEN[name]]
        cells = [f"{level}: {mean_of(own, 3)}" for level, own in at.items()]
        rows.append([name, *cells, mean_of(deltas[name], 3), f"{CHOSEN[name]}: {verdict(*leads)}"])
    titles = ["", "level 1", "level 2", "level 3", "delta", "the paper's level is best"]
    page.table("S/N ratio in decibels; higher is better", titles, rows)
    foremost = deltas.pop("neighbourhood_rate")
    page.claim(
        "The neighbourhood's share matters most", verdict(*(lead(foremost, own) for own in deltas.values()))
    )


def first_population(runs: Runs, page: Page) -> None:
    """Table 2 and Figure 3."""
    values = measured([on_classes(runs), on_classes(runs, initial="random")], fdh_efficiency)
    rows = [
        [name, mean_of(rules, 3), mean_of(random, 3), judged(lead(rules, random), 3)]
        for name, (rules, random) in by_class(values).items()
    ]
    page.table("FDH efficiency", ["", "with rules", "random", "rules are better"], rows)
    figure, (axes,) = plots.panels(["the first population"])
    plot_by_size(axes, ["with rules", "random"], values)
    page.plot(figure)


def variants(runs: Runs, page: Page) -> None:
    """Tables 4 and 5."""
    firsts = {}
    for weight in 0.25, 0.5, 0.75:
        rivals = [
            on_classes(runs, dispatch=rule, neighbourhood=move, weight=weight)
            for rule, move in itertools.product(RULES, MOVES)
        ]
        values = measured(rivals, lambda fronts, w=weight: fdh_efficiency(fronts, [w, 1 - w]))
        is_first = values == values.max(axis=0)
        percent = (100 * is_first / is_first.sum(axis=0)).mean(axis=1).reshape(len(RULES), len(MOVES), RUNS)
        firsts[weight] = dict(zip(RULES + MOVES, [*percent.sum(axis=1), *percent.sum(axis=0)], strict=True))
        if weight == 0.5:
            page.table(
                "FDH efficiency among the twelve variants, at equal weights",
                ["", *map(", ".join, itertools.product(RULES, MOVES))],
                [[name, *(mean_of(each, 3) for each in own)] for name, own in by_class(values).items()],
            )
    page.table(
        "Percent of the classes in which a variant with it comes first; ties are shared",
        ["weight of the makespan", *RULES, *MOVES],
        [[weight, *(mean_of(own, 0) for own in by_name.values())] for weight, by_name in firsts.items()],
    )
    overall = {name: np.mean([own[name] for own in firsts.values()], axis=0) for name in RULES + MOVES}
    for best, among in ("fifo", RULES), ("shift", MOVES):
        leads = {other: lead(overall[best], overall[other]) for other in among if other != best}
        details = "; ".join(f"against {other} {judged(own, 0)}" for other, own in leads.items())
        page.claim(f"{best} comes first most often", f"{verdict(*leads.values())}: {details}")


def against_nsga2(runs: Runs, page: Page) -> None:
    """Tables 6 and 7, and Figures 4 and 5. NSGA-II has BOGA's operators and rates, and its evaluations."""
    boga = on_classes(runs)
    nsga2 = runs.of(
        {
            name: [
                Task(name, OBJECTIVES, "nsga2", NSGA2, evaluations=run.evaluations, seed=seed)
                for seed, run in enumerate(own)
            ]
            for name, own in boga.items()
        }
    )
    efficiency = measured([boga, nsga2], fdh_efficiency)
    for caption, values, digits in [
        ("FDH efficiency", efficiency, 3),
        ("Points of the front", measured([boga, nsga2], lambda fronts: map(len, fronts)), 1),
        ("Points that the other does not dominate", measured([boga, nsga2], net_nondominated), 1),
    ]:
        rows = [
            [name, mean_of(ours, digits), mean_of(theirs, digits), judged(lead(ours, theirs), digits)]
            for name, (ours, theirs) in by_class(values).items()
        ]
        page.table(caption, ["", "BOGA", "NSGA-II", "BOGA is ahead"], rows)

    figure, (first_run, sizes) = plots.panels(["S2: the first run", "by size"])
    plots.fronts(first_run, {"BOGA": boga["S2"][0].front, "NSGA-II": nsga2["S2"][0].front}, OBJECTIVES)
    plot_by_size(sizes, ["BOGA", "NSGA-II"], efficiency)
    page.plot(figure)


def auto(runs: Runs, page: Page) -> None:
    timed = runs.auto_at_equal_time(SHOPS, RUNS)
    rivals = [on_classes(runs), {name: outcomes for name, (_, outcomes) in timed.items()}]
    seconds = [own for own, _ in timed.values()]
    page.table(
        f"FDH efficiency of the two, in {min(seconds):.2f} to {max(seconds):.2f} s",
        ["", "BOGA", "auto"],
        [
            [size, *(mean_of(own, 3) for own in both)]
            for size, both in by_size(measured(rivals, fdh_efficiency)).items()
        ],
    )


EXPERIMENTS = tuning, first_population, variants, against_nsga2, auto
