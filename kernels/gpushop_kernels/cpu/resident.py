"""Named tuples of tables that are laid out once, and that compiled code then reads in place.

Numba would type and unbox every member on every call, and pass some hundred words from routine to routine. That is
most of the cost of a short call, and much of the time to compile. A resident is one pointer instead. Compiled code
reads its members by name; it cannot unpack or index it.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core.datamodel import default_manager
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox

_WORD, _WORD_BYTES = ir.IntType(64), 8
# An array is laid out as Numba's own structure, so that one load reads it. Its shape and its strides have a word for
# each axis, and the other fields one word.
_ARRAY_FIELDS = sorted(
    ["meminfo", "parent", "nitems", "itemsize", "data", "shape", "strides"],
    key=default_manager[types.int64[::1]].get_field_position,
)


class ResidentType(types.Type):
    def __init__(self, instance_class: Any, kinds: tuple) -> None:
        self.instance_class, self.types = instance_class, kinds
        super().__init__(f"{instance_class.__name__}({', '.join(map(str, kinds))})")

    @property
    def key(self) -> tuple:
        return self.instance_class, self.types

    @cached_property
    def members(self) -> dict[str, Any]:
        return dict(zip(self.instance_class._fields, self.types, strict=True))


def _is_named_tuple(value: Any) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_fields")


def _type_of(value: Any) -> Any:
    return ResidentType(type(value), tuple(map(_type_of, value))) if _is_named_tuple(value) else typeof(value)


def _words_of(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        for member in value:
            yield from _words_of(member)
    elif isinstance(value, np.ndarray):
        fields = {
            "nitems": [value.size],
            "data": [value.ctypes.data],
            "shape": value.shape,
            "strides": value.strides,
        }
        for name in _ARRAY_FIELDS:
            yield from fields.get(name, [0])
    elif isinstance(value, int | np.integer | np.bool_):
        yield int(value)
    else:
        raise TypeError(f"Tables hold arrays, integers and named tuples of them, but not {value!r}.")


def _count_words(kind: Any) -> int:
    if isinstance(kind, ResidentType):
        return sum(map(_count_words, kind.types))
    return len(_ARRAY_FIELDS) + 2 * (kind.ndim - 1) if isinstance(kind, types.Array) else 1


class Resident:
    """A named tuple as an argument of kernels. It keeps the arrays alive."""

    def __init__(self, members: tuple) -> None:
        self.members, self._words = members, np.array(list(_words_of(members)), np.int64)
        self._numba_type_, self.address = _type_of(members), self._words.ctypes.data


def resident(value: Any) -> Any:
    """The argument with each named tuple in it made resident."""
    if _is_named_tuple(value):
        return Resident(value)
    return tuple(map(resident, value)) if isinstance(value, tuple) else value


@register_model(ResidentType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: ResidentType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())

    def from_argument(self, _: Any, words: Any) -> Any:
        """Tell LLVM that it may read any member early, so that it can take such reads out of loops."""
        words.attributes.dereferenceable = _WORD_BYTES * _count_words(self.fe_type)
        words.attributes.align = _WORD_BYTES
        return words


@unbox(ResidentType)
def _unbox(_: ResidentType, instance: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(instance, "address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Members(AttributeTemplate):
    key = ResidentType

    def generic_resolve(self, kind: ResidentType, name: str) -> Any:
        return kind.members.get(name)


@lower_getattr_generic(ResidentType)
def _read_member(context: Any, b: Any, kind: ResidentType, words: Any, name: str) -> Any:
    member, earlier = kind.members[name], kind.types[: list(kind.members).index(name)]
    address = b.gep(words, [_WORD(sum(map(_count_words, earlier)))], inbounds=True)
    if isinstance(member, ResidentType):
        return address
    is_array = isinstance(member, types.Array)
    value = b.load(b.bitcast(address, context.get_value_type(member).as_pointer()) if is_array else address)
    value.set_metadata("invariant.load", b.module.add_metadata([]))  # no store can change it
    if not is_array:
        return context.cast(b, value, types.int64, member)
    itemsize = context.get_abi_sizeof(
        context.get_data_type(member.dtype)
    )  # as a constant, which LLVM can fold
    return b.insert_value(value, _WORD(itemsize), _ARRAY_FIELDS.index("itemsize"))
