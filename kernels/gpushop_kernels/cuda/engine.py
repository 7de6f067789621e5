"""What the CUDA kernels of every shop kind have in common: a call is one launch, and no launch is too long.

A display's driver ends a kernel after 2 s. So each kernel has a bound on the time of one thread, from its counts of
instructions and loads on a slow, small device. Calls are cut to fit, and work that no cut would help runs on the host.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..array.orders import checked_positions, faulty
from ..model.arrays import Array
from ..model.calls import OF_SOLUTIONS, Call, Sieve, Sifted
from ..model.local_search import Pool, PoolSolutions
from ..shared.pooling import GrowingPool
from .device import Device, Grid, current_device
from .receipt import Receipt, no_sifting
from .team import BLOCK, WARP


@dataclass(frozen=True)
class LaunchParams:
    seconds: float = 1  # by the bounds, which leaves as much again for what they miss
    instruction: float = 8e-9  # seconds, at 1 GHz and with a full multiprocessor
    load: float = 200e-9  # from global memory, if each goes to the second cache and waits for the last
    threads_at_once: int = 256  # on a multiprocessor, even if each takes all 255 registers
    searches: int = 8  # for each multiprocessor, to keep it busy
    memory_share: int = 4  # a call takes one part in so many, since other threads and programs need some too
    most_bytes: int = 1 << 30  # which keeps indices within 32 bits
    least_expected: int = 64  # survivors that come back with the counters; or twice those of the last call


LAUNCH = LaunchParams()
ROW_BYTES = 24  # for each entry of an item: its copies and marks, and its job's end if that is asked for


def seconds_of(instructions: float, loads: float) -> float:
    return instructions * LAUNCH.instruction + loads * LAUNCH.load


class Evaluation(NamedTuple):
    """A launch that is ready, but for its report."""

    kernel: Any
    grid: Grid
    arguments: tuple
    candidates: int
    width: int
    columns: int  # of a candidate's values


class DevicePool(GrowingPool):
    def __init__(self, device: Device) -> None:
        super().__init__()
        self._device = device

    def allocate(self, shape: tuple[int, ...], dtype: Any) -> Array:
        return self._device.xp.empty(shape, dtype)

    def upload(self, array: np.ndarray) -> Array:
        return self._device.upload(array)

    def download(self, *arrays: Array) -> list[np.ndarray]:
        return self._device.download_all(*arrays)


def grid_for(threads: int, shared_bytes: int = 0) -> Grid:
    """Blocks of whole warps, for at least so many threads."""
    size = min(BLOCK, -(-threads // WARP) * WARP)
    return Grid(-(-threads // size), size, shared_bytes)


class Launcher:
    """The device, and how much of it one launch may take."""

    def __init__(self, on_host: Callable[[], Any]) -> None:
        self.on_host, self.device = on_host, current_device()
        self.xp, self.download = self.device.xp, self.device.download
        self.room = min(self.device.free_bytes // LAUNCH.memory_share, LAUNCH.most_bytes)

    def threads_per_launch(self, seconds: float) -> int:
        """If each may take so long. 0 if even one is too long."""
        return int(LAUNCH.seconds / seconds) * self.device.multiprocessors * LAUNCH.threads_at_once


class CudaEngine(Launcher, ABC):
    def __init__(self, data: Any, on_host: Callable[[], Any]) -> None:
        super().__init__(on_host)
        self.data = data
        self._pool, self._no_sifting = DevicePool(self.device), self.device.resident(no_sifting(self.device))
        self._survivors: dict[str, int] = {}  # of the last call of each method

    @abstractmethod
    def candidate_seconds(self, length: int) -> float:
        """The bound for one thread."""

    @abstractmethod
    def candidate_bytes(self, length: int) -> int:
        """Of its scratch memory."""

    @abstractmethod
    def evaluation(self, call: Call) -> Evaluation:
        """With its candidates on the device."""

    def columns_of(self, call: Call) -> int:
        return self.data.jobs if call.method == "completions" else len(self.data.objectives)

    def capacity(self, width: int, length: int, ends: int = 0) -> int:
        fitting = self.threads_per_launch(self.candidate_seconds(length)) // width
        # A candidate may be written down four times: its values, as uncovered, as a hopeful and as a contender.
        size = (
            width * (4 * 8 * (len(self.data.objectives) + 1) + self.candidate_bytes(length))
            + ROW_BYTES * length
        )
        if not fitting:
            return self.on_host().capacity(width, length, ends)
        return max(1, min(fitting, self.room // size))

    def positions(self, orders: np.ndarray) -> np.ndarray | None:
        return checked_positions(orders)

    def _is_too_long(self, call: Call) -> bool:
        """Other batches than solutions are cut to fit, but for one item: about as many candidates as jobs."""
        rows = call.arguments[0]
        candidates = len(rows) if call.method in OF_SOLUTIONS else rows.shape[-1]
        return self.threads_per_launch(self.candidate_seconds(rows.shape[-1])) < candidates

    def launch(
        self, evaluation: Evaluation, sieve: Sieve | None = None, divisors: np.ndarray | None = None
    ) -> Receipt:
        receipt = Receipt(self.device, evaluation.candidates, evaluation.columns, sieve, divisors)
        sifting = receipt.sifting(evaluation.width) if sieve else self._no_sifting
        self.device.launch(evaluation.kernel, evaluation.grid, *evaluation.arguments, receipt.report, sifting)
        return receipt

    def _passes_on_host(self, call: Call) -> bool:
        """A row of insertions stands for many candidates, so checking it here costs next to nothing."""
        return not (
            call.check and call.method == "insertions" and faulty(np, call.arguments[0], self.data.jobs).any()
        )

    def values(self, call: Call) -> np.ndarray | None:
        if self._is_too_long(call):
            return self.on_host().values(call)
        return self.launch(self.evaluation(call)).values() if self._passes_on_host(call) else None

    def values_in_place(self, call: Call, divisors: np.ndarray | None) -> Array | None:
        if self._is_too_long(call):
            (rows,), rest = self.device.download_all(call.arguments[0]), call.arguments[1:]
            if rows.min() < 0 or rows.max() > np.iinfo(np.uint16).max:
                return None
            values = self.on_host().values_in_place(call._replace(arguments=(rows, *rest)), divisors)
            return None if values is None else self.device.upload(values)
        if not self._passes_on_host(call):
            return None
        receipt = self.launch(self.evaluation(call), divisors=divisors)
        if call.check and call.method in OF_SOLUTIONS and receipt.is_faulty():  # which waits for the kernel
            return None
        return receipt.report.values if divisors is None else receipt.report.quotients

    def sift(self, call: Call, sieve: Sieve) -> Sifted:
        if self._is_too_long(call):
            return self.on_host().sift(call, sieve)
        expected = LAUNCH.least_expected + 2 * self._survivors.get(call.method, 0)
        sifted = self.launch(self.evaluation(call), sieve).sifted(expected)
        self._survivors[call.method] = len(sifted.uncovered.indices) + len(sifted.contenders.indices)
        return sifted

    def searches_within(self, size: int) -> int:
        """Enough to fill the device, if each needs so many bytes. A call may bring twice as many."""
        return max(1, min(LAUNCH.searches * self.device.multiprocessors, self.room // size))

    def run_searches(
        self,
        method: str,
        arguments: tuple[Any, int, np.ndarray],
        threads: int,
        seconds: float,
        launch: Callable[[Any, int, Array, Pool], None],
    ) -> PoolSolutions:
        """`arguments` are the method's. Each search has so many threads, and a move that takes `seconds` at most."""
        searches, moves, front = arguments
        waves = -(-len(searches.state) * threads // (self.device.multiprocessors * LAUNCH.threads_at_once))
        step = int(LAUNCH.seconds / (waves * seconds)) - 1  # loading a search costs less than a move
        if step < 1:
            return getattr(self.on_host(), method)(*arguments)
        on_device = self.device.upload(front, np.int64)

        def launch_all(trial: Any, pool: Pool) -> None:
            for done in range(0, max(moves, 1), step):
                launch(trial, min(step, moves - done), on_device, pool)

        return self._pool.run(searches, front.shape[1], launch_all)

    def run_in_warps(
        self,
        method: str,
        arguments: tuple[Any, int, np.ndarray],
        kernel: Any,
        shop: Any,
        make_scratch: Callable[[Any], Any],
        seconds: float,
        for_each_thread: bool,
    ) -> PoolSolutions:
        """A block of one warp for each search.

        Scratch arrays get the search as a first axis and, if they are `for_each_thread`, the thread as a last.
        """
        count, last = len(arguments[0].state), (WARP,) if for_each_thread else ()

        def launch(trial: Any, moves: int, front: Array, pool: Pool) -> None:
            scratch = make_scratch(lambda shape, dtype: self.xp.empty((count, *shape, *last), dtype))
            self.device.launch(kernel, Grid(count, WARP), shop, scratch, trial, moves, front, pool)

        return self.run_searches(method, arguments, WARP, seconds, launch)
