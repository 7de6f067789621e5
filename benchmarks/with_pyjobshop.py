"""CP-SAT through PyJobShop, on the shops whose rules it can state."""

import itertools

import numpy as np

MOST_OPERATIONS = 20_000  # beyond, building the model takes longer than the run


def _can_state(shop):
    """Its setups may always run before the job arrives. The benchmarks' plants have setups that may not."""
    has_other_rules = any([shop.breaks, shop.lags, shop.after, shop.needs, shop.pinned, shop.mounted])
    is_one_stage = max(map(len, shop.jobs)) == 1 and not shop.release.any()
    return not has_other_rules and (shop.setups is None or shop.anticipatory or is_one_stage)


def _add_setups(model, shop, machines, operations):
    families = shop.families or range(len(shop.job_names))
    family_of = np.concatenate(
        [np.broadcast_to(own, len(route)) for own, route in zip(families, shop.jobs, strict=True)]
    )
    for k, machine in enumerate(machines):
        able = [
            (task, family)
            for (task, choices), family in zip(operations, family_of, strict=True)
            if k in choices
        ]
        for (before, previous), (task, family) in itertools.permutations(able, 2):
            model.add_setup_time(machine, before, task, int(shop.setups[k, previous, family]))


def pyjobshop(shop, seconds, objective="makespan"):
    """What it finds, in words."""
    from pyjobshop import Model

    if not _can_state(shop) or sum(map(len, shop.jobs)) > MOST_OPERATIONS:
        return "CP-SAT not run"
    model, operations = Model(), []
    machines = [model.add_machine() for _ in shop.machine_names]
    for index, route in enumerate(shop.jobs):
        due = None if shop.due is None else int(shop.due[index])
        job = model.add_job(
            weight=int(shop.weights[index]), release_date=int(shop.release[index]), due_date=due
        )
        for step, choices in enumerate(route):
            task = model.add_task(job)
            for machine, time in choices.items():
                model.add_mode(task, machines[machine], time)
            if step:
                model.add_end_before_start(operations[-1][0], task)
            operations.append((task, choices))
    if shop.setups is not None:
        _add_setups(model, shop, machines, operations)
    if objective == "weighted_tardiness":
        model.set_objective(weight_total_tardiness=1)
    return f"CP-SAT {model.solve(time_limit=seconds, display=False).objective:.0f}"
