"""Flow shop kernels through the public API, beside scalar C, plain NumPy and pymoo. Needs gcc."""

import timeit
from pathlib import Path

import numpy as np
from pymoo.problems.single.flowshop_scheduling import FlowshopScheduling

import gpushop
from common import best_times, call_c, compile_c, show

SIZES = (100, 20), (500, 20), (800, 60)
# For each size: populations and insertions, as ratios to scalar C.
TARGETS = {
    "AMD with AVX-512": ((9, 9, 12), (28, 50, 65)),
    "AMD with AVX2": ((7, 7, 9), (20, 30, 30)),
    "Intel Xeon": ((6.5, 6.5, 8), (16, 24, 30)),
}
FIXED_COST = 15  # microseconds


def processor():
    described = Path("/proc/cpuinfo").read_text()
    if "AMD" not in described:
        return "Intel Xeon"
    return "AMD with AVX-512" if "avx512bw" in described else "AMD with AVX2"


def random_shop(n, m):
    rng = np.random.default_rng(0)
    return gpushop.FlowShop(rng.integers(1, 100, (n, m)), due=rng.integers(0, 55 * (n + m), n))


def random_orders(count, n):
    return np.random.default_rng(1).permuted(np.tile(np.arange(n, dtype=np.uint16), (count, 1)), axis=1)


def plain_numpy(shop, orders):
    front, late = np.zeros((shop.times.shape[1], len(orders)), np.int32), 0
    times = shop.times.T.astype(np.int32)
    for jobs in orders.T:
        end = 0
        for k, row in enumerate(times[:, jobs]):
            end = front[k] = np.maximum(end, front[k]) + row
        late = np.maximum(late, end - shop.due[jobs])
    return front[-1], late


def scalar(function, shop, orders, out):
    times, due = shop.times.astype(np.int32), shop.due.astype(np.int32)
    return lambda: call_c(function, times, due, *times.shape, orders, len(orders), out)


def seconds_each(function, count):
    return best_times(function, seconds=0)[0] / count


def measure(c, n, m, population_target, insertions_target):
    shop, orders = random_shop(n, m), random_orders(8192, n)
    one, two = (gpushop.Evaluator(shop, ["makespan", "max_tardiness"], "cpu", threads) for threads in (1, 2))
    out = np.empty((8192, 2), np.int32)
    in_c = scalar(c.population, shop, orders, out)
    baseline, ours, both = best_times(in_c, lambda: one(orders), lambda: two(orders), seconds=2)
    assert (one(orders) == out).all()
    numpy = seconds_each(lambda: plain_numpy(shop, orders[:2048]), 2048)
    problem = FlowshopScheduling(shop.times.T)  # it computes the makespan alone
    pymoo = seconds_each(lambda: problem.evaluate(orders[:2].astype(int)), 2)
    figure = f"{baseline / ours:.1f}x C, {8192 * numpy / ours:.0f}x NumPy, {8192 * pymoo / ours:,.0f}x pymoo"
    show(
        f"population {n}x{m}, one thread",
        figure,
        f"{population_target}x C",
        baseline / ours >= population_target,
    )
    show(f"population {n}x{m}, two threads", f"{ours / both:.2f}x one thread", "1.9x", ours / both >= 1.9)

    pairs = orders[: 8192 // n * 3].reshape(3, -1, n)
    ours, trials = best_times(lambda: one(orders), lambda: one.trials(*pairs))
    ratio = (ours / 8192) / (trials / one.trials(*pairs)[..., 0].size)
    show(f"trials {n}x{m}, one thread", f"{ratio:.2f}x a population's speed", "1x", ratio >= 1)

    evaluate = gpushop.Evaluator(shop, ["makespan", "total_tardiness"], "cpu", 1)
    partial, jobs, out = orders[:64, :-1], orders[:64, -1], np.empty((64, n, 2), np.int32)
    baseline, ours = best_times(
        scalar(c.insertions, shop, orders[:64], out), lambda: evaluate.insertions(partial, jobs)
    )
    assert (evaluate.insertions(partial, jobs) == out).all()
    each, target = ours / (64 * n), insertions_target
    figure = f"{baseline / ours:.1f}x C, {numpy / each:.0f}x NumPy, {pymoo / each:,.0f}x pymoo"
    show(f"insertions {n}x{m}, one thread", figure, f"{target}x C", baseline / ours >= target)
    (few,) = best_times(lambda: evaluate.insertions(partial[:8], jobs[:8]))
    print(f"  with 8 orders a call in place of 64: {baseline / 8 / few:.1f}x C")


def fixed_cost():
    evaluate, order = gpushop.Evaluator(random_shop(20, 5), backend="cpu"), random_orders(1, 20)
    microseconds = 1000 * min(timeit.repeat(lambda: evaluate(order), number=1000, repeat=10))
    show("fixed cost of a call", f"{microseconds:.1f} µs", f"{FIXED_COST} µs", microseconds <= FIXED_COST)


if __name__ == "__main__":
    library = compile_c("flow_shop.c")
    print(f"Targets for: {processor()}")
    for size, *targets in zip(SIZES, *TARGETS[processor()], strict=True):
        measure(library, *size, *targets)
    fixed_cost()
