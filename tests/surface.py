"""What a program or a script may rely on: names, signatures, commands and flags, as plain data."""

import inspect

import typer

import gpushop
from gpushop.cli import app


def parameters(function):
    """Name, kind and default of each. A default of None means that the parameter is required."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def signatures():
    named = {name: getattr(gpushop, name) for name in gpushop.__all__ if name != "indicators"}
    named |= {f"indicators.{name}": getattr(gpushop.indicators, name) for name in gpushop.indicators.__all__}
    found = {}
    for name, member in named.items():
        if inspect.isclass(member) and issubclass(member, Exception):
            continue
        found[name] = parameters(member)
        if inspect.isclass(member):
            for method, function in inspect.getmembers(member, inspect.isfunction):
                if method == "__call__" or not method.startswith("_"):
                    found[f"{name}.{method}"] = parameters(function)
    return found


def attributes():
    """The public attributes of an object of each class."""
    flow, seen = gpushop.FlowShop([[1, 2], [3, 1]]), []
    examples = [
        flow,
        gpushop.HybridFlowShop([[1]], [2]),
        gpushop.FlexibleJobShop([[{0: 1}]]),
        gpushop.Evaluator(flow, backend="numpy"),
        gpushop.solve(flow, algorithm="nsga2", generations=1, backend="numpy", callback=seen.append),
        seen[0],
    ]
    return {type(each).__name__: [name for name in dir(each) if name[0] != "_"] for each in examples}


def errors():
    """Each public error, and all that catches it."""
    members = (getattr(gpushop, name) for name in gpushop.__all__)
    classes = [each for each in members if inspect.isclass(each) and issubclass(each, Exception)]
    return {each.__name__: [base.__name__ for base in each.__mro__] for each in classes}


def commands():
    """For each command its positional arguments, and what each flag takes."""
    program = typer.main.get_command(app)
    found = {}
    for name, command in {"": program, **program.commands}.items():
        arguments, flags = [], {}
        for each in command.params:
            facts = {"required": each.required, "default": str(each.default), "values": each.nargs}
            if each.param_type_name == "argument":
                arguments.append(facts)
            else:
                flags |= dict.fromkeys(each.opts, facts | {"switch": each.is_flag, "repeats": each.multiple})
        found[name] = {"arguments": arguments, "flags": flags}
    return found
