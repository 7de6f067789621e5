"""Yang, Chou and Chang (2013)."""

import math
from dataclasses import replace

import numpy as np

import plots
from gpushop.indicators import hypervolume_ratio, net_nondominated, nondominated
from runs import Outcome, Points, Runs, Task
from tables import Page, count_of, judged, mean_of
from verdicts import lead, lead_in_share, mean, share, verdict, verdict_on_share

OBJECTIVES = "makespan,max_tardiness"
TABLE_8 = [
    [681, 197], [691, 136], [702, 123], [710, 120], [713, 106], [716, 90],
    [733, 75], [749, 70], [752, 53], [753, 21], [782, 4],
]  # fmt: skip
BUDGETS = 3000, 6000, 9000, 12000
TABLE_9 = {0.7: (4, 12, 14, 16), 0.8: (6, 14, 18, 20), 0.9: (6, 15, 19, 24)}  # runs with all 11 points
RUNS, LARGE_RUNS = 30, 12
AS_PRINTED = {"population": 20, "archive": "survivors", "survival_weights": "chromosome"}
SMALL = Task("yang10x5", OBJECTIVES, "htga", AS_PRINTED, BUDGETS[-1], exact_front=TABLE_8, is_traced=True)
LARGE = Task("flow40x20", OBJECTIVES, "htga", AS_PRINTED, generations=500)
MOGLS = {"MOGLS": {}, "modified MOGLS": {"modified": True}}  # its other defaults are those of Table 6
SMALL_EVALUATIONS = 3_300_000  # about those of HTGA's 3,000 generations


def exact_points(front: Points) -> int:
    return net_nondominated([front, TABLE_8])[0]


def points_found(outcomes: list[Outcome]) -> np.ndarray:
    """[budget, run]. A run passes through the shorter budgets on its way to the longest."""
    return np.array([[exact_points(run.front_after(budget)) for run in outcomes] for budget in BUDGETS])


def whole(found: np.ndarray) -> np.ndarray:
    return (found == len(TABLE_8)).sum(axis=-1)


def weights(runs: Runs, page: Page) -> None:
    """Figures 9 to 11."""
    outcomes = runs.of({"fuzzy": SMALL.seeds(RUNS), "random": SMALL.using(weights="random").seeds(RUNS)})
    found = {label: points_found(own) for label, own in outcomes.items()}
    page.table(
        f"Runs of {RUNS} that find all 11 points",
        ["generations", *(f"{budget:,}" for budget in BUDGETS)],
        [
            ["paper, fuzzy weights", *TABLE_9[0.9]],
            *([f"{label} weights", *(count_of(n, RUNS) for n in whole(own))] for label, own in found.items()),
        ],
    )
    shares = {label: [share(n, RUNS) for n in whole(own)] for label, own in found.items()}
    for budget, printed, fuzzy, random in zip(BUDGETS, TABLE_9[0.9], *shares.values(), strict=True):
        page.claim(
            f"{printed} runs succeed in {budget:,} generations", verdict_on_share(fuzzy, share(printed, RUNS))
        )
        page.claim(f"Fuzzy weights beat random ones at {budget:,}", verdict(lead_in_share(fuzzy, random)))
    successes = {label: (own == len(TABLE_8)).mean(axis=0) for label, own in found.items()}
    page.claim(
        "Fuzzy weights beat random ones, in the mean success rate", judged(lead(*successes.values()), 2)
    )

    figure, (rates, *counts) = plots.panels(["all 11 points", "fuzzy weights", "random weights"], 3)
    plots.curves(rates, BUDGETS, shares, xlabel="generations", ylabel="share of runs")
    rates.plot(BUDGETS, np.divide(TABLE_9[0.9], RUNS), "k:", label="paper, fuzzy")
    rates.set_xticks(BUDGETS)
    rates.legend(fontsize="small")
    points = np.arange(min(own.min() for own in found.values()), len(TABLE_8) + 1)
    for axes, own in zip(counts, found.values(), strict=True):
        axes.hist(own.T, np.r_[points, points[-1] + 1] - 0.5, label=[f"{budget:,}" for budget in BUDGETS])
        axes.set(xlabel="exact points found", ylabel="runs", xticks=points, ylim=(0, RUNS))
        axes.legend(title="generations", fontsize="small")
    page.plot(figure)


def crossover_rates(runs: Runs, page: Page) -> None:
    """Tables 9 and 10."""
    tasks = {rate: SMALL.using(crossover_rate=rate).seeds(RUNS) for rate in (0.7, 0.8)}
    outcomes = runs.of(tasks | {0.9: SMALL.seeds(RUNS)})
    rows, verdicts = [], []
    for rate, own in outcomes.items():
        for budget, printed, found in zip(BUDGETS, TABLE_9[rate], points_found(own), strict=True):
            fewer = f"{(found == 10).sum()}, {(found == 9).sum()}, {(found <= 8).sum()}"
            counts = len(own), count_of(whole(found), len(own)), fewer
            rows.append([rate, f"{budget:,}", printed, *counts, mean_of(found, 2), f"{found.std():.2f}"])
            verdicts.append(verdict_on_share(share(whole(found), len(own)), share(printed, RUNS)))
    titles = [
        "rate",
        "generations",
        "paper, of 30",
        "runs",
        "all 11",
        "10, 9, fewer",
        "mean points",
        "deviation",
    ]
    page.table("Runs by the exact points that they find", titles, rows)
    tally = ", ".join(f"{each} in {verdicts.count(each)}" for each in sorted(set(verdicts)))
    page.claim("The success rates of Table 9 are reached", f"{tally} of {len(verdicts)} cases")


