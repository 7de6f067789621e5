"""Flow shop kernels through the public API, beside scalar C, plain NumPy and pymoo. Needs gcc."""

import numpy as np
from pymoo.problems.single.flowshop_scheduling import FlowshopScheduling

import gpushop
from common import best_times, call_c, compile_c, show

SIZES = (100, 20), (500, 20), (800, 60)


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


def measure(c, n, m):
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
    show(f"population {n}x{m}, one thread", figure, "4x C", baseline / ours >= 4)
    show(f"population {n}x{m}, two threads", f"{ours / both:.2f}x one thread", "1.7x", ours / both >= 1.7)

    evaluate = gpushop.Evaluator(shop, ["makespan", "total_tardiness"], "cpu", 1)
    partial, jobs, out = orders[:64, :-1], orders[:64, -1], np.empty((64, n, 2), np.int32)
    baseline, ours = best_times(
        scalar(c.insertions, shop, orders[:64], out), lambda: evaluate.insertions(partial, jobs)
    )
    assert (evaluate.insertions(partial, jobs) == out).all()
    each, target = ours / (64 * n), 10 if n == 100 else 15
    figure = f"{baseline / ours:.1f}x C, {numpy / each:.0f}x NumPy, {pymoo / each:,.0f}x pymoo"
    show(f"insertions {n}x{m}, one thread", figure, f"{target}x C", baseline / ours >= target)


if __name__ == "__main__":
    library = compile_c("flow_shop.c")
    for size in SIZES:
        measure(library, *size)
