"""An upgrade must not run stale kernels, and a damaged cache must stop no run."""

import shutil
from pathlib import Path

import grimp
import numba
import pytest

import gpushop_kernels
from gpushop_kernels.shared import disk_cache

GRAPH = grimp.build_graph("gpushop_kernels", cache_dir=None)


@pytest.mark.parametrize("backend", ["cpu", "cuda"])
def test_the_digest_covers_every_file_that_a_kernel_can_hold(backend, tmp_path, monkeypatch):
    """That is all that the back end imports, but for the array code, which is never compiled."""
    root = shutil.copytree(
        Path(gpushop_kernels.__file__).parent, tmp_path / "copy", ignore=lambda *_: ["__pycache__"]
    )
    monkeypatch.setattr(disk_cache, "__file__", root / "shared/disk_cache.py")
    digest, own = disk_cache.source_digest.__wrapped__, GRAPH.find_descendants(f"gpushop_kernels.{backend}")
    modules = own.union(*map(GRAPH.find_upstream_modules, own)) - GRAPH.find_descendants(
        "gpushop_kernels.array"
    )
    seen = {digest(backend)}
    for module in modules:
        path = root.joinpath(*module.split(".")[1:])
        with (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).open("a") as file:
            file.write("\n")
        seen.add(digest(backend))
    assert len(seen) == len(modules) + 1


def test_the_name_of_a_kernel_holds_the_digest_and_its_variant():
    def name(variant):
        def kernel():
            pass

        kernel.__module__ = "gpushop_kernels.cuda.wrappers"
        return disk_cache.cached(lambda **_: lambda function: function, kernel, variant).__qualname__

    assert disk_cache.source_digest("cuda") in name(1)
    assert name(1) == name(1) != name(2)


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


def test_a_full_disk_leaves_a_kernel_usable(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.replace", fail)
    assert doubling(tmp_path, monkeypatch)(3) == 6
