import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import mock_device
from compiling import _check_what_kernels_are_compiled_from, _compile_each_kernel_once  # noqa: F401 (fixtures)
from gpushop.cli import main
from gpushop.evaluation import backends

# With MOCK_GPU=1 the tests marked `gpu` run on mock devices, whose threads go in both orders.
if os.environ.get("MOCK_GPU"):
    if reason := mock_device.obstacle():
        raise pytest.UsageError(reason)
    mock_device.install(mock_device.ARCHITECTURES)  # it raises if the mock cannot start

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
        (pytest.fail if mock_device.installed else pytest.skip)(reason)
    return name


def _is_wanted(item, config):
    """A bare `pytest` is the quick tier. With `-m` or a path, the command line alone selects."""
    marks = {mark.name for mark in item.iter_markers()}
    if {"gpu", "narrow"} <= marks:
        return False
    is_bare = not config.option.markexpr and config.args_source != config.ArgsSource.ARGS
    return not (is_bare and ("slow" in marks or ("gpu" in marks and not mock_device.installed)))


def _is_slow_on_the_mock(item):
    """CI has every CUDA kernel. CuPy runs the array code, which is NumPy's too, so CI tries little of that."""
    given = item.callspec.params if hasattr(item, "callspec") else {}
    backend = given.get("backend") or given.get("other_backend")
    if backend == "cuda backwards":
        return item.path.name == "test_iterated_greedy.py"
    return backend == "cupy" and item.name not in ("test_population[cupy-flow]", "test_trials[cupy-flow]")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _is_wanted(item, config)])
    items[:] = [item for item in items if _is_wanted(item, config)]
    for item in items:
        if _is_slow_on_the_mock(item):
            item.add_marker("variants")
    # The longest file goes first. It needs no CPU kernels, which another process can compile meanwhile.
    items.sort(key=lambda item: item.path.name != "test_cuda_machine_code.py")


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
