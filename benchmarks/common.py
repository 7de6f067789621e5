"""What the benchmark scripts share."""

import ctypes
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np


def compile_c(name):
    """The scalar baseline in a C file beside this one."""
    with tempfile.TemporaryDirectory() as folder:
        library = f"{folder}/baseline.so"
        source = Path(__file__).with_name(name)
        subprocess.run(["gcc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True)
        return ctypes.CDLL(library)


def call_c(function, *arguments):
    function(*(ctypes.c_void_p(a.ctypes.data) if isinstance(a, np.ndarray) else a for a in arguments))


def best_times(*functions, seconds=1.0):
    """The shortest time of each. They take turns, so that a busy spell of the machine hits them all."""
    best, end, rounds = [np.inf] * len(functions), time.perf_counter() + seconds, 0
    while rounds < 4 or time.perf_counter() < end:
        for i, function in enumerate(functions):
            start = time.perf_counter()
            function()
            best[i] = min(best[i], time.perf_counter() - start)
        rounds += 1
    return best


def show(work, figure, target, met):
    print(f"{work:<52}{figure:<58}{target:<16}{'met' if met else 'MISSED'}", flush=True)
