import os
from pathlib import Path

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
    max_examples=6 if backends.simulated() else 10 if mock_device.installed else 40,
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
