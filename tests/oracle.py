"""Slow and obvious versions of what the package computes."""

import itertools

YANG_FRONT = [
    [681, 197], [691, 136], [702, 123], [710, 120], [713, 106], [716, 90],
    [733, 75], [749, 70], [752, 53], [753, 21], [782, 4],
]  # fmt: skip


def objectives(shop, completions, setup_time, names):
    due = [0] * len(shop.job_names) if shop.due is None else shop.due.tolist()
    late = {job: max(0, end - due[job]) for job, end in completions.items()}
    early = {job: max(0, due[job] - end) for job, end in completions.items()}
    flow_times = {job: end - shop.release[job].item() for job, end in completions.items()}
    values = {
        "completions": [completions[job] for job in sorted(completions)],
        "makespan": max(completions.values()),
        "max_tardiness": max(late.values()),
        "total_tardiness": sum(late.values()),
        "weighted_tardiness": sum(shop.weights[job].item() * late[job] for job in late),
        "tardy_jobs": sum(tardiness > 0 for tardiness in late.values()),
        "total_flow_time": sum(flow_times.values()),
        "weighted_tardy_jobs": sum(shop.weights[job].item() for job in late if late[job]),
        "weighted_flow_time": sum(shop.weights[job].item() * flow_times[job] for job in flow_times),
        "max_earliness_tardiness": max(early.values()) + max(late.values()),
        "total_setup_time": setup_time,
    }
    return [values[name] for name in names]


def passage(shop, times, setups, free, arrival):
    """When a job that comes to the first machine at `arrival` enters each machine, and when it ends there."""
    entries, ends = [], []
    for time, setup, since in zip(times, setups, free, strict=True):
        entries.append(max(arrival, since + setup if shop.anticipatory else since))
        arrival = entries[-1] + (time if shop.anticipatory else setup + time)
        ends.append(arrival)
    return entries, ends


def flow(shop, order, names):
    times = shop.times.tolist()
    free, completions, setup_time = [0] * len(times[0]), {}, 0
    for position, job in enumerate(order):
        previous = order[position - 1] if position else job
        setups = [0] * len(free) if shop.setups is None else shop.setups[:, previous, job].tolist()
        entries, ends = passage(shop, times[job], setups, free, shop.release[job].item())
        if shop.transfer == "no-wait":  # it starts later by all that it would wait
            waiting = sum(entries[1:]) - sum(ends[:-1])
            entries, ends = passage(shop, times[job], setups, free, entries[0] + waiting)
            assert entries[1:] == ends[:-1]
        free = [*entries[1:], ends[-1]] if shop.transfer == "blocking" else ends
        completions[job], setup_time = ends[-1], setup_time + sum(setups)
    return objectives(shop, completions, setup_time, names)


def hybrid(shop, order, names, dispatch):
    times, n = shop.times.tolist(), len(shop.job_names)
    setups = [[[0] * n] * n] * len(times[0]) if shop.setups is None else shop.setups.tolist()
    arrival, setup_time = {job: shop.release[job].item() for job in order}, 0

    def urgency(job, stage):
        later = [s for s in range(stage, len(setups)) if times[job][s]]
        remaining = sum(times[job][s] + min(row[job] for row in setups[s]) for s in later)
        return (shop.release if dispatch == "at-rpt" else shop.due)[job] - remaining

    for stage, count in enumerate(shop.machines):
        free, last, left = [0] * count, [None] * count, [job for job in order if times[job][stage]]
        while left:  # min takes the first of equals
            job = left[0] if stage == 0 else min(left, key=arrival.get)
            if stage and dispatch != "fifo":
                now = max(min(free), arrival[job])
                job = min((job for job in left if arrival[job] <= now), key=lambda job: urgency(job, stage))
            left.remove(job)
            needed = [setups[stage][job if previous is None else previous][job] for previous in last]
            starts = [
                max(at + setup, arrival[job]) if shop.anticipatory else max(at, arrival[job]) + setup
                for at, setup in zip(free, needed, strict=True)
            ]
            k = starts.index(min(starts))
            arrival[job] = free[k] = starts[k] + times[job][stage]
            last[k], setup_time = job, setup_time + needed[k]
    return objectives(shop, arrival, setup_time, names)


def flexible(shop, solution, names):
    routes, chosen = shop.jobs, iter(solution)
    left = [[(machine := next(chosen), options[machine]) for options in route] for route in routes]
    completions, free, loads = dict(enumerate(shop.release.tolist())), {}, {}
    for job in chosen:
        machine, time = left[job].pop(0)
        completions[job] = free[machine] = max(completions[job], free.get(machine, 0)) + time
        loads[machine] = loads.get(machine, 0) + time
    return with_workloads(shop, completions, 0, loads, names)


def with_workloads(shop, completions, setup_time, loads, names):
    workloads = {"max_workload": max(loads.values()), "total_workload": sum(loads.values())}
    return [
        workloads[name] if name in workloads else objectives(shop, completions, setup_time, [name])[0]
        for name in names
    ]


def values(shop, order, names, dispatch="fifo"):
    order = [int(job) for job in order]
    if shop.kind == "flexible job shop":
        return flexible(shop, order, names)
    return flow(shop, order, names) if shop.kind == "flow shop" else hybrid(shop, order, names, dispatch)


def front(points):
    points = sorted({tuple(point) for point in points})
    kept = []
    for point in points:
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in kept):
            kept.append(point)
    return [list(point) for point in kept]


def exact_front(shop, names):
    return front(values(shop, order, names) for order in itertools.permutations(range(len(shop.job_names))))


def swapped(order, i, j):
    order = list(order)
    order[i], order[j] = order[j], order[i]
    return order


def taguchi_offspring(first, second, factors, levels):
    level_of = dict(zip(factors, levels, strict=True))
    shares = [job for job in first if not level_of[job]], [job for job in second if level_of[job]]
    return [shares[level].pop(0) for level in levels]
