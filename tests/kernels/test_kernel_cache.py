"""An upgrade must not run stale kernels, an edit must not recompile others, and a damaged cache must stop no run."""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import grimp
import numba
import pytest

import cases
import gpushop_kernels
from gpushop_kernels.cpu.flexible import batches
from gpushop_kernels.cpu.flow import population
from gpushop_kernels.shared import disk_cache, fingerprint, known_numba
from gpushop_kernels.shared.fingerprint import SOURCES, Ingredients

pytestmark = pytest.mark.skipif(not known_numba.is_known(), reason="this Numba keeps its own cache")


@cache
def tables_of(transfer):
    kernels = cases.kernels(cases.flow_shop(0, 5, 3, 999, transfer=transfer), ["makespan"], "cpu")
    return tuple(map(numba.typeof, kernels.own.arguments))


def fingerprints():
    """Of a few kernels, of which two differ only in the recurrence that their tables choose."""
    kernels = {
        "tabu": (batches.tabu, ()),
        "annealing": (batches.annealing, ()),
        "decoder": (batches.population, ()),
        "buffered": (population.population, tables_of("buffered")),
        "blocking": (population.population, tables_of("blocking")),
    }
    return {
        name: Ingredients(kernel.py_func, kinds).fingerprint() for name, (kernel, kinds) in kernels.items()
    }


def changed_since(before):
    return {name for name, now in fingerprints().items() if now != before[name]}


def test_comments_docstrings_and_layout_change_no_fingerprint(monkeypatch):
    before = fingerprints()
    for module, source in SOURCES.items():
        reworded = re.sub(rb'(?m)^( *""")(?=\w)', rb"\1In other words: ", source).replace(
            b"\n\n\n", b"\n\n# Now\n"
        )
        monkeypatch.setitem(SOURCES, module, b"# A remark\n\n" + reworded)
    assert changed_since(before) == set()


@pytest.mark.parametrize(
    "module, users",
    [
        ("shared.flexible.tabu", "tabu"),
        ("shared.flexible.annealing.moves", "annealing"),
        ("shared.flexible.calendar", "annealing decoder"),
        ("cpu.flexible.batches", "tabu annealing decoder"),
        ("cpu.unbuffered.blocking", "blocking"),
        ("cpu.transposes", "buffered blocking"),
        ("cpu.lowering", "tabu annealing decoder buffered blocking"),
        ("cpu.engine", ""),
        ("model.flexible", ""),
    ],
)
def test_an_edit_changes_the_fingerprints_of_the_kernels_that_use_the_file(module, users, monkeypatch):
    before = fingerprints()
    monkeypatch.setitem(SOURCES, module, SOURCES[module] + b"\nEDITED = True\n")
    assert changed_since(before) == set(users.split())


def test_constants_and_the_fields_of_tables_count_wherever_they_are_defined(monkeypatch):
    from gpushop_kernels.shared.flexible.annealing import moves

    before = fingerprints()
    monkeypatch.setattr(moves, "MOVES", moves.MOVES._replace(most_passes=9))
    assert changed_since(before) == {"annealing"}
    tables = tables_of("blocking")[0].instance_class
    monkeypatch.setattr(tables, "_fields", tables._fields[::-1])
    assert changed_since(before) == {"annealing", "blocking"}


def test_every_file_that_teaches_the_compiler_counts_for_all_kernels():
    teaching = rb"register_(model|pass)|lower_(builtin|getattr)|type_callable|@overload|@unbox|from numba\.core import"
    modules = {module for module, source in SOURCES.items() if re.search(teaching, source)}
    assert modules <= {*fingerprint.COMPILERS["cpu"], *fingerprint.COMPILERS["cuda"]}


@pytest.mark.parametrize("backend", ["cpu", "cuda"])
def test_the_digest_for_a_stock_cache_covers_every_file_that_a_kernel_can_hold(backend, monkeypatch):
    """That is all that the back end imports, but for the array code, which is never compiled."""
    graph = grimp.build_graph("gpushop_kernels", cache_dir=None)
    digest, own = fingerprint.source_digest.__wrapped__, graph.find_descendants(f"gpushop_kernels.{backend}")
    modules = own.union(*map(graph.find_upstream_modules, own)) - graph.find_descendants(
        "gpushop_kernels.array"
    )
    seen = {digest(backend)}
    for module in (name.removeprefix("gpushop_kernels.") for name in modules):
        monkeypatch.setitem(SOURCES, module, SOURCES[module] + b"\n")
        seen.add(digest(backend))
    assert len(seen) == len(modules) + 1


