"""Motaghedi-larijani, Sabri-laghaie and Heydari (2010)."""

from dataclasses import replace

import numpy as np

import plots
from gpushop.indicators import coverage, nondominated
from gpushop.pareto.compromise import global_criterion
from runs import Outcome, Points, Runs, Task
from tables import Page, count_of, judged, mean_of
from verdicts import lead, mean

RUNS = 10


def kacem(size: str, population: int, iterations: int, exact_front: Points) -> Task:
    """The paper's iterations follow those that find the ideal point."""
    ideal = min(100, iterations // 4)
    params, generations = {"population": population, "ideal_generations": ideal}, ideal + iterations
    objectives = "makespan,max_workload,total_workload"
    return Task(
        f"kacem{size}", objectives, "ga-hill", params, generations, exact_front=exact_front, is_traced=True
    )


SHOPS = {
    "4x5": kacem("4x5", 200, 100, [[11, 9, 34], [11, 10, 32], [12, 8, 32], [13, 7, 33]]),
    "8x8": kacem("8x8", 100, 500, [[14, 12, 77], [15, 12, 75], [16, 11, 77], [16, 13, 73]]),
    "10x10": kacem("10x10", 500, 500, [[7, 5, 43], [7, 6, 42], [8, 5, 42], [8, 7, 41]]),
    "15x10": kacem("15x10", 600, 500, [[11, 10, 93], [11, 11, 91]]),
}
PRINTED = {  # those that are feasible
    "4x5": [[13, 7, 33], [12, 8, 32]],
    "8x8": [[14, 12, 77]],
    "10x10": [[7, 5, 43], [8, 5, 42]],
    "15x10": [[11, 11, 91], [12, 10, 93]],
}


def criterion(front: Points, size: str) -> float:
    """The least of a front, against the true ideal point."""
    return global_criterion(np.array(front), np.min(SHOPS[size].exact_front, axis=0)).min()


def listed(points: Points) -> str:
    return " ".join(f"({','.join(f'{value:g}' for value in point)})" for point in points)


def with_climbing(runs: Runs) -> dict[str, list[Outcome]]:
    return runs.of({size: task.seeds(RUNS) for size, task in SHOPS.items()})


def without_climbing(task: Task, rival: Outcome, seed: int) -> Task:
    """With enough evaluations for as many generations as the task, and for as many as its rival had."""
    members = task.params["population"]
    for_generations = members * (task.generations + 1 + 3 * (task.params["ideal_generations"] + 1))
    evaluations = max(for_generations, rival.evaluations)
    return replace(task.using(hill_climbing=False), generations=None, evaluations=evaluations, seed=seed)


def best_points(runs: Runs, page: Page) -> None:
    """Tables 5 to 8."""
    rows, printed = [], []
    for size, own in with_climbing(runs).items():
        best, exact = nondominated(*(run.front for run in own)), SHOPS[size].exact_front
        hits = sum(any(point in exact for point in run.front) for run in own)
        least = (
            f"{criterion(best, size):.4f}",
            f"{criterion(exact, size):.4f}",
            f"{best.mean(axis=1).min():.2f}",
        )
        rows.append([size, listed(best), listed([best.min(axis=0)]), count_of(hits, RUNS), *least])
        for point in PRINTED[size]:
            as_good = sum(coverage(run.front, [point]) == 1 for run in own)
            printed.append([size, listed([point]), count_of(as_good, RUNS)])
    titles = [
        "",
        "front",
        "ideal point",
        "runs with an exact point",
        "global criterion",
        "optimum",
        "additive",
    ]
    page.table(f"The best of {RUNS} runs", titles, rows)
    page.table("The paper's results", ["", "point", f"runs of {RUNS} that are as good"], printed)


def convergence(runs: Runs, page: Page) -> None:
    """Figures 5, 6, 12 and 13. The plain GA goes on until it has had as many evaluations."""
    climbing = with_climbing(runs)
    plain = runs.of(
        {
            size: [without_climbing(task, run, seed) for seed, run in enumerate(climbing[size])]
            for size, task in SHOPS.items()
        }
    )
    figure, panels = plots.panels(list(SHOPS))
    speeds, ends = [], []
    for (size, task), axes in zip(SHOPS.items(), panels, strict=True):
        generations = range(task.generations + 1)
        courses = {
            label: np.array([[criterion(run.front_after(g), size) for g in generations] for run in own[size]])
            for label, own in {"GA": plain, "with hill climbing": climbing}.items()
        }
        acceptable = max(own[:, -1].max() for own in courses.values())  # what every run reaches
        slow, fast = ((own <= acceptable).argmax(axis=1) for own in courses.values())
        speeds.append(
            [size, f"{acceptable:.3f}", mean_of(slow, 0), mean_of(fast, 0), judged(lead(slow, fast), 0)]
        )
        early, ours = (own[:, -1] for own in courses.values())
        late = [
            criterion(run.front_within(rival.evaluations), size)
            for run, rival in zip(plain[size], climbing[size], strict=True)
        ]
        ends.append([size, *(mean_of(own, 3) for own in (ours, early, late)), judged(lead(late, ours), 3)])
        means = {label: [mean(column) for column in own.T] for label, own in courses.items()}
        plots.curves(axes, generations, means, xlabel="generations", ylabel="global criterion", yscale="log")
        axes.axvline(task.params["ideal_generations"], color="grey", linestyle=":")
    titles = ["", "criterion", "GA", "with hill climbing", "it needs fewer"]
    page.table("Generations until the criterion that every run reaches", titles, speeds)
    titles = ["", "with hill climbing", "GA, equal generations", "GA, equal evaluations", "it beats the last"]
    page.table("Global criterion at the end", titles, ends)
    page.plot(figure)


def auto(runs: Runs, page: Page) -> None:
    timed, rows = runs.auto_at_equal_time(list(SHOPS.values()), RUNS), []
    for size, task in SHOPS.items():
        seconds, own = timed[task.instance]
        whole = count_of(sum(run.front == task.exact_front for run in own), RUNS)
        least, needed = [criterion(run.front, size) for run in own], [run.seconds for run in own]
        rows.append([size, f"{seconds:.1f}", mean_of(least, 3), whole, mean_of(needed, 2)])
    titles = ["", "seconds", "global criterion", "runs with the exact front", "seconds until then"]
    page.table("auto in the time of the GA with hill climbing", titles, rows)


EXPERIMENTS = best_points, convergence, auto
