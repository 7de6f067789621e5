"""Whether runs on large shops keep their time limit, hear a stop request, and fit in memory.

Each run is a process of its own. Its time is that of the whole call of `solve`, less what Numba takes to compile
or load kernels. Its silence is the longest time without a call of the callback, which is where a run can be stopped.
"""

import argparse
import importlib
import multiprocessing
import re
import resource
import time

import numpy as np
from numba.core import event

import gpushop
from common import show
from gpushop.solving import fitting

TOLERANCE, MOST_SILENCE = 1.1, 1.0  # times the limit; seconds
ADDRESS_SPACE = 6 << 30  # bytes, so that no run takes the machine down
OPTIONS, FAMILIES = 3, 20  # of an operation in a flexible job shop; in a plant

# A kind, and jobs x machines; or jobs x stages x machines of each; or jobs x operations of each x machines.
SHOPS = {
    "large": [
        "flow 5000x20",
        "flow 8000x60",
        "no-wait 2000x20",
        "no-wait 5000x20",
        "blocking 5000x20",
        "setups 1000x20",
        "hybrid 2000x10x3",
        "hybrid 20000x5x3",
        "flexible 1000x10x20",
        "flexible 6000x10x20",
        "job-shop 1000x20x20",
        "plant 6000x10x20",
    ],
    "largest": [
        "flow 65000x15",
        "flow 1000x1000",
        "flow 15x65000",
        "no-wait 65000x15",
        "no-wait 2000x500",
        "blocking 65000x15",
        "blocking 15x65000",
        "setups 2000x25",
        "hybrid 65000x15x3",
        "hybrid 15x65000x1",
        "hybrid 20000x5x1000",
        "flexible 65000x15x100",
        "flexible 15x65000x65000",
        "job-shop 1000x1000x1000",
        "plant 65000x15x100",
    ],
}
OBJECTIVES = ["makespan", "makespan,total_tardiness", "makespan,max_tardiness,total_flow_time"]


def dates(rng, jobs, span):
    return {"due": rng.integers(span // 4, span, jobs), "weights": rng.integers(1, 6, jobs)}


def flow_shop(rng, kind, jobs, machines):
    rest = dates(rng, jobs, 50 * (jobs + machines))
    if kind == "setups":
        rest["setups"] = rng.integers(1, 50, (machines, jobs, jobs), np.uint8)
    elif kind != "flow":
        rest["transfer"] = kind
    return gpushop.FlowShop(rng.integers(1, 100, (jobs, machines)), **rest)


def hybrid_shop(rng, _, jobs, stages, machines):
    """One job in a hundred skips a stage."""
    rest = dates(rng, jobs, 50 * (jobs // machines + stages))
    return gpushop.HybridFlowShop(rng.integers(0, 100, (jobs, stages)), [machines] * stages, **rest)


def plant_rules(rng, jobs, steps, machines, span):
    nights = np.arange(960, span, 1440)
    return {
        "families": rng.integers(FAMILIES, size=jobs),
        "setups": rng.integers(1, 30, (machines, FAMILIES, FAMILIES)),
        "breaks": [np.c_[nights, nights + 480]] * machines,
        "lags": rng.integers(0, 20, (jobs, steps)),
        "after": [[job - 2, job - 1] if job % 5 == 4 else [] for job in range(jobs)],
        "tools": [machines // 2],
        "needs": [[[0]] + [[]] * (steps - 1)] * jobs,
    }


def flexible_shop(rng, kind, jobs, steps, machines):
    options = 1 if kind == "job-shop" else OPTIONS
    able = (rng.integers(machines, size=(jobs, steps, 1)) + np.arange(options)) % machines
    times = rng.integers(1, 100, able.shape)
    routes = [
        [dict(zip(*step, strict=True)) for step in zip(*route, strict=True)]
        for route in zip(able.tolist(), times.tolist(), strict=True)
    ]
    span = 50 * (jobs * steps // machines + steps)
    rules = plant_rules(rng, jobs, steps, machines, span) if kind == "plant" else {}
    return gpushop.FlexibleJobShop(routes, **dates(rng, jobs, span), **rules)


def shop_of(name):
    kind, sizes = name.split()
    sizes = [int(size) for size in sizes.split("x")]
    make = flow_shop if len(sizes) == 2 else hybrid_shop if kind == "hybrid" else flexible_shop
    return make(np.random.default_rng(0), kind, *sizes)


class WarmClock(event.Listener):
    """It stands still while Numba compiles or loads a kernel."""

    def __init__(self):
        self._depth, self._began, self._lost = 0, 0.0, 0.0
        event.register("numba:compiler_lock", self)

    def on_start(self, _):
        self._began = self._began if self._depth else time.perf_counter()
        self._depth += 1

    def on_end(self, _):
        self._depth -= 1
        self._lost += 0 if self._depth else time.perf_counter() - self._began

    def __call__(self):
        return time.perf_counter() - self._lost


def measure(pipe, shop, objectives, algorithm, arguments):
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    clock = WarmClock()
    moments = [clock()]
    settings = {"seed": 0, "backend": arguments.backend, "callback": lambda _: moments.append(clock())}
    try:
        gpushop.solve(shop, objectives, algorithm, arguments.seconds, **settings)
    except MemoryError:
        pipe.send("out of memory")
        return
    moments.append(clock())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    pipe.send((moments[-1] - moments[0], np.diff(moments).max(), peak))


def in_own_process(shop, objectives, algorithm, arguments):
    """Seconds, the longest silence and megabytes, or why there are none."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=measure, args=(theirs, shop, objectives, algorithm, arguments))
    process.start()
    outcome = ours.recv() if ours.poll(arguments.patience) else f"no result in {arguments.patience:g} s"
    process.kill()
    process.join()
    return outcome


def report(title, outcome, limit):
    target = f"{TOLERANCE * limit:.3g} s, {MOST_SILENCE:g} s"
    if isinstance(outcome, str):
        show(title, outcome, target, False)
        return
    seconds, silence, peak = outcome
    figure = f"{seconds:.2f} s, silent for {silence:.2f} s, {peak} MB"
    show(title, figure, target, seconds <= TOLERANCE * limit and silence <= MOST_SILENCE)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "shops", nargs="*", default=list(SHOPS), help='large, largest, or as in "flow 500x20"'
    )
    parser.add_argument(
        "--only", default="", help='a pattern for the runs, as in "auto 2" for two objectives'
    )
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--patience", type=float, default=120, help="seconds for a run, with compilation")
    parser.add_argument("--backend", default="cpu")
    arguments = parser.parse_args()
    for module in "moocore", "scipy.spatial":
        importlib.import_module(module)
    gpushop.solve(gpushop.read("ho5x4"), "makespan", "nsga2", generations=1, backend=arguments.backend)
    for name in (name for group in arguments.shops for name in SHOPS.get(group, [group])):
        shop = shop_of(name)
        for algorithm in fitting(shop):
            for count, objectives in enumerate(OBJECTIVES, 1):
                if re.search(arguments.only, f"{algorithm} {count}"):
                    outcome = in_own_process(shop, objectives, algorithm, arguments)
                    report(f"{name}, {algorithm} {count}", outcome, arguments.seconds)


if __name__ == "__main__":
    main()
