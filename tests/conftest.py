import os
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

import mock_device
from gpushop.cli import main
from gpushop.evaluation import backends

# With MOCK_GPU=1 the tests marked `gpu` run on mock devices, whose threads go in both orders.
if os.environ.get("MOCK_GPU"):
    if reason := mock_device.obstacle():
        raise pytest.UsageError(reason)
    mock_device.install(mock_device.ARCHITECTURES)

settings.register_profile(
    "quick",
    max_examples=6 if backends.simulated() or mock_device.installed else 30,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

DEVICES = [pytest.param(name, marks=pytest.mark.gpu) for name in backends.ON_DEVICE]
if mock_device.installed:
    DEVICES.append(pytest.param("cuda backwards", marks=pytest.mark.gpu))


def _usable(text):
    name, _, order = text.partition(" ")
    if mock_device.installed:
        mock_device.installed.processor.backwards = bool(order)
    if name in backends.ON_DEVICE and (reason := backends.obstacle(name)):
        pytest.skip(reason)
    return name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        # The array code is NumPy's too, and slow on the mock: CI runs it there for the parity of flow shops.
        is_parity = (
            item.path.name == "test_parity.py"
            and "hybrid" not in item.name
            and "completions" not in item.name
        )
        if "[cupy" in item.name and {"backend", "other_backend"} & set(item.fixturenames) and not is_parity:
            item.add_marker("variants")
    # The longest file goes first. It needs no CPU kernels, which another process can compile meanwhile.
    items.sort(key=lambda item: item.path.name != "test_cuda_machine_code.py")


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


@pytest.fixture(params=["cpu", "numpy", *DEVICES], scope="session")
def backend(request):
    return _usable(request.param)


@pytest.fixture(params=["numpy", *DEVICES], scope="session")
def other_backend(request):
    """Each back end but cpu, to be held against it."""
    return _usable(request.param)


@pytest.fixture
def gpu():
    """The mock's driver."""
    if not mock_device.installed:
        pytest.skip("needs MOCK_GPU=1")
    return mock_device.installed


@pytest.fixture(scope="session")
def data():
    """The public benchmark files, which are not part of the project."""
    folder = Path(os.environ.get("GPUSHOP_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("set GPUSHOP_DATA to the folder of public benchmarks")
    return folder


@pytest.fixture
def command(capsys):
    """Runs gpushop in this process: exit status, standard output, standard error."""

    def run(*arguments):
        with pytest.raises(SystemExit) as exit:
            main([str(argument) for argument in arguments])
        return exit.value.code or 0, *capsys.readouterr()

    return run
