"""What a kernel is compiled from, so that the disk cache can tell when it must be compiled again.

That is the code of each file in which the kernel calls a function, without comments, docstrings and layout, and the
value of each constant that it reads. Files that it does not use can change without consequence.
"""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

PACKAGE = "gpushop_kernels"
DIGEST_LENGTH = 12  # short enough for file names, and still 48 bits
# The modules that decide how a back end compiles, or that teach Numba a type or an operator. No kernel names what it
# takes from them, so they count for all.
COMPILERS = {
    "cpu": [
        "shared.portable",
        "cpu.jit",
        "cpu.pipeline",
        "cpu.lowering",
        "cpu.libraries",
        "cpu.simd",
        "cpu.resident",
    ],
    "cuda": ["shared.portable", "cuda.compiler"],
}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:DIGEST_LENGTH]


def _read_sources(root: Path) -> dict[str, bytes]:
    paths = sorted(root.rglob("[!.]*.py"))  # without an editor's locks
    names = (".".join(path.relative_to(root).with_suffix("").parts) for path in paths)
    return {
        name.removesuffix(".__init__"): path.read_bytes() for name, path in zip(names, paths, strict=True)
    }


# By module name within the package. They are read on import: a later edit is not the code that this process runs.
SOURCES = _read_sources(Path(__file__).parents[1])


@cache
def source_digest(backend: str) -> str:
    """A digest of every byte that any kernel of this back end could be compiled from."""
    folders = "model", "shared", backend
    return digest(b"".join(source for name, source in SOURCES.items() if name.split(".")[0] in folders))


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _meaning(node: Any) -> Any:
    """A syntax tree as nested lists, without docstrings and positions."""
    if isinstance(node, list):
        return [_meaning(each) for each in node if not _is_docstring(each)]
    if isinstance(node, ast.AST):
        return [type(node).__name__, *(_meaning(getattr(node, field, None)) for field in node._fields)]
    return node


@cache
def _code_digest(source: bytes) -> str:
    return digest(repr(_meaning(ast.parse(source))).encode())


def _names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that some code mentions, also in the functions within it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _classes_in(kinds: Iterable[Any]) -> Iterator[type]:
    """The classes of the named tuples among Numba's types of some arguments, at any depth."""
    for kind in kinds:
        if hasattr(kind, "instance_class"):
            yield kind.instance_class
        yield from _classes_in(getattr(kind, "types", ()))


def _own_module(name: Any) -> str | None:
    """A module's name within the package, or None for any other module."""
    return name.removeprefix(f"{PACKAGE}.") if str(name).startswith(f"{PACKAGE}.") else None


class Ingredients:
    """The `modules` whose code a kernel holds for arguments of some types, and its other `facts`, such as constants."""

    def __init__(self, kernel: FunctionType, argument_types: Iterable[Any]) -> None:
        self.modules = set(COMPILERS[kernel.__module__.split(".")[1]])
        self.facts: list[str] = []
        self._classes, self._seen = list(_classes_in(argument_types)), set[FunctionType]()
        for each in *self._classes, kernel:
            self._add(each)

    def fingerprint(self) -> str:
        codes = [_code_digest(SOURCES[module]) for module in sorted(self.modules)]
        return digest(repr((codes, self.facts)).encode())

    def _add(self, value: Any) -> None:
        if hasattr(value, "dispatch") and hasattr(value, "registry"):  # `by_tables` has made it
            for tables in self._classes:
                self._add(value.dispatch(tables))
        elif hasattr(value, "__wrapped__"):  # such as an intrinsic
            self._add(value.__wrapped__)
        elif isinstance(value, FunctionType) and _own_module(value.__module__):
            self._add_function(value)
        elif isinstance(value, type):
            self.facts.append(f"{value} {getattr(value, '_fields', '')}")
        elif isinstance(value, tuple | list):
            self.facts.append(f"{len(value)} of")
            for each in type(value), *value:
                self._add(each)
        else:
            text = repr((value.dtype, value.tolist()) if isinstance(value, np.ndarray) else value)
            self.facts.append(re.sub(" at 0x[0-9a-fA-F]+", "", text))

    def _add_function(self, function: FunctionType) -> None:
        self.facts.append(f"{function.__module__}.{function.__name__}")
        if function in self._seen:
            return
        self._seen.add(function)
        self.modules.add(function.__module__.removeprefix(f"{PACKAGE}."))
        names = list(dict.fromkeys(_names_in(function.__code__)))
        used = [function.__globals__[name] for name in names if name in function.__globals__]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        for value in *used, *(function.__defaults__ or ()):
            if isinstance(value, ModuleType) and _own_module(value.__name__):
                self._add([getattr(value, name) for name in names if name in vars(value)])
            else:
                self._add(value)