def test_under_a_stock_cache_the_name_of_a_kernel_holds_the_digest_and_its_variant():
    """This decorator returns the bare function, so it lacks the hooks."""

    def name(variant):
        def kernel():
            pass

        kernel.__module__ = "gpushop_kernels.cuda.wrappers"
        return disk_cache.cached(lambda **_: lambda function: function, kernel, variant).__qualname__

    assert fingerprint.source_digest("cuda") in name(1)
    assert name(1) == name(1) != name(2)


@pytest.mark.slow
def test_a_copy_of_the_package_recompiles_just_what_an_edit_touches(tmp_path):
    root = shutil.copytree(Path(gpushop_kernels.__file__).parent, tmp_path / "gpushop_kernels")
    script = (
        "import gpushop; from numba.core import event\n"
        "shop = gpushop.FlexibleJobShop([[{0: 4}]], breaks=[[(1, 3)]])\n"
        "with event.install_recorder('numba:compile') as seen:\n"
        "    end = gpushop.Evaluator(shop, ['makespan'], 'cpu')([[0, 0]]).item()\n"
        "print(end, *sorted({each.data['dispatcher'].__name__ for _, each in seen.buffer}))"
    )

    def run_after(file, old, new):
        (root / file).write_text((root / file).read_text().replace(old, new))
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).split()

    assert run_after("cpu/engine.py", "", "") == ["6", "_probe", "population"]
    assert run_after("cpu/flexible/batches.py", "@kernel", "# A remark\n@kernel") == ["6"]
    assert run_after("shared/flexible/tabu.py", "@portable", "EDITED = True\n@portable") == ["6"]
    assert run_after("shared/flexible/calendar.py", "end += time if", "end += 2 * time if") == [
        "10",
        "population",
    ]


def doubling(folder, monkeypatch):
    """A kernel as a new process would get it."""

    def double(x):
        return 2 * x

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder))
    double.__module__ = "gpushop_kernels.cpu.engine"
    return disk_cache.cached(numba.njit, double)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda raw: b"", lambda raw: raw[: len(raw) // 2], lambda raw: raw[:-99] + bytes(60) + raw[-39:]],
    ids=["empty", "cut", "zeroed"],
)
def test_a_damaged_file_is_compiled_again_and_mended(tmp_path, monkeypatch, suffix, damage):
    doubling(tmp_path, monkeypatch)(1)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    for hits in 0, 1:
        kernel = doubling(tmp_path, monkeypatch)
        assert (kernel(3), kernel.stats.cache_hits.total()) == (6, hits)


def test_two_processes_that_fill_a_cold_cache_keep_each_others_kernels(tmp_path, monkeypatch):
    """Neither sees the other's files until both are done."""
    for name, argument in ("one", 1), ("other", 1.5):
        doubling(tmp_path / name, monkeypatch)(argument)
        shutil.copytree(tmp_path / name, tmp_path / "both", dirs_exist_ok=True)
    kernel = doubling(tmp_path / "both", monkeypatch)
    assert (kernel(3), kernel(1.25), kernel.stats.cache_hits.total()) == (6, 2.5, 2)


def fail_as_full(*_):
    raise OSError(28, "No space left on device")


def test_a_full_disk_leaves_a_kernel_usable(tmp_path, monkeypatch):
    monkeypatch.setattr("os.replace", fail_as_full)
    assert doubling(tmp_path, monkeypatch)(3) == 6


def test_a_stock_cache_serves_a_later_process(tmp_path, monkeypatch):
    monkeypatch.setattr(known_numba, "is_known", lambda: False)
    for hits in 0, 1:
        kernel = doubling(tmp_path, monkeypatch)
        assert (kernel(3), kernel.stats.cache_hits.total()) == (6, hits)


@pytest.mark.parametrize("fault", ["nbi", "nbc", "full disk"])
def test_the_first_call_gets_over_a_stock_cache_that_is_cut_or_full(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(known_numba, "is_known", lambda: False)
    if fault == "full disk":
        monkeypatch.setattr("os.replace", fail_as_full)
    else:
        doubling(tmp_path, monkeypatch)(1)
        (path,) = tmp_path.rglob(f"*.{fault}")
        path.write_bytes(path.read_bytes()[:-99])
    kernel = doubling(tmp_path, monkeypatch)
    disk_cache.call_first(kernel, 1)
    assert kernel(3) == 6
