"""What the benchmark scripts share."""

import ctypes
import os
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]


def compile_c(name):
    """The scalar baseline in a C file beside this one."""
    with tempfile.TemporaryDirectory() as folder:
        library = f"{folder}/baseline.so"
        source = Path(__file__).with_name(name)
        subprocess.run(["gcc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True)
        return ctypes.CDLL(library)


def call_c(function, *arguments):
    function(*(ctypes.c_void_p(a.ctypes.data) if isinstance(a, np.ndarray) else a for a in arguments))


@contextmanager
def tree_of(commit):
    """A folder with the project as it was."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def environment_for(root):
    """In which a process imports the project from this folder."""
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(root), str(root / "kernels")])}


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
