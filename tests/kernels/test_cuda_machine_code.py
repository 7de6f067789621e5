"""The cubins that launches really load on the mock device, and how they use it."""

from itertools import product, starmap

import pytest

import cases
import device_work
import mock_device
from gpushop.shops.interface import rebuilt

pytestmark = pytest.mark.gpu
TWO = ["makespan", "max_tardiness"]
TYPICAL, HYBRID = cases.flow_shop(0, 100, 20), cases.hybrid_shop(0, 30, 2, 10**10, "waiting")
# The longest loops that must unroll: the most machines that fit registers, with the most work for each.
WIDEST = cases.flow_shop(0, 30, 60, setups="anticipatory")
UNBUFFERED = {
    "blocking trials": ("trials", rebuilt(TYPICAL, transfer="blocking"), TWO),
    "blocking paths": ("paths", rebuilt(TYPICAL, transfer="blocking"), TWO),
    "widest blocking paths": ("paths", rebuilt(WIDEST, transfer="blocking", setups=None), TWO),
    "widest blocking setups": (
        "paths",
        cases.flow_shop(0, 30, 52, setups="anticipatory", transfer="blocking"),
        TWO,
    ),
    "no-wait population": ("population", rebuilt(TYPICAL, transfer="no-wait"), TWO),
    "no-wait paths": ("paths", rebuilt(TYPICAL, transfer="no-wait"), TWO),
    "widest no-wait": (
        "in full",
        rebuilt(WIDEST, transfer="no-wait", anticipatory=False),
        cases.MOCK_OBJECTIVES,
    ),
}
ON_ORDERS = {
    **{
        kind: (kind, TYPICAL, TWO)
        for kind in ["population", "trials", "insertions", "swaps", "paths", "beam"]
    },
    "widest trials": ("trials", WIDEST, cases.MOCK_OBJECTIVES),
    "widest in full": ("in full", WIDEST, cases.MOCK_OBJECTIVES),
    "widest paths": ("paths", WIDEST, TWO),
    "beyond registers and shared memory": ("insertions", cases.flow_shop(0, 100, 300), TWO),
    **UNBUFFERED,
    "hybrid population": ("population", HYBRID, cases.MOCK_OBJECTIVES),
    "hybrid in full": ("in full", HYBRID, cases.MOCK_OBJECTIVES),
    "flexible population": ("population", cases.plant(0, 24, 5), ["makespan"]),
}
QUICK = "population", "insertions", "no-wait population"
EVERY_KERNEL = [*ON_ORDERS, *device_work.SEARCHES, "scenarios"]


def work_of(name):
    if name == "scenarios":
        return device_work.in_scenarios(cases.plant(0, 24, 5))
    return device_work.on_orders(*ON_ORDERS[name]) if name in ON_ORDERS else device_work.in_search(name)


def on_architecture(name, architecture):
    """CI has every kernel on sm_80, and those that compile quickly on all four."""
    is_further = architecture != 80 and name not in QUICK and (name, architecture) != ("paths", 120)
    return pytest.param(name, architecture, marks=[pytest.mark.variants] * is_further)


@pytest.mark.parametrize(
    "name, architecture", list(starmap(on_architecture, product(EVERY_KERNEL, mock_device.ARCHITECTURES)))
)
def test_no_kernel_spills(gpu, name, architecture):
    from mock_device.machine_code import usage

    device = mock_device.ARCHITECTURES.index(architecture)
    found = usage(device_work.launches(gpu, *work_of(name), device, executes=False)[0].cubin)
    assert (found.architecture, found.local_bytes) == (architecture, 0)


@pytest.mark.parametrize("kind, most", device_work.FLOW_TARGETS.items())
def test_instructions_a_cell(gpu, kind, most):
    assert 1 <= device_work.instructions_a_cell(gpu, kind, TYPICAL, TWO) <= most


@pytest.mark.parametrize("name", EVERY_KERNEL)
def test_a_launch_keeps_to_its_bound(gpu, name, monkeypatch):
    """Under the least limit at which the work goes to the device at all, so that the bounds alone decide."""
    from gpushop_kernels.cuda import engine
    from mock_device.driver import MULTIPROCESSORS

    limit, launches = 1e-5, []
    while not launches or (name == "beam" and len(launches) > 1):
        limit *= 1.5
        monkeypatch.setattr(engine, "LAUNCH", engine.LaunchParams(seconds=limit))
        launches = device_work.launches(gpu, *work_of(name))
    for launch in launches:
        waves = -(-launch.blocks * launch.threads // (MULTIPROCESSORS * engine.LAUNCH.threads_at_once))
        assert waves * engine.seconds_of(launch.path_instructions, launch.path_loads) <= limit


@pytest.mark.parametrize("name", [name for name in EVERY_KERNEL if not name.startswith(("widest", "beyond"))])
def test_a_warp_reads_neighbouring_addresses(gpu, name):
    """32 neighbouring 64-bit words are 8 sectors, and scattered ones are 32.

    A decoder also looks up what each thread's own solution names, so half of its loads may be scattered.
    """
    launch = device_work.launches(gpu, *work_of(name), traced_loads=300_000)[0]
    assert launch.sectors_per_request() <= (16 if name.endswith(" population") else 8)
