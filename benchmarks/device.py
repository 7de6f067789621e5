"""What the CUDA back end costs, counted on the mock device and in the machine code. Needs no GPU, and times none."""

import sys
from pathlib import Path
from unittest import mock

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))

import cases
import device_work
import gpushop
import mock_device
from common import show
from gpushop.algorithms.htga import Htga
from gpushop.shops.generate import generated

NAMES = ["makespan", "max_tardiness"]
# Half a word holds all end times of the first, and a stretch of those of the second. The third needs whole words.
SHOPS = {"100x20": (100, 20), "500x20": (500, 20), "800x20": (800, 20)}
TITLES = {"population": "populations", "paths": "heads and tails"}


def flow_shop(jobs, machines):
    return generated("flow", jobs, machines, None, None, 0)


def one_call(gpu):
    evaluate, orders = gpushop.Evaluator(flow_shop(100, 20), NAMES, "cuda"), cases.orders(0, 1000, 100)
    with gpu.recording() as record:
        evaluate(orders)
    launches, waits = len(record.launches), record.waits
    show("launches in one Evaluator call, with the check", str(launches), "1", launches == 1)
    show("waits for the device in one call", str(waits), "1", waits == 1)


def instructions(gpu):
    for label, size in SHOPS.items():
        for kind, most in device_work.FLOW_TARGETS.items():
            count = device_work.instructions_a_cell(gpu, kind, flow_shop(*size), NAMES)
            show(
                f"instructions a cell, sm_80, {label}: {TITLES.get(kind, kind)}",
                f"{count:.2f}",
                str(most),
                count <= most,
            )


def htga_generation(gpu, generations=10):
    """Without the cuts into slices of time, which the mock's slowness would bring."""
    records, step = [], Htga.step

    def recorded(*arguments):
        with gpu.recording() as record:
            records.append(record)
            return step(*arguments)

    whole_batches = mock.patch.multiple("gpushop.run.slicer", SLICE_SECONDS=1e9, FIRST_CELLS=1e15)
    with mock.patch.object(Htga, "step", recorded), whole_batches:
        gpushop.solve(flow_shop(50, 20), algorithm="htga", generations=generations, seed=0, backend="cuda")
    counts = [
        (len(each.launches), each.waits, each.bytes_up / 1000, each.bytes_down / 1000) for each in records
    ]
    launches, waits, up, down = np.median(counts, axis=0)
    print(
        f"A generation of HTGA at 50x20: {launches:.0f} launches, {waits:.0f} waits, {up:.0f} kB up, {down:.0f} kB down"
    )


if __name__ == "__main__":
    if reason := mock_device.obstacle():
        sys.exit(reason)
    driver = mock_device.install()
    one_call(driver)
    instructions(driver)
    htga_generation(driver)
