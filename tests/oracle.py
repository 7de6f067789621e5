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
    values = {
        "makespan": max(completions.values()),
        "max_tardiness": max(late.values()),
        "total_tardiness": sum(late.values()),
        "weighted_tardiness": sum(shop.weights[job].item() * late[job] for job in late),
        "tardy_jobs": sum(tardiness > 0 for tardiness in late.values()),
        "total_flow_time": sum(end - shop.release[job].item() for job, end in completions.items()),
        "max_earliness_tardiness": max(early.values()) + max(late.values()),
        "total_setup_time": setup_time,
    }
    return [values[name] for name in names]


def flow(shop, order, names):
    times = shop.times.tolist()
    free, completions, setup_time = [0] * len(times[0]), {}, 0
    for position, job in enumerate(order):
        arrival = shop.release[job].item()
        for k in range(len(free)):
            previous = order[position - 1] if position else job
            setup = 0 if shop.setups is None else shop.setups[k, previous, job].item()
            start = max(free[k] + setup, arrival) if shop.anticipatory else max(free[k], arrival) + setup
            arrival = free[k] = start + times[job][k]
            setup_time += setup
        completions[job] = arrival
    return objectives(shop, completions, setup_time, names)


def values(shop, order, names):
    return flow(shop, [int(job) for job in order], names)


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
