"""Shahsavari Pour, Abolhasani Ashkezari and Mohammadi Andargoli (2013)."""

import numpy as np

from runs import Outcome, Runs, Task
from tables import Page, count_of, judged, mean_of
from verdicts import lead, share, verdict_on_share

OBJECTIVES = "makespan,max_earliness_tardiness"
REEVES = [Task(f"reC{number:02}", OBJECTIVES, "ga-tabu", evaluations=60_000) for number in range(1, 42, 2)]
RUNS, AUTO_RUNS = 20, 10
MEASURES = "makespan", "earliness + tardiness", "total"


def example(runs: Runs, page: Page) -> None:
    """Example 1."""
    task = Task("ho5x4", "makespan", "ga-tabu", generations=200, exact_front=[[213]])
    (outcomes,) = runs.of({"": task.seeds(100)}).values()
    found, spent = sum(run.front == [[213]] for run in outcomes), [run.evaluations for run in outcomes]
    titles = ["paper", "here", "evaluations until then"]
    page.table(
        "Runs of 100 that find the makespan 213", titles, [[97, count_of(found, 100), mean_of(spent, 0)]]
    )
    page.claim("97 of 100 runs find the optimum", verdict_on_share(share(found, 100), share(97, 100)))


def increases(rivals: list[list[Outcome]]) -> np.ndarray:
    """[rival, run, measure]: equations 2 and 3, for the schedule of each run that has the least total."""
    best = np.concatenate([run.front for own in rivals for run in own]).min(axis=0)

    def of_run(run: Outcome) -> np.ndarray:
        percent = 100 * (run.front - best) / best
        chosen = percent[percent.mean(axis=1).argmin()]
        return np.append(chosen, chosen.mean())

    return np.array([[of_run(run) for run in own] for own in rivals])


def reeves(runs: Runs, page: Page) -> None:
    """Table 3."""
    plain = runs.of({task.instance: task.using(plain=True).seeds(RUNS) for task in REEVES})
    tabu = runs.of({task.instance: task.seeds(RUNS) for task in REEVES})
    by_instance = {name: increases([plain[name], tabu[name]]) for name in plain}
    overall = np.mean(list(by_instance.values()), axis=0)
    page.table(
        f"Percent above the best of all runs, as the mean of {RUNS} runs",
        ["", *(f"{label}, {measure}" for label in ("GA", "with tabu") for measure in MEASURES)],
        [
            [name, *(mean_of(samples, 2) for rival in own for samples in rival.T)]
            for name, own in (by_instance | {"mean": overall}).items()
        ],
    )
    for measure, without, with_tabu in zip(MEASURES, overall[0].T, overall[1].T, strict=True):
        page.claim(f"Tabu search lowers the {measure}", judged(lead(without, with_tabu), 2))


def auto(runs: Runs, page: Page) -> None:
    timed = runs.auto_at_equal_time(REEVES, AUTO_RUNS)
    tabu = runs.of({task.instance: task.seeds(AUTO_RUNS) for task in REEVES})
    overall = np.mean([increases([tabu[name], outcomes]) for name, (_, outcomes) in timed.items()], axis=0)
    seconds = [own for own, _ in timed.values()]
    page.table(
        f"Percent above the best of these runs, in {min(seconds):.1f} to {max(seconds):.1f} s",
        ["", *MEASURES],
        [
            [label, *(mean_of(samples, 2) for samples in own.T)]
            for label, own in zip(["GA with tabu search", "auto"], overall, strict=True)
        ],
    )


EXPERIMENTS = example, reeves, auto
