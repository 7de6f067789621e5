"""Where the time of a flexible job shop's schedule goes: that of each job, and that of each machine.

All times are in ticks, and all schedules are as the decoder lists them.
"""

from typing import NamedTuple

import numpy as np

from gpushop_kernels.model.ragged import Ragged

from .feasibility import Timetable
from .flexible import FlexibleJobShop
from .flexible_decoder import GrowingSchedule, calendars_of


class TimeSpent(NamedTuple):
    """[operation]: how a job's time divides, from the end of its previous operation, or its release, to this one's end.

    Once the job has arrived, each moment is the first of these that holds.
    """

    off_shift: np.ndarray  # the machine is in a break
    work: np.ndarray
    setup: np.ndarray
    queue: np.ndarray  # the machine has yet to finish the operations before this one
    tool: np.ndarray  # the machine is free, but a tool is not
    # Until it arrives:
    lag: np.ndarray  # of the previous operation
    parts: np.ndarray  # the jobs that it waits for, with their last lags


class MachineTime(NamedTuple):
    """[machine, period]"""

    available: np.ndarray  # outside its breaks
    work: np.ndarray
    setup: np.ndarray


def time_spent(table: Timetable) -> TimeSpent:
    """Of a linked timetable."""
    shop, is_first = table.shop, table.operation == 0
    arrival = shop._check.arrivals(table.rows)
    since = np.where(is_first, shop._ticks["release"][table.job], np.roll(table.end, 1))
    free = np.where(table.before == np.arange(len(since)), 0, table.end[table.before])
    # From here on in the machine's working time.
    arrived, freed, started, ended = map(table.worked, (arrival, free, table.start, table.end))
    its_turn = np.maximum(arrived, freed)
    set_up_from = np.maximum(its_turn, started - table.setup)
    spent = TimeSpent(
        off_shift=table.end - arrival - (ended - arrived),
        work=ended - started,
        setup=started - set_up_from,
        queue=its_turn - arrived,
        tool=set_up_from - its_turn,
        lag=(arrival - since) * ~is_first,
        parts=(arrival - since) * is_first,
    )
    return TimeSpent._make(part.astype(np.int64) for part in spent)


def last_tools(shop: FlexibleJobShop, schedule: np.ndarray) -> np.ndarray:
    """[operation]: the place among its needs of the tool that is the last to have a unit free; 0 without any."""
    data = shop._data
    places = np.zeros(data.operations, np.int64)
    if data.rules.needs.lengths.max() < 2:
        return places
    machines = schedule["machine"][np.lexsort((schedule["operation"], schedule["job"]))]
    growing, times = GrowingSchedule(data), data.times[data.options_of(machines)].tolist()
    for job, machine in schedule[["job", "machine"]].tolist():
        v = growing.next_operation(job)
        if ready := growing.tools_ready(v):
            places[v] = ready.index(max(ready))
        growing.append(job, machine, times[v])
    return places


def ends_alone(shop: FlexibleJobShop, schedule: np.ndarray) -> np.ndarray:
    """[job]: its end if it and its parts never waited for a machine, a tool or a setup. No schedule has an earlier one.

    The schedule only supplies an order in which parts come first.
    """
    data, calendars = shop._data, calendars_of(shop._data.rules)
    firsts, lags, parts = data.firsts.tolist(), data.rules.lags.tolist(), data.rules.parts.tolist()
    options, times = data.options.tolist(), data.options._replace(values=data.times).tolist()
    ends = data.release.tolist()

    for job, step in schedule[["job", "operation"]].tolist():
        v = firsts[job] + step
        if step:
            arrival = ends[job] + lags[v - 1]
        else:
            arrival = max([ends[job], *(ends[part] + lags[firsts[part + 1] - 1] for part in parts[job])])
        ends[job] = min(
            calendar.span(calendar.worked(arrival), time)[1] if calendar else arrival + time
            for calendar, time in set(zip(map(calendars.__getitem__, options[v]), times[v], strict=True))
        )
    return np.array(ends)


def covered(starts: np.ndarray, lengths: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """How much of each period these spans take, which are sorted and apart."""
    begun = np.searchsorted(starts, edges)
    overhang = np.maximum(np.r_[0, starts + lengths][begun] - edges, 0)
    return np.diff(np.r_[0, lengths.cumsum()][begun] - overhang)


def machine_time(table: Timetable, edges: np.ndarray) -> MachineTime:
    """Of a linked timetable, in the periods between these moments."""
    machines = len(table.shop.machine_names)
    owners = np.arange(machines).repeat(len(edges))
    worked = table.shop._check.worked(owners, np.tile(edges, machines)).reshape(machines, -1)
    started, ended = table.worked(table.start), table.worked(table.end)
    queues, work, setup = Ragged.grouped(table.machine[table.queue], table.queue, machines), [], []
    for k, own_edges in enumerate(worked):
        rows = queues.row(k)
        work.append(covered(started[rows], ended[rows] - started[rows], own_edges))
        setup.append(covered(started[rows] - table.setup[rows], table.setup[rows], own_edges))
    return MachineTime._make(np.array(part, np.int64) for part in (np.diff(worked), work, setup))
