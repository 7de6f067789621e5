"""The versions of Numba whose private parts we use, to compile sooner and to cache more safely.

Any other version compiles and caches by its own means, to the same values.
"""

import numba

# Add a version here once `tests/kernels/test_compiler.py` and the slow tier pass with it.
KNOWN_VERSIONS = {"0.68"}


def is_known() -> bool:
    return ".".join(numba.__version__.split(".")[:2]) in KNOWN_VERSIONS