def against_mogls(runs: Runs, page: Page) -> None:
    """Figure 8. Each archive is offered every schedule, and each algorithm gets the same evaluations."""
    htga = replace(SMALL.using(archive="all"), generations=None, evaluations=SMALL_EVALUATIONS)
    tasks = {"HTGA": htga} | {
        label: replace(htga, algorithm="mogls", params=own) for label, own in MOGLS.items()
    }
    outcomes = runs.of({label: task.seeds(RUNS) for label, task in tasks.items()})
    thousands = {label: [run.evaluations / 1000 for run in own] for label, own in outcomes.items()}
    page.table(
        f"{RUNS} runs of at most {SMALL_EVALUATIONS:,} evaluations",
        ["", "runs with all 11 points", "thousands of evaluations until then"],
        [
            [label, count_of(sum(run.front == TABLE_8 for run in own), RUNS), mean_of(thousands[label], 1)]
            for label, own in outcomes.items()
        ],
    )
    for label in MOGLS:
        page.claim(
            f"HTGA needs fewer evaluations than {label}", judged(lead(thousands[label], thousands["HTGA"]), 1)
        )

    early = 10_000
    figure, (first_run, course) = plots.panels([f"the first run after {early:,} evaluations", "convergence"])
    fronts = {label: own[0].front_within(early) for label, own in outcomes.items()}
    plots.fronts(first_run, fronts | {"exact": TABLE_8}, OBJECTIVES)
    spent = np.geomspace(2000, 300_000, 30)
    means = {
        label: [mean([exact_points(run.front_within(limit)) for run in own]) for limit in spent]
        for label, own in outcomes.items()
    }
    plots.curves(course, spent, means, xlabel="evaluations", ylabel="exact points found", xscale="log")
    page.plot(figure)


def larger_problem(runs: Runs, page: Page) -> None:
    """Figure 12. The modified MOGLS gets the evaluations of HTGA's 500 generations, seed by seed."""
    htga = replace(LARGE.using(archive="all"), is_traced=True)
    outcomes = runs.of({"HTGA as printed": LARGE.seeds(LARGE_RUNS), "HTGA": htga.seeds(LARGE_RUNS)})
    mogls = replace(htga, algorithm="mogls", params=MOGLS["modified MOGLS"], generations=None)
    rivals = [
        replace(mogls, evaluations=run.evaluations, seed=seed) for seed, run in enumerate(outcomes["HTGA"])
    ]
    outcomes |= runs.of({"modified MOGLS": rivals})
    merged = {label: nondominated(*(run.front for run in own)) for label, own in outcomes.items()}
    best = nondominated(*merged.values())

    def ratios(label: str, evaluations: float = math.inf) -> list[float]:
        return [hypervolume_ratio(run.front_within(evaluations), best) for run in outcomes[label]]

    page.table(
        f"40 jobs and 20 machines, {LARGE_RUNS} runs",
        ["", "evaluations", "hypervolume ratio"],
        [
            [label, f"{np.mean([run.evaluations for run in own]):,.0f}", mean_of(ratios(label), 3)]
            for label, own in outcomes.items()
        ],
    )
    for label in "HTGA as printed", "HTGA":
        page.claim(
            f"{label} beats the modified MOGLS", judged(lead(ratios(label), ratios("modified MOGLS")), 3)
        )

    figure, (fronts, course) = plots.panels([f"the best of {LARGE_RUNS} runs", "convergence"])
    plots.fronts(fronts, merged, OBJECTIVES)
    spent = np.geomspace(20_000, min(task.evaluations for task in rivals), 30)
    means = {label: [mean(ratios(label, limit)) for limit in spent] for label in ("HTGA", "modified MOGLS")}
    plots.curves(course, spent, means, xlabel="evaluations", ylabel="hypervolume ratio", xscale="log")
    page.plot(figure)


def auto(runs: Runs, page: Page) -> None:
    timed = runs.auto_at_equal_time([replace(SMALL, generations=BUDGETS[0])], RUNS)
    seconds, outcomes = timed[SMALL.instance]
    found, needed = sum(run.front == TABLE_8 for run in outcomes), [run.seconds for run in outcomes]
    titles = [
        f"seconds of {BUDGETS[0]:,} generations",
        "runs of auto with all 11 points",
        "seconds that auto needs",
    ]
    page.table(
        "10 jobs and 5 machines", titles, [[f"{seconds:.1f}", count_of(found, RUNS), mean_of(needed, 2)]]
    )

    seconds, outcomes = runs.auto_at_equal_time([LARGE], LARGE_RUNS)[LARGE.instance]
    both = runs.of({"HTGA": LARGE.seeds(LARGE_RUNS)}) | {"auto": outcomes}
    best = nondominated(*(run.front for own in both.values() for run in own))
    ratios = [mean_of([hypervolume_ratio(run.front, best) for run in own], 3) for own in both.values()]
    page.table(
        "40 jobs and 20 machines: hypervolume ratio", ["seconds", *both], [[f"{seconds:.1f}", *ratios]]
    )


EXPERIMENTS = weights, crossover_rates, against_mogls, larger_problem, auto
