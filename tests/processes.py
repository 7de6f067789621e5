"""gpushop as a process of its own, for the tests that send it signals. It is forked with the imports done."""

import multiprocessing
import os
import signal
import time
from contextlib import suppress
from pathlib import Path
from unittest import mock

import psutil

from gpushop.cli import main
from gpushop.run.monitor import Monitor
from gpushop.study.islands import run_epoch

PATIENCE = 300  # seconds, enough for a cold kernel cache on a busy machine


def _serve(arguments, folder, patches):
    os.setsid()
    os.chdir(folder)
    for number, name in (1, "out.log"), (2, "err.log"):
        os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), number)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    for target, value in patches.items():
        mock.patch(target, value).start()
    main(arguments)


class Command:
    """It runs in `folder`, where out.log and err.log get its output. `patches` are values by their dotted names."""

    def __init__(self, folder, *arguments, patches=None):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(
            [
                "gpushop.cli",
                "gpushop.plan.outputs",
                "gpushop.solving",
                "gpushop.study.summary",
                "gpushop_kernels.cpu.engine",
            ]
        )
        self.folder, self._workers = Path(folder), []
        self._process = context.Process(
            target=_serve, args=(list(map(str, arguments)), folder, patches or {})
        )
        self._process.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.join()

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition() and self._process.is_alive():
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def send(self, number, to_group=False):
        """A terminal, `timeout` and SLURM signal the whole group; Docker and `kill` the one process."""
        with suppress(ProcessLookupError, psutil.NoSuchProcess):
            self._workers += psutil.Process(self._process.pid).children(recursive=True)
            (os.killpg if to_group else os.kill)(self._process.pid, number)

    def status(self):
        """Once it and all its workers have ended, without a traceback."""
        self._process.join(PATIENCE)
        deadline = time.monotonic() + PATIENCE
        while any(map(_is_alive, self._workers)):
            assert time.monotonic() < deadline, "a worker is left behind"
            time.sleep(0.01)
        assert "Traceback" not in (self.folder / "err.log").read_text()
        return self._process.exitcode


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def run_marked_epoch(epoch):
    """In a worker: an island's epoch, which leaves a file named after its process once it has a front."""
    with mock.patch.object(Monitor, "record", lambda _: Path(f"{os.getpid()}.mark").touch()):
        return run_epoch(epoch)
