"""General shops: plants against scalar C, job shops of all sizes, setups, and a planner's rule for families."""

import argparse
import json
import resource
import time
from pathlib import Path

import numpy as np

import gpushop
import yardstick
from common import show
from quality import best_known, checked, makespans, options, row
from with_pyjobshop import pyjobshop

CLASSIC = ["ta21", "ta41", "dmu26", "dmu46", "dmu76"]
LARGE = {"tai_100_100_1": 6, "dct-long-100-10000-1": 15}
HUGE = "tai_1000_100_1"
YARDSTICK_SECONDS = 100


def scaled(settings, share):
    return argparse.Namespace(**vars(settings) | {"seconds": share * settings.seconds})


def beside(settings, shop, objective):
    return "" if settings.alone else f"; {pyjobshop(shop, settings.seconds, objective)}"


def reached(settings, shop, objective, best):
    """A run ends as soon as it has the best value, which saves the benchmark's time and changes nothing."""
    budget = {"time_limit": settings.seconds, "seed": settings.seed}
    result = gpushop.solve(
        shop, [objective], callback=lambda progress: progress.front.item() <= best, **budget
    )
    found = checked(result).item()
    row(shop.name, f"{found} in {result.seconds:.1f} s", f"against {best}{beside(settings, shop, objective)}")
    return found <= best


def yardstick_values(settings, shops):
    if settings.yardstick and settings.yardstick.exists():
        return json.loads(settings.yardstick.read_text())
    values = yardstick.weighted_tardiness(shops, YARDSTICK_SECONDS, settings.seed)
    by_name = {shop.name: value for shop, value in zip(shops, values, strict=True)}
    if settings.yardstick:
        settings.yardstick.write_text(json.dumps(by_name))
    return by_name


def plants(settings):
    table = best_known(settings.data / "plants/best_weighted_tardiness.csv")
    shops, ratios = [gpushop.read(settings.data / f"plants/{name}.json") for name in table], []
    here = yardstick_values(settings, shops)
    for shop in shops:
        result = gpushop.solve(shop, ["weighted_tardiness"], time_limit=settings.seconds, seed=settings.seed)
        found = checked(result).item()
        ratios.append((found / here[shop.name], found / table[shop.name]))
        other = f"{found} against {here[shop.name]} here and {table[shop.name]} in the table"
        row(
            shop.name,
            "{:.3f}, {:.3f}".format(*ratios[-1]),
            other + beside(settings, shop, "weighted_tardiness"),
        )
    for title, own in zip(["on this machine", "in the table"], np.transpose(ratios), strict=True):
        figure, met = f"mean {own.mean():.3f}, most {own.max():.3f}", own.mean() <= 0.97 and own.max() <= 1.1
        show(f"plants, against the yardstick {title}", figure, "0.97, 1.10", met)


def tardiness(settings):
    folder, short = settings.data / "jobshop_tardiness", scaled(settings, 0.5)
    best = best_known(folder / "best_weighted_tardiness.csv")
    hits = sum(
        reached(short, gpushop.read(folder / f"{n}.txt"), "weighted_tardiness", v) for n, v in best.items()
    )
    show("job shops, best known weighted tardiness", f"{hits} of {len(best)}", "10 of 11", hits >= 10)


def job_shops(settings, title, names, target):
    folder = settings.data / "jobshop"
    best = best_known(folder / "best_makespan.csv")
    makespans(
        settings, title, [(gpushop.read(folder / f"{n}.txt"), best[n]) for n in names], target, pyjobshop
    )


def classic(settings):
    job_shops(settings, "makespan, classic job shops", CLASSIC, 1.8)


def large(settings):
    for name, target in LARGE.items():
        job_shops(settings, f"makespan, {name}", [name], target)


def huge(settings):
    """It runs first, so that the peak of memory is its own."""
    gpushop.solve(gpushop.read("kacem4x5"), ["total_flow_time"], generations=1)  # loads the kernels
    began = time.perf_counter()
    gpushop.solve(gpushop.read(settings.data / f"jobshop/{HUGE}.txt"), ["makespan"], evaluations=1).schedule(
        0
    )
    seconds = time.perf_counter() - began
    show(f"{HUGE}, from the file to a first schedule", f"{seconds:.1f} s", "2 s", seconds <= 2)
    job_shops(settings, f"makespan, {HUGE}", [HUGE], 2.3)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    show(f"{HUGE}, peak memory", f"{megabytes:.0f} MB", "1 GB", megabytes < 1000)


def setups(settings):
    folder, short = settings.data / "fjsp_setups", scaled(settings, 0.2)
    best = best_known(folder / "best_makespan.csv")
    hits = sum(reached(short, gpushop.read(folder / f"{n}.fjs"), "makespan", v) for n, v in best.items())
    show("flexible job shops with setups, optimal", f"{hits} of {len(best)}", "all", hits == len(best))


def parallel(settings):
    folder = settings.data / "parallel_setups"
    cases = [
        (gpushop.read(folder / f"{n}.txt"), v) for n, v in best_known(folder / "best_makespan.csv").items()
    ]
    makespans(settings, "makespan, parallel machines with setups", cases, 4, pyjobshop)


def families(settings):
    """Four machines and a dozen families. The rule sorts by family, and cuts the list into equal loads."""
    ratios, rng = [], np.random.default_rng(settings.seed)
    for jobs in 300, 3000:
        times, family = rng.integers(5, 60, jobs), rng.integers(0, 12, jobs)
        table = rng.integers(30, 120, (12, 12)) * (1 - np.eye(12, dtype=int))
        routes = [[dict.fromkeys(range(4), time)] for time in times]
        general = gpushop.FlexibleJobShop(routes, families=family, setups=[table] * 4)
        hybrid = gpushop.HybridFlowShop(times[:, None], [4], setups=[table[family][:, family]])
        order, machines = family.argsort(kind="stable"), np.empty(jobs, int)
        machines[order] = (times[order].cumsum() - times[order] / 2) * 4 // times.sum()
        by_rule = general.schedule(machines, order)["end"].max()
        for shop in hybrid, general:
            result = gpushop.solve(shop, ["makespan"], time_limit=settings.seconds / 5, seed=settings.seed)
            ratios.append(checked(result).item() / by_rule)
            row(f"{jobs} jobs, {shop.kind}", f"{ratios[-1]:.3f}")
    show("makespan against the rule for families", f"most {max(ratios):.3f}", "1", max(ratios) <= 1)


def main():
    parts = {
        part.__name__: part for part in (huge, plants, tardiness, classic, large, setups, parallel, families)
    }
    kept = {"type": Path, "help": "a file that keeps the yardstick's values on this machine"}
    settings = options(__doc__, list(parts), yardstick=kept)
    for name, part in parts.items():
        if name in settings.only:
            part(settings)


if __name__ == "__main__":
    main()
