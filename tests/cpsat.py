"""The optimal makespan of any schedule, by CP-SAT."""

import itertools
from types import SimpleNamespace

import pytest

from gpushop.shops.interface import data_of
from plant_oracle import Plant


def optimum(shop, routes, setup=lambda *_: 0):
    """routes[job] lists {machine: time}; setup(machine, previous, next), with the diagonal for a first job."""
    cp = pytest.importorskip("ortools.sat.python.cp_model")
    model, horizon, queues = cp.CpModel(), int(data_of(shop).horizon), {}
    makespan = model.new_int_var(0, horizon, "")
    for job, route in enumerate(routes):
        arrival = int(shop.release[job])
        for options in route:
            start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
            used = {machine: model.new_bool_var("") for machine in options}
            model.add_exactly_one(used.values())
            model.add(start >= arrival)
            model.add(end == start + sum(int(time) * used[machine] for machine, time in options.items()))
            for machine in options:
                queues.setdefault(machine, []).append((job, arrival, start, end, used[machine]))
            arrival = end
        model.add(makespan >= arrival)
    for machine, queue in queues.items():
        nodes = [(None, 0, 0, 0, model.new_bool_var("")), *queue]  # node 0 opens and closes the machine
        arcs = [(i, i, ~node[4]) for i, node in enumerate(nodes)]
        for (i, before), (j, (job, arrival, start, _, used)) in itertools.permutations(enumerate(nodes), 2):
            arcs.append((i, j, follows := model.new_bool_var("")))
            if j:
                model.add_implication(used, nodes[0][4])
                needed = int(setup(machine, before[0] if i else job, job))
                model.add(start >= before[3] + needed).only_enforce_if(follows)
                if not getattr(shop, "anticipatory", False):
                    model.add(start >= arrival + needed).only_enforce_if(follows)
        model.add_circuit(arcs)
    return _least(cp, model, makespan)


def plant_optimum(shop, horizon):
    """Under all of a plant's rules, among the schedules that end by the horizon. No time may be 0."""
    cp = pytest.importorskip("ortools.sat.python.cp_model")
    model, plant, tasks = cp.CpModel(), Plant(shop), {}

    def moment():
        return model.new_int_var(0, horizon, "")

    def worked(machine, clock):
        minutes = (t not in plant.off[machine] for t in range(horizon))
        model.add_element(clock, list(itertools.accumulate(minutes, initial=0)), result := moment())
        return result

    makespan, holders = moment(), [[] for _ in plant.tools]
    for job, route in enumerate(plant.routes):
        for step, options in enumerate(route):
            task = SimpleNamespace(begin=moment(), start=moment(), end=moment(), setup=moment())
            task.on, tasks[job, step] = {k: model.new_bool_var("") for k in options}, task
            model.add_exactly_one(task.on.values())
            model.add(makespan >= task.end)
            model.add(task.begin <= task.start)
            for k, time in options.items():
                begin, start, end = (worked(k, clock) for clock in (task.begin, task.start, task.end))
                model.add(start == begin + task.setup).only_enforce_if(task.on[k])
                model.add(end == start + time).only_enforce_if(task.on[k])
            for tool in plant.needs[job][step]:
                holders[tool].append(model.new_interval_var(task.begin, moment(), task.end, ""))
    for (job, step), task in tasks.items():
        first = task.start if shop.anticipatory else task.begin
        parts = [(part, len(plant.routes[part]) - 1) for part in plant.after[job]]
        model.add(first >= int(shop.release[job]))
        for earlier, its_step in [(job, step - 1)] if step else parts:
            model.add(first >= tasks[earlier, its_step].end + plant.lags[earlier][its_step])
    for held, count in zip(holders, plant.tools, strict=True):
        model.add_cumulative(held, [1] * len(held), count)
    for k in range(len(shop.machine_names)):
        _sequence(model, plant, k, {key: task for key, task in tasks.items() if k in task.on})
    return _least(cp, model, makespan)


def _sequence(model, plant, k, tasks):
    nodes, is_idle = [None, *tasks], model.new_bool_var("")  # node 0 opens and closes the machine
    arcs = [(0, 0, is_idle), *((i, i, ~tasks[key].on[k]) for i, key in enumerate(nodes) if i)]
    for (i, before), (j, key) in itertools.permutations(enumerate(nodes), 2):
        arcs.append((i, j, follows := model.new_bool_var("")))
        model.add_implication(follows, ~is_idle)
        if j:
            setup = plant.setup(k, plant.family(*before) if i else plant.mounted[k], *key)
            model.add(tasks[key].setup == setup).only_enforce_if(follows)
            model.add(tasks[key].begin >= (tasks[before].end if i else 0)).only_enforce_if(follows)
        if (before, key) in itertools.pairwise([None, *plant.pinned[k]]):
            model.add(follows == 1)
    model.add_circuit(arcs)


def _least(cp, model, makespan):
    model.minimize(makespan)
    solver = cp.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp.OPTIMAL
    return round(solver.objective_value)
