"""An upgrade must not run stale kernels."""

import shutil
from pathlib import Path

import grimp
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
