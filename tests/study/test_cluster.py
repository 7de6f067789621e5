"""What a user hears of a Dask cluster. Its scheduler and workers are threads of this process, on loopback."""

import threading
import time
from contextlib import closing

import pytest

import gpushop
from gpushop import interrupts
from gpushop.run.budget import Budget
from gpushop.solving import configure
from gpushop.study.workers import Cluster, cluster
from gpushop.study.workers.tasks import run_task

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed")


@pytest.fixture
def dask(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "ROLL_CALL_SECONDS", 0.02)
    settings = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": None,
        "local_directory": tmp_path,
    }
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **settings) as own:
        yield own


def when(condition, action):
    def wait():
        deadline = time.monotonic() + 60
        while not condition() and time.monotonic() < deadline:
            time.sleep(0.01)
        action()

    threading.Thread(target=wait, daemon=True).start()


def test_it_says_that_it_waits_for_workers_at_the_start_and_when_they_are_gone(dask, caplog):
    when(lambda: caplog.text.count("has no workers") == 1, lambda: dask.scale(1))
    with closing(Cluster(dask.scheduler_address, 1)) as pool:
        dask.scale(0)
        dask.sync(dask._correct_state)  # noqa: SLF001
        when(lambda: caplog.text.count("has no workers") == 2, lambda: dask.scale(1))
        assert list(pool.map(abs, [-1])) == [(0, 1)]
    assert caplog.text.count(f"The Dask scheduler at {dask.scheduler_address} has no workers") == 2


@pytest.mark.parametrize("version, named", [(("0.1.0", ""), "gpushop 0.1.0"), (None, "no gpushop")])
@pytest.mark.parametrize("joins_later", [False, True])
def test_a_worker_with_another_version_is_named(dask, monkeypatch, version, named, joins_later):
    dask.scale(1)
    dask.wait_for_workers(1)
    with closing(Cluster(dask.scheduler_address, 1)) as pool, pytest.raises(gpushop.InputError) as caught:
        monkeypatch.setattr(
            distributed.Client, "run", lambda *_, workers=(), **__: dict.fromkeys(workers, version)
        )
        if joins_later:
            dask.scale(2)
            dask.wait_for_workers(2)
            list(pool.map(time.sleep, [0.05] * 4))
        else:
            Cluster(dask.scheduler_address, 1)
    assert f"the Dask worker {dask.workers[int(joins_later)].address} has {named}." in str(caught.value)


def test_a_request_to_stop_ends_the_runs_on_the_workers(dask, monkeypatch):
    dask.scale(1)
    endless = configure(gpushop.read("ta001"), None, "nsga2", None, Budget(generations=10**9), 0)
    outcomes, request = [], interrupts.StopRequest()
    monkeypatch.setattr("gpushop.run.monitor.Monitor.record", lambda _: request.make())
    pool = Cluster(dask.scheduler_address, 1)
    with closing(pool), interrupts.obeying(request), pytest.raises(KeyboardInterrupt):
        outcomes.extend(pool.map(run_task, [(endless, "numpy", 1)] * 2))
    assert [result.stopped for _, result in outcomes] == ["interrupt"]
