"""The one loop of all algorithms: from settings to a result."""

import itertools
import logging
import time
from collections.abc import Callable
from dataclasses import asdict

import numpy as np

from gpushop_kernels.model.polling import polling
from gpushop_kernels.shared.compilation import Watch, watching

from .. import interrupts
from ..evaluation.problem import Problem
from .algorithm import Algorithm, State
from .budget import Stop
from .context import Run
from .monitor import Callback
from .result import Result
from .settings import RunSettings
from .snapshot import Save, Saver, Snapshot, restore

COMPILING = "Compiling kernels for this machine. They are cached, and the time limit does not count this."
_log, _compilations = logging.getLogger("gpushop"), itertools.count()
# A process says so once, however many runs it makes and whatever its workers pass on.
_log.addFilter(lambda record: record.msg != COMPILING or next(_compilations) == 0)


def announce_compilation() -> None:
    _log.warning(COMPILING)


def execute(
    settings: RunSettings,
    backend: str,
    threads: int | None,
    *,
    callback: Callback | None = None,
    snapshot: Snapshot | None = None,
    save: Save | None = None,
    prepare: Callable[[Run], None] | None = None,
    adjust: Callable[[Run], None] | None = None,
    pause_at: float | None = None,
    began: float | None = None,
) -> Result:
    """Go on from `snapshot`, if there is one. `prepare` sees the run before that is restored, and `adjust` after.

    With `pause_at`, the run ends between two generations once that share of its budget is spent.
    Its clock starts now, or when the caller `began` to set it up, by `time.perf_counter`.
    """
    began = time.perf_counter() if began is None else began
    with watching(Watch(announce_compilation)) as compilation:
        with interrupts.immediate():
            problem = Problem(settings.shop, settings.objectives, backend, threads, settings.decoder)
            run = Run(problem, settings.budget, settings.seed, compilation, callback)
            run.meter.seconds = time.perf_counter() - began - compilation.seconds
            if prepare is not None:
                prepare(run)
        state = None if snapshot is None else restore(run, snapshot)
        if settings.starts is not None and snapshot is None:
            run.warm_start.adopt(*settings.starts)
        if adjust is not None:
            adjust(run)
        saver = None if save is None else Saver(run, save)
        with interrupts.deferred(lambda: len(run.archive) > 0, ends_compilation=True):
            with polling(run.monitor.poll):
                stopped = _iterate(settings.algorithm, run, state, saver, pause_at)
            run.archive.thin()
            run.monitor.record()
            if saver is not None:
                saver.close()
            return _result(settings, run, "interrupt" if interrupts.is_requested() else stopped)


def _iterate(
    algorithm: Algorithm, run: Run, state: State | None, saver: Saver | None, pause_at: float | None
) -> str:
    """Fill the archive, and return why the run ended."""
    meter = run.meter
    try:
        state = algorithm.start(run) if state is None else state
        while True:
            run.archive.thin()
            if saver is not None:
                saver.note(state)
            if meter.budget.generations is not None and meter.generations >= meter.budget.generations:
                return "generations"
            run.monitor.poll()
            if pause_at is not None and meter.share >= pause_at:
                return "paused"
            state = algorithm.step(run, state)
            meter.generations += 1
    except Stop as stop:
        return stop.args[0]
    except KeyboardInterrupt:
        if not len(run.archive):
            raise
        return "interrupt"


def _result(settings: RunSettings, run: Run, stopped: str) -> Result:
    asked = {
        "algorithm": settings.algorithm_name,
        "params": asdict(settings.algorithm),
        **asdict(settings.budget),
    }
    return Result(
        shop=run.shop,
        objectives=run.objectives,
        front=settings.in_units(run.archive.values.copy()),
        _solutions=run.encoding.pack(run.archive.solutions, run.archive.decoders),
        seed=settings.seed,
        settings=asked | {"backend": run.problem.backend, "threads": run.problem.threads},
        seconds=run.meter.seconds,
        generations=run.meter.generations,
        evaluations=run.meter.evaluations,
        stopped=stopped,
        history=[[*row[:3], *settings.in_units(np.array(row[3:])).tolist()] for row in run.monitor.history],
        start_front=None if settings.start_front is None else np.array(settings.start_front),
    )
