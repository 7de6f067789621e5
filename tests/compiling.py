"""Fixtures around every compilation of a kernel in the tests."""

import os
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pytest

import mock_device
from gpushop_kernels.shared.disk_cache import CheckedFiles
from gpushop_kernels.shared.fingerprint import Ingredients


@pytest.fixture(autouse=True, scope="session")
def _compile_each_kernel_once():
    """A process that needs a CPU kernel while another compiles it waits for that one, and leaves its core to others."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    from numba.core.dispatcher import Dispatcher

    compile_kernel, folder = Dispatcher.compile, Path(tempfile.gettempdir()) / f"gpushop-locks-{os.getuid()}"
    folder.mkdir(exist_ok=True)

    def compile_in_turn(kernel, signature):
        if not kernel.targetoptions.get("nogil"):  # a routine, within a kernel's turn
            return compile_kernel(kernel, signature)
        with (folder / f"{kernel.__module__}.{kernel.__name__}").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            return compile_kernel(kernel, signature)

    with mock.patch.object(Dispatcher, "compile", compile_in_turn):
        yield


def _note_compiled_modules(events, kind, modules):
    class Listener(events.Listener):
        def on_start(self, event):
            modules.add(event.data["module"])

        def on_end(self, event):
            pass

    events.register(kind, Listener())


@pytest.fixture(autouse=True, scope="session")
def _check_what_kernels_are_compiled_from():
    """Each file that the compiler reads for a kernel must be in its fingerprint, or the cache could go stale."""
    from numba.core import event

    compiled, load, save = set(), CheckedFiles.load, CheckedFiles.save
    _note_compiled_modules(event, "numba:run_pass", compiled)
    if mock_device.installed:
        from numba.cuda.core import event as cuda_event

        _note_compiled_modules(cuda_event, "numba-cuda:run_pass", compiled)

    def load_and_begin(files, key):
        compiled.clear()
        return load(files, key)

    def check_and_save(files, key, code):
        own = {
            name.removeprefix("gpushop_kernels.") for name in compiled if name.startswith("gpushop_kernels.")
        }
        assert own <= Ingredients(files.function, key[0]).modules
        save(files, key, code)

    with mock.patch.multiple(CheckedFiles, load=load_and_begin, save=check_and_save):
        yield
