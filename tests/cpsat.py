"""The optimal makespan of any schedule, by CP-SAT."""

import itertools

import pytest

from gpushop.shops.interface import data_of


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
    model.minimize(makespan)
    solver = cp.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp.OPTIMAL
    return round(solver.objective_value)
