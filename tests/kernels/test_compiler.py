"""Our pipeline and stock Numba compile to the values that Python computes, and a missing hook stops nothing."""

import gc
import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest

import seeded
from gpushop_kernels.cpu import jit, libraries
from gpushop_kernels.cpu.resident import resident
from gpushop_kernels.cpu.simd import LANES, get, maximum, put, splat
from gpushop_kernels.shared import disk_cache, known_numba
from gpushop_kernels.shared.portable import portable, uint32

needs_pipeline = pytest.mark.skipif(
    not known_numba.is_known(), reason="the pipeline does not know this Numba"
)


class Tables(NamedTuple):
    cube: np.ndarray
    small: np.ndarray
    strided: np.ndarray
    last: int


class Doubling(Tables):
    pass


@portable
def _both(cube, at):
    return cube[at, -1, uint32(2)], cube[-1][at][-2]


@jit.by_tables
@jit.routine
def _scaled(tables, value):
    return value


@_scaled.register(Doubling)
@jit.inline
def _doubled(tables, value):
    return 2 * value


def sample(tables, out):
    """It takes each of the short ways of `lowering.py`, and some that it leaves to Numba."""
    cube, small, at = tables.cube, tables.small, tables.last
    out[0], out[1] = _both(cube, at)
    out[2] = cube[1, 2][at] + cube[uint32(1)].size + cube[0].shape[1] + len(cube[0, 1]) + cube[0].strides[0]
    out[3] = min(small[0], at, 7) + max(small[at], small[1]) + max(uint32(3), small[0])
    out[4] = cube[0, 0, 0] // 7 + cube[0, 0, 0] % 7 + (cube[0, 0, 0] >> 1) + (cube[0, 0, 1] < at) + at**2
    out[5] = tables.strided[at, 1] + cube[0, 1:][0, 0] + _scaled(tables, cube[1, 1, 1])
    small[at] = out[0] & 0xFFFF
    cube[at][0, at] += small[at]
    out[-1] = cube[1, 0, 3]


def arguments(kind):
    cube = np.arange(-12, 12).reshape(2, 3, 4) * 5
    return kind(cube, np.array([65_000, 3, 9], np.uint16), np.arange(12).reshape(3, 4).T, -1), np.zeros(
        7, np.int64
    )


@pytest.fixture
def compiled(monkeypatch):
    """Makes a kernel that is on no disk."""
    monkeypatch.setattr(
        disk_cache, "cached", lambda decorator, function, **options: decorator(**options)(function)
    )
    return jit.kernel


def check(kernel):
    """Returns whether our pipeline has compiled it."""
    for kind in Tables, Doubling:
        (tables, got), (own, expected) = arguments(kind), arguments(kind)
        kernel(resident(tables), got)
        sample(own._replace(small=own.small.astype(np.int64)), expected)
        assert got.tolist() == expected.tolist()
    return isinstance(kernel.overloads[kernel.signatures[0]].library, libraries.KernelLibrary)


@needs_pipeline
def test_the_pipeline_computes_what_python_does(compiled):
    assert check(compiled(sample))
    assert gc.isenabled()


def test_an_unknown_version_compiles_with_stock_numba(compiled, monkeypatch):
    monkeypatch.setattr(numba, "__version__", "9.1.0")
    assert not check(compiled(sample))


@needs_pipeline
@pytest.mark.parametrize("hook", ["pipeline.Pipeline", "pipeline.reconstruct_ssa", "libraries.binding"])
def test_a_missing_hook_leads_to_stock_numba_and_a_warning(compiled, monkeypatch, hook):
    def raise_row(row):
        put(row, 0, maximum(get(row, 0), splat(row, 3)))

    monkeypatch.delattr(
        f"gpushop_kernels.cpu.{hook}"
    )  # only for our code, since Numba itself needs its parts
    row = np.arange(LANES, dtype=np.uint16)
    with pytest.warns(RuntimeWarning, match="Compiling with stock Numba"):
        compiled(raise_row)(row)
    assert row.tolist() == [3, 3, 3, *range(3, LANES)]


@needs_pipeline
def test_a_routine_that_raises_is_left_to_stock_numba(compiled):
    """Our calls do not look for an exception, so it would be lost."""

    def failing(row):
        _refuse(row)

    with pytest.warns(RuntimeWarning, match="cannot raise"), pytest.raises(ValueError, match="refused"):
        compiled(failing)(np.zeros(1, np.int64))


@jit.routine
def _refuse(row):
    raise ValueError("refused")


@pytest.mark.slow
def test_under_an_unknown_version_whole_runs_stay_on_the_cpu_and_give_the_recorded_fronts():
    names = [
        "flow / boga",
        "flexible / nsga2",
    ]
    script = (
        "import numba; numba.__version__ = '9.1.0'; import json, sys, seeded;"
        "from gpushop.evaluation import backends; assert backends.host().name == 'cpu';"
        "print(json.dumps([seeded.outcome(*seeded.runs()[name]) for name in sys.argv[1:]]));"
        "assert 'gpushop_kernels.cpu.pipeline' not in sys.modules"
    )
    output = subprocess.check_output([sys.executable, "-c", script, *names], cwd=Path(seeded.__file__).parent)
    assert json.loads(output) == [json.loads(seeded.RECORD.read_text())[name] for name in names]
