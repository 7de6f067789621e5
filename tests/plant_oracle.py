"""A plant's rules, followed minute by minute, and every schedule of a tiny shop."""

import copy
from collections import Counter

import oracle


class Plant:
    """A shop's rules with their defaults filled in."""

    def __init__(self, shop):
        self.shop, self.routes, machines = shop, shop.jobs, len(shop.machine_names)
        self.lags = shop.lags or [[0] * len(route) for route in self.routes]
        self.needs = shop.needs or [[[]] * len(route) for route in self.routes]
        self.after = shop.after or [[]] * len(self.routes)
        self.mounted = shop.mounted or [None] * machines
        self.pinned = [list(map(tuple, own)) for own in shop.pinned or [[]] * machines]
        self.tools = [] if shop.tools is None else shop.tools.tolist()
        self.off = [{t for span in own for t in range(*span)} for own in shop.breaks or [[]] * machines]
        self._families = shop.families or range(len(self.routes))

    def family(self, job, step):
        family = self._families[job]
        return family[step] if isinstance(family, list) else family

    def setup(self, machine, previous, job, step):
        """`previous` is a family, or None."""
        if self.shop.setups is None or previous is None:
            return 0
        return self.shop.setups[machine, previous, self.family(job, step)].item()

    def work(self, machine, clock, minutes):
        while minutes:
            minutes -= clock not in self.off[machine]
            clock += 1
        return clock


class Plan:
    """A schedule that grows."""

    def __init__(self, plant):
        self.plant, self.rows, self.setup_time, self.loads = plant, [], 0, Counter()
        self.units = [[0] * count for count in plant.tools]

    def ends(self, job):
        return [row[4] for row in self.rows if row[0] == job]

    def allows(self, job, machine):
        plant, step = self.plant, len(self.ends(job))
        pins_left = plant.pinned[machine][sum(row[2] == machine for row in self.rows) :]
        is_pinned = any((job, step) in own for own in plant.pinned)
        has_parts = all(len(self.ends(part)) == len(plant.routes[part]) for part in plant.after[job])
        return has_parts and (pins_left[0] == (job, step) if pins_left else not is_pinned)

    def add(self, job, machine):
        assert self.allows(job, machine)
        plant, step = self.plant, len(self.ends(job))
        if step:
            arrival = self.ends(job)[-1] + plant.lags[job][step - 1]
        else:
            parts = [self.ends(part)[-1] + plant.lags[part][-1] for part in plant.after[job]]
            arrival = max([plant.shop.release[job].item(), *parts])
        own = [row for row in self.rows if row[2] == machine]
        previous = plant.family(*own[-1][:2]) if own else plant.mounted[machine]
        needed = [self.units[tool] for tool in plant.needs[job][step]]
        begin = max(own[-1][4] if own else 0, 0 if plant.shop.anticipatory else arrival)
        while any(min(units) > begin for units in needed):
            begin += 1
        setup, time = plant.setup(machine, previous, job, step), plant.routes[job][step][machine]
        start = plant.work(machine, begin, setup)
        while start < arrival or start in plant.off[machine]:
            start += 1
        end = plant.work(machine, start, time)
        held_from = max(t for t in range(start + 1) if plant.work(machine, t, setup) <= start)
        for units in needed:
            units[units.index(max(free for free in units if free <= held_from))] = end
        self.rows.append((job, step, machine, start, end))
        self.setup_time += setup
        self.loads[machine] += time
        return self

    def values(self, names):
        completions = {job: self.ends(job)[-1] for job in range(len(self.plant.routes))}
        return oracle.with_workloads(self.plant.shop, completions, self.setup_time, self.loads, names)


def follow(shop, solution):
    plan, chosen = Plan(Plant(shop)), iter(map(int, solution))
    machines = [[next(chosen) for _ in route] for route in plan.plant.routes]
    for job in chosen:
        plan.add(job, machines[job].pop(0))
    return plan


def _completed(plan):
    routes = plan.plant.routes
    if len(plan.rows) == sum(map(len, routes)):
        yield plan
    for job, route in enumerate(routes):
        for options in route[len(plan.ends(job)) :][:1]:
            for machine in options:
                if plan.allows(job, machine):
                    yield from _completed(copy.deepcopy(plan, {id(plan.plant): plan.plant}).add(job, machine))


def exact_front(shop, names):
    return oracle.front(plan.values(names) for plan in _completed(Plan(Plant(shop))))


def _rows_before(plan, row):
    """On its machine."""
    return [other for other in plan.rows[: plan.rows.index(row)] if other[2] == row[2]]


def setup_minutes(plan, row):
    """The last working minutes before the row starts."""
    plant, (job, step, machine, start, _), before = plan.plant, row, _rows_before(plan, row)
    setup = plant.setup(
        machine, plant.family(*before[-1][:2]) if before else plant.mounted[machine], job, step
    )
    return set([minute for minute in reversed(range(start)) if minute not in plant.off[machine]][:setup])


def minutes_of(plan, job, step):
    """What the job does in each minute, from its previous operation's end or its release to this one's end."""
    plant, row = plan.plant, next(row for row in plan.rows if row[:2] == (job, step))
    since, setup = plan.ends(job)[step - 1] if step else plant.shop.release[job], setup_minutes(plan, row)

    def doing(minute):
        if step and minute < since + plant.lags[job][step - 1]:
            return "lag"
        if any(minute < plan.ends(part)[-1] + plant.lags[part][-1] for part in plant.after[job]):
            return "parts"
        if minute in plant.off[row[2]]:
            return "off_shift"
        if minute >= row[3]:
            return "work"
        if minute in setup:
            return "setup"
        if any(minute < other[4] for other in _rows_before(plan, row)):
            return "queue"
        assert plant.needs[job][step]
        return "tool"

    return Counter(map(doing, range(since, row[4])))
