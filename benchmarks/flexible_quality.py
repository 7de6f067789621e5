"""Flexible job shops: exact fronts, best known makespans with CP-SAT beside them, and published fronts."""

import csv

import numpy as np

import gpushop
from common import show
from gpushop.indicators import hypervolume_ratio
from quality import best_known, checked, makespans, options, row
from with_pyjobshop import pyjobshop

KACEM = {
    "kacem4x5": [[11, 9, 34], [11, 10, 32], [12, 8, 32], [13, 7, 33]],
    "kacem8x8": [[14, 12, 77], [15, 12, 75], [16, 11, 77], [16, 13, 73]],
    "kacem2.txt": [[11, 10, 62], [11, 11, 61], [12, 12, 60]],
    "kacem3.txt": [[7, 5, 43], [7, 6, 42], [8, 5, 42], [8, 7, 41]],
    "kacem15x10": [[11, 10, 93], [11, 11, 91]],
}
BRANDIMARTE = [f"Brandimarte1993/mk{number:02}.txt" for number in range(1, 11)]
LARGE = ["DauzerePeresPaulli1994/07a.txt", "DauzerePeresPaulli1994/18a.txt", "BehnkeGeiger2012/behnke56.txt"]


def exact_front(settings, shop, front):
    """A run ends as soon as it has the whole front, which saves the benchmark's time and changes nothing."""
    runs = [
        gpushop.solve(
            shop, time_limit=settings.seconds / 2, seed=seed, callback=lambda p: p.front.tolist() == front
        )
        for seed in range(10)
    ]
    whole = sum(checked(run).tolist() == front for run in runs)
    show(
        f"whole front of {shop.name}",
        f"{whole} of 10, slowest {max(r.seconds for r in runs):.1f} s",
        "9 of 10",
        whole >= 9,
    )


def published_fronts(settings, folder):
    rows, ratios = list(csv.reader((folder / "brandimarte_fronts.csv").read_text().splitlines())), []
    for shop in (gpushop.read(folder / name) for name in BRANDIMARTE):
        reference = np.array([point for name, *point in rows if name == shop.name], float)
        front = checked(gpushop.solve(shop, time_limit=settings.seconds, seed=settings.seed))
        ratios.append(hypervolume_ratio(front, reference))
        row(shop.name, f"{ratios[-1]:.3f}", f"{len(front)} points against {len(reference)}")
    figure, met = (
        f"mean {np.mean(ratios):.3f}, least {min(ratios):.3f}",
        np.mean(ratios) >= 1.05 and min(ratios) >= 0.98,
    )
    show("three objectives, mk01 to mk10", figure, "1.05, 0.98", met)


def main():
    settings = options(__doc__, ["kacem", "brandimarte", "large", "fronts"])
    folder = settings.data / "fjsp"
    best = best_known(folder / "best_makespan.csv")
    if "kacem" in settings.only:
        for name, front in KACEM.items():
            exact_front(
                settings,
                gpushop.read(folder / "KacemHammadiBorne2002" / name if "." in name else name),
                front,
            )
    for part, names, target in ("brandimarte", BRANDIMARTE, 0.8), ("large", LARGE, 3):
        if part in settings.only:
            cases = [(gpushop.read(folder / name), best[name]) for name in names]
            makespans(settings, f"makespan, {part}", cases, target, pyjobshop)
    if "fronts" in settings.only:
        published_fronts(settings, folder)


if __name__ == "__main__":
    main()
