"""A workbook as it was understood, for `gpushop show`: each order's steps and times, and the machines."""

from collections.abc import Iterator
from datetime import timedelta

from .description import Operation, Order, Plant
from .machines import Machine

_WHEN = "%a %Y-%m-%d %H:%M"


def _heading(plant: Plant, job: int, order: Order, parts: list[int]) -> str:
    shop, facts = plant.shop, [f"{order.quantity:.15g} x {order.product or 'its own steps'}"]
    if order.due:
        day = f"{order.due - timedelta(days=1):%a %Y-%m-%d}" if order.is_due_by_day else ""
        facts.append(f"due by the end of {day}" if day else f"due {order.due:{_WHEN}}")
    if shop.release[job]:
        facts.append(f"waits {order.release_cause} until {plant.moment(shop.release[job].item()):{_WHEN}}")
    if (shop.weights != 1).any():
        facts.append(f"priority {shop.weights[job]:g}")
    if parts:
        facts.append(f"after {', '.join(shop.job_names[part] for part in parts)}")
    return f"  {order.name}: {'; '.join(facts)}"


def _step(
    plant: Plant, order: Order, operation: Operation, times: dict[int, float], lag: float, ready: float
) -> str:
    """`ready` is when the machine of an operation that only waits lets it pass."""
    label = f"{operation.step} {operation.description}".strip()
    if operation.is_wait:
        return f"    {label}" + f": not before {plant.moment(ready):{_WHEN}}" * (ready > 0)
    facts = [" or ".join(f"{plant.places[k]} {minutes:,.15g} min" for k, minutes in times.items())]
    if operation.is_begun or operation.pieces != order.quantity:
        facts.append(f"{'under way, ' * operation.is_begun}{operation.pieces:.15g} pieces left")
    if families := sorted(set(operation.families.values()) - {order.product, order.name}):
        facts.append(f"family {' or '.join(families)}")
    if operation.tools:
        facts.append(f"with {', '.join(operation.tools)}")
    if lag:
        facts.append(f"then a wait of {lag:,.15g} min")
    return f"    {label}: {'; '.join(facts)}"


def _machine(machine: Machine, lost_minutes: float) -> str:
    hours = machine.calendar.week.sum() / 60
    facts = ["always on" if machine.calendar.week.all() else f"{hours:.4g} h a week"]
    facts += [f"in {', '.join(machine.centres)}"] * (machine.centres not in ((), (machine.name,)))
    facts += ["any number of orders at once"] * machine.is_unlimited
    facts += [f"at {100 * machine.speed:.4g}%"] * (machine.speed != 1)
    facts += [f"set up for {machine.mounted}"] * bool(machine.mounted)
    facts += [f"down for {lost_minutes / 60:,.1f} h of its shifts"] * bool(lost_minutes)
    return f"  {machine.name}: {'; '.join(facts)}"


def describe(plant: Plant, layout: str, machines: list[Machine], count: int) -> Iterator[str]:
    """Yield the lines for so many orders."""
    shop = plant.shop
    jobs, lags, after, breaks = shop.jobs, shop.lags, shop.after, shop.breaks if plant.stand_ins else None
    sizes = f"{len(plant.orders):,} jobs, {plant.own_machines:,} machines, {plant.steps_to_do:,} operations"
    yield f"{shop.name}: {layout}, as a {shop.kind} of {sizes}"
    yield from (f"Times are in minutes, from {plant.moment(0):%Y-%m-%d %H:%M}.", "", "Orders")
    for job, order in enumerate(plant.orders[:count]):
        yield _heading(plant, job, order, after[job] if after else [])
        for place, (operation, times) in enumerate(zip(order.operations, jobs[job], strict=True)):
            ready = (
                max((end for _, end in breaks[min(times)]), default=0) if breaks and operation.is_wait else 0
            )
            yield _step(plant, order, operation, times, lags[job][place] if lags else 0, ready)
    if len(plant.orders) > count:
        yield f"  and {len(plant.orders) - count:,} more: --jobs N shows them"
    yield from (f"  {order.name}: finished" for order in plant.finished)
    yield from ("", "Machines")
    for k, machine in enumerate(machines):
        spans = [] if machine.is_unlimited else plant.downtime.get(k, [])
        yield _machine(machine, sum(until - since for since, until in spans))
