"""Parity and throughput of every back end that this machine has."""

import platform
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..evaluation import backends
from ..evaluation.evaluator import Evaluator
from ..io.builtin import find
from ..io.saving import write_atomically
from ..operators.mutation import random_orders
from ..report.export import to_csv
from ..report.plots import save_figure
from ..run.audit import audit
from ..run.result import Result
from ..shops.generate import generated
from ..shops.interface import rebuilt
from ..shops.shop import Shop
from ..solving import solve
from . import break_even

SIZES, BATCHES = ((20, 5), (100, 20), (500, 20), (800, 60)), (64, 1024, 16_384, 262_144)
LONGEST_CALL = 2.0  # seconds; a larger batch that would take longer is left out


class Timing(NamedTuple):
    backend: str
    jobs: int
    machines: int
    batch: int
    schedules_per_second: int


def usable() -> list[str]:
    """The simulator has no speed to measure."""
    return [
        name
        for name in backends.NAMES
        if not backends.obstacle(name) and not (name == "cuda" and backends.simulated())
    ]


def _cases() -> dict[str, tuple[Shop, str, list[str] | None, int]]:
    flow, flexible = generated("flow", 30, 10, None, None, 0), find("kacem8x8")
    assert flexible is not None
    with_setups = rebuilt(
        flow, setups=np.random.default_rng(0).integers(0, 50, (10, 30, 30)), release=np.arange(30)
    )
    return {
        "flow shop, HTGA": (flow, "htga", None, 40_000),
        "flow shop, beam search and iterated greedy": (flow, "auto", ["makespan", "total_flow_time"], 30_000),
        "flow shop with setups, heads and tails": (
            with_setups,
            "auto",
            ["makespan", "max_tardiness"],
            60_000,
        ),
        "hybrid flow shop": (generated("S3", None, None, None, None, 0), "auto", None, 8000),
        "flexible job shop": (flexible, "auto", None, 1500),
    }


def _solutions(result: Result) -> list[dict[str, Any]]:
    return [result.solution(point) for point in range(len(result.front))]


def parity(names: list[str]) -> Iterator[tuple[str, str, bool]]:
    """Whole seeded runs must pass the independent check, and match NumPy's solution for solution."""
    for case, (shop, algorithm, objectives, evaluations) in _cases().items():
        run = partial(solve, shop, objectives, algorithm, evaluations=evaluations, seed=0)
        want = run(backend="numpy")
        for name in names:
            got = want if name == "numpy" else run(backend=name)
            yield case, name, _solutions(got) == _solutions(want) and not audit(got)


def _shortest(call: Callable[[], Any]) -> float:
    times: list[float] = []
    while len(times) < 2 or (sum(times) < 0.3 and len(times) < 100):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def sizes_of(quick: bool) -> tuple[tuple[int, int], ...]:
    return SIZES[: 2 if quick else None]


def throughput(names: list[str], quick: bool) -> Iterator[Timing]:
    """Makespan and maximum tardiness through `Evaluator`, from host arrays to host arrays."""
    for n, m in sizes_of(quick):
        shop, batches = generated("flow", n, m, None, None, 0), BATCHES[: 2 if quick else None]
        orders = np.resize(random_orders(np.random.default_rng(0), 4096, n), (batches[-1], n))
        for name in names:
            evaluate = Evaluator(shop, ["makespan", "max_tardiness"], name)
            for batch in batches:
                seconds = _shortest(partial(evaluate, orders[:batch]))
                yield Timing(name, n, m, batch, round(batch / seconds))
                if 16 * seconds > LONGEST_CALL:
                    break


def describe() -> str:
    info = Path("/proc/cpuinfo")
    models = (
        [line.partition(":")[2] for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    parts = [
        f"{(models or [platform.processor() or platform.machine()])[0].strip()}, {backends.count_threads(None)} threads"
    ]
    return "; ".join(parts + backends.device_names()[:1])


def write_files(
    folder: Path,
    machine: str,
    checks: list[tuple[str, str, bool]],
    timings: list[Timing],
    break_evens: list[break_even.BreakEven],
) -> str:
    """The CSV file, the plot and a Markdown table, which is returned too."""
    write_atomically(folder / "throughput.csv", to_csv([list(Timing._fields), *map(list, timings)]))
    names, sizes = (
        list(dict.fromkeys(t.backend for t in timings)),
        list(dict.fromkeys(t[1:3] for t in timings)),
    )
    figure = Figure(figsize=(1 + 3.2 * len(sizes), 3.8), layout="constrained")
    for axes, size in zip(figure.subplots(1, len(sizes)), sizes, strict=True):
        for name in names:
            axes.loglog(
                *np.transpose([t[3:] for t in timings if t[:3] == (name, *size)]), marker="o", label=name
            )
        axes.set(
            title="{} jobs, {} machines".format(*size),
            xlabel="Schedules in a batch",
            ylabel="Schedules a second",
        )
        axes.grid(alpha=0.3)
    figure.axes[0].legend()
    figure.suptitle(f"gpushop on {machine}")
    save_figure(figure, folder / "throughput.png")
    rates = {t[:4]: f"{t.schedules_per_second:,}" for t in timings}
    lines = [f"Flow shop schedules a second on {machine}, transfers and input checks included.", ""]
    lines += [f"| shop | batch | {' | '.join(names)} |", "|---|" + "--:|" * (len(names) + 1)]
    for n, m, batch in sorted({t[1:4] for t in timings}):
        lines.append(
            f"| {n}x{m} | {batch:,} | {' | '.join(rates.get((name, n, m, batch), '') for name in names)} |"
        )
    if break_evens:
        lines += ["", *break_even.table(break_evens)]
    failed = [f"{case} on {name}" for case, name, passed in checks if not passed]
    lines += [
        "",
        f"Parity: {len(checks) - len(failed)} of {len(checks)} checks passed.",
        *(f"- FAILED: {f}" for f in failed),
    ]
    write_atomically(folder / "throughput.md", text := "\n".join(lines) + "\n")
    return text
