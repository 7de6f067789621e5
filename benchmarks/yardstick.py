"""Runs plant_yardstick.c: plain annealing of weighted tardiness, on one core."""

import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np


def _as_text(shop):
    jobs, machines = len(shop.job_names), len(shop.machine_names)
    setups = np.zeros((machines, 1, 1), int) if shop.setups is None else shop.setups
    families, lags = shop.families or [0] * jobs, shop.lags or [[0] * len(route) for route in shop.jobs]
    assembly_of = {part: job for job, parts in enumerate(shop.after or []) for part in parts}
    numbers = [jobs, machines, setups.shape[1]]
    for job, route in enumerate(shop.jobs):
        numbers += families[job], shop.due[job], shop.release[job], shop.weights[job]
        numbers += assembly_of.get(job, -1), len(route)
        for lag, choices in zip(lags[job], route, strict=True):
            numbers += lag, len(choices), *np.ravel(list(choices.items()))
    numbers += setups.ravel().tolist()
    for spans in shop.breaks or [[]] * machines:
        numbers += len(spans), *np.ravel(spans)
    return " ".join(map(str, numbers))


def weighted_tardiness(shops, seconds, seed):
    """Of each shop. It runs one on each core, and counts that core's time."""
    with tempfile.TemporaryDirectory() as folder:
        program, source = f"{folder}/yardstick", Path(__file__).with_name("plant_yardstick.c")
        subprocess.run(["gcc", "-O3", "-march=native", source, "-o", program, "-lm"], check=True)

        def run(shop):
            line = [program, str(seconds), str(seed)]
            return int(subprocess.check_output(line, input=_as_text(shop), text=True).split()[0])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(run, shops))
