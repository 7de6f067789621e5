"""What import-linter's contracts leave out."""

import graphlib
from pathlib import Path

import grimp

import gpushop_kernels


def test_no_modules_import_each_other_in_a_circle():
    """Packages count as modules here, and so do imports inside functions and for type checkers."""
    graph = grimp.build_graph("gpushop", "gpushop_kernels", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_the_kernels_package_has_at_most_two_loose_files():
    assert len([path for path in Path(gpushop_kernels.__file__).parent.iterdir() if path.is_file()]) <= 2
