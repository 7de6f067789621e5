"""Hybrid flow shops: the decoder beside scalar C, makespans against published ones, and auto against BOGA."""

import numpy as np

import gpushop
from common import best_times, call_c, compile_c, show
from gpushop.indicators import hypervolume_ratio, nondominated
from gpushop.shops.generate import CLASSES, of_class
from quality import best_known, checked, makespans, options, row
from throughput import random_orders


def decoder(c, n, stages, machines, with_setups):
    rng = np.random.default_rng(0)
    times = rng.integers(1, 100, (n, stages)) * (rng.random((n, stages)) > 0.1 * with_setups)
    setups = rng.integers(1, 26, (stages, n, n)).astype(np.int32) if with_setups else None
    shop = gpushop.HybridFlowShop(times, [machines] * stages, rng.integers(0, 20 * n, n), setups=setups)
    evaluate, orders = gpushop.Evaluator(shop, None, "cpu", 1), random_orders(2048, n)
    by_stage, counts, due = (np.ascontiguousarray(a, np.int32) for a in (times.T, shop.machines, shop.due))
    out = np.empty((len(orders), 2), np.int32)
    arguments = by_stage, setups, counts, due, n, stages, orders, len(orders), out
    baseline, ours = best_times(lambda: call_c(c.decode, *arguments), lambda: evaluate(orders))
    assert (evaluate(orders) == out).all()
    work = f"decoder {n}x{stages}, {machines} machines{', setups' if with_setups else ''}, one thread"
    show(work, f"{baseline / ours:.1f}x C", "1x C", baseline >= ours)


def against_boga(settings):
    wins = 0
    for name in CLASSES:
        budget = {"time_limit": settings.seconds, "seed": settings.seed}
        fronts = [checked(gpushop.solve(of_class(name, 0), algorithm=a, **budget)) for a in ("auto", "boga")]
        ours, theirs = (hypervolume_ratio(front, nondominated(*fronts)) for front in fronts)
        wins += ours >= theirs
        row(name, f"{ours:.3f}", f"boga {theirs:.3f}")
    show("auto's hypervolume at least BOGA's", f"{wins} of 15", "15 of 15", wins == 15)


def main():
    settings = options(__doc__, ["decoder", "plain", "setups", "classes"])
    folder = settings.data / "hybrid"
    if "decoder" in settings.only:
        c = compile_c("hybrid_shop.c")
        for size in (50, 5, 3, False), (200, 10, 5, False), (120, 8, 2, True), (40, 20, 5, True):
            decoder(c, *size)
    if "plain" in settings.only:
        best = best_known(folder / "plain/best_makespan.csv")
        makespans(
            settings, "makespan", [(gpushop.read(folder / "plain" / n), v) for n, v in best.items()], 1.5
        )
    if "setups" in settings.only:
        best = best_known(folder / "setups/thesis_makespan.csv")
        cases = [(gpushop.read(folder / f"setups/{name}.json"), value) for name, value in best.items()]
        gaps = makespans(settings, "makespan with setups", cases, 0)
        worst = max(gap for gap, (shop, _) in zip(gaps, cases, strict=True) if len(shop.machines) == 8)
        show("the worst of those with eight stages", f"{worst:.2f}% above best known", "2%", worst <= 2)
    if "classes" in settings.only:
        against_boga(settings)


if __name__ == "__main__":
    main()
