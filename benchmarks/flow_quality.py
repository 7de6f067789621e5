"""The default flow shop solver against published fronts and makespans, with pymoo at equal time."""

import resource
import time

import numpy as np

import gpushop
from common import show
from gpushop.indicators import hypervolume_ratio
from quality import best_known, checked, makespans, options, row
from throughput import random_shop


def fronts(settings, title, cases, mean, least):
    ratios = []
    for shop, objectives, path in cases:
        reference = np.loadtxt(path)
        front = checked(gpushop.solve(shop, objectives, time_limit=settings.seconds, seed=settings.seed))
        ratios.append(hypervolume_ratio(front, reference))
        other = ""
        if not settings.alone:
            from with_pymoo import nsga2

            theirs, _ = nsga2(shop, objectives, ("time", settings.seconds), settings.seed)
            other = f"pymoo NSGA-II {hypervolume_ratio(theirs, reference):.3f}"
        row(path.stem, f"{ratios[-1]:.3f}", other)
    figure = f"mean {np.mean(ratios):.3f}, least {min(ratios):.3f}"
    show(title, figure, f"mean {mean}", np.mean(ratios) >= mean and min(ratios) >= least)


def neh(shop):
    times, order = shop.times, []
    for job in np.argsort(-times.sum(axis=1), kind="stable"):
        heads, tails = np.zeros((2, len(order) + 1, times.shape[1] + 1), int)
        for table, rows in (heads, times[order]), (tails, times[order][::-1, ::-1]):
            for k, busy in enumerate(rows.cumsum(axis=0).T):
                table[1:, k + 1] = busy + np.maximum.accumulate(table[1:, k] - busy + rows[:, k])
        end = longest = 0
        for k, duration in enumerate(times[job]):
            end = np.maximum(end, heads[:, k + 1]) + duration
            longest = np.maximum(longest, end + tails[::-1, -1 - k])
        order.insert(int(longest.argmin()), job)
    return longest.min()


def large(settings):
    shop = random_shop(2000, 50)
    gpushop.solve(shop, time_limit=settings.seconds)  # compiles the kernels for 32-bit lanes
    start = time.perf_counter()
    found = gpushop.solve(shop, time_limit=settings.seconds, seed=settings.seed).front[0, 0]
    seconds, megabytes = (
        time.perf_counter() - start,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )
    baseline = neh(shop)
    figure = f"{seconds:.1f} s, {megabytes:.0f} MB, makespan {found} (NEH {baseline})"
    met = seconds <= 1.1 * settings.seconds and megabytes <= 1024 and found <= baseline
    show("2000x50, makespan + total tardiness", figure, "11 s, 1 GB, NEH", met)


def one_second(settings):
    """Every published front, in a tenth of the time."""
    ratios = {}
    for path in sorted((settings.data / "taillard/fronts").glob("*.dat")):
        shop, objectives = gpushop.read(path.stem), ["makespan", "total_flow_time"]
        result = gpushop.solve(shop, objectives, time_limit=settings.seconds / 10, seed=settings.seed)
        ratios[path.stem] = hypervolume_ratio(checked(result), np.loadtxt(path))
        row(path.stem, f"{ratios[path.stem]:.4f}")
    reached, least = sum(ratio >= 0.998 for ratio in ratios.values()), min(ratios, key=ratios.get)
    figure = f"{reached} of {len(ratios)}, least {ratios[least]:.4f} ({least})"
    show(f"fronts reached in {settings.seconds / 10:g} s", figure, "all at 0.998", reached == len(ratios))


def tardiness(settings):
    folder, gaps = settings.data / "flow_tardiness", []
    for name, best in best_known(folder / "best_total_tardiness.csv").items():
        shop = gpushop.read(folder / f"{name}.txt")
        result = gpushop.solve(shop, ["total_tardiness"], time_limit=settings.seconds, seed=settings.seed)
        gaps.append(100 * (checked(result).item() / best - 1))
        row(name, f"{gaps[-1]:.2f}%", f"{result.front.item()} against {best}")
    figure = f"mean {np.mean(gaps):.2f}% above best known, worst {max(gaps):.2f}%"
    show("total tardiness", figure, "0%, worst 5%", np.mean(gaps) <= 0 and max(gaps) <= 5)


def main():
    settings = options(
        __doc__, ["large", "flow-time", "one-second", "due-dates", "tardiness", "makespan", "setups"]
    )
    data = settings.data
    if "large" in settings.only:
        large(settings)
    if "flow-time" in settings.only:
        names = "ta021", "ta041", "ta051", "ta071", "ta081", "ta101"
        cases = [
            (gpushop.read(n), ["makespan", "total_flow_time"], data / f"taillard/fronts/{n}.dat")
            for n in names
        ]
        fronts(settings, "makespan + total flow time", cases, 1.05, 0.95)
    if "one-second" in settings.only:
        one_second(settings)
    if "tardiness" in settings.only:
        tardiness(settings)
    if "due-dates" in settings.only:
        cases = [
            (
                gpushop.read(data / f"due_dates/minella/{name}.txt"),
                ["makespan", o],
                data / f"due_dates/fronts/{name}_{o}.dat",
            )
            for o in ("max_tardiness", "total_tardiness")
            for name in ("DD_Ta041", "DD_Ta051", "DD_Ta081")
        ]
        fronts(settings, "makespan + tardiness", cases, 1.0, 0)
    if "makespan" in settings.only:
        best = best_known(data / "taillard/best_makespan.csv", data / "vrf/best_makespan.csv")
        cases = [(gpushop.read(name), best[name]) for name in ("ta041", "ta051", "ta081", "ta101", "ta111")]
        for name in "VFR200_40_1", "VFR400_60_1", "VFR800_60_1":
            cases.append((gpushop.read(data / f"vrf/{name}_Gap.txt"), best[name]))
        makespans(settings, "makespan", cases, 1.1)
    if "setups" in settings.only:
        best = best_known(data / "flow_setups/best_makespan.csv")
        cases = [(gpushop.read(data / "flow_setups" / name), value) for name, value in best.items()]
        makespans(settings, "makespan with setups", cases, 0.8)


if __name__ == "__main__":
    main()
