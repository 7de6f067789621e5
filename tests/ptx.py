"""Compiles a CUDA kernel without a device, and reads what ptxas says of it."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

ARCHITECTURES = 75, 80, 90
PTXAS = next((path for folder in sys.path for path in Path(folder).glob("nvidia/cu*/bin/ptxas")), None)
# In CI a missing compiler is a failure.
needs_compiler = pytest.mark.skipif(
    not (PTXAS and find_spec("numba_cuda")) and not os.environ.get("CI"), reason='needs pip install ".[dev]"'
)


def usage(function, arguments, architecture, folder):
    """Registers, and bytes of local memory: stack frame plus spills."""
    from numba import cuda
    from numba.cuda.typing.typeof import typeof

    cc = divmod(architecture, 10)
    # Device functions ask the current device for its architecture.
    with mock.patch(
        "numba.cuda.dispatcher.get_current_device", lambda: SimpleNamespace(compute_capability=cc)
    ):
        ptx, _ = cuda.compile_ptx(function, tuple(map(typeof, arguments)), cc=cc)
    (folder / "kernel.ptx").write_text(ptx)
    line = [PTXAS, "-v", f"-arch=sm_{architecture}", "kernel.ptx", "-o", "kernel.cubin"]
    report = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=True).stderr
    local = re.findall(r"(\d+) bytes (?:stack frame|spill)", report)
    assert local, report
    return int(re.search(r"Used (\d+) registers", report)[1]), sum(map(int, local))
