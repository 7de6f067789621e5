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
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox
from numba.np.numpy_support import as_dtype

_WORD, _WORD_BYTES = ir.IntType(64), 8


class ResidentType(types.Type):
    def __init__(self, instance_class: Any, kinds: tuple) -> None:
        self.instance_class, self.kinds = instance_class, kinds
        super().__init__(f"{instance_class.__name__}({', '.join(map(str, kinds))})")

    @property
    def key(self) -> tuple:
        return self.instance_class, self.kinds

    @cached_property
    def members(self) -> dict[str, Any]:
        return dict(zip(self.instance_class._fields, self.kinds, strict=True))


def _is_named_tuple(value: Any) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_fields")


def _type_of(value: Any) -> Any:
    return ResidentType(type(value), tuple(map(_type_of, value))) if _is_named_tuple(value) else typeof(value)


def _words_of(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        for member in value:
            yield from _words_of(member)
    elif isinstance(value, np.ndarray):
        yield from (value.ctypes.data, value.size, *value.shape, *value.strides)
    elif isinstance(value, int | np.integer | np.bool_):
        yield int(value)
    else:
        raise TypeError(f"Tables hold arrays, integers and named tuples of them, but not {value!r}.")


def _count_words(kind: Any) -> int:
    if isinstance(kind, ResidentType):
        return sum(map(_count_words, kind.kinds))
    return 2 + 2 * kind.ndim if isinstance(kind, types.Array) else 1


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
    member, earlier = kind.members[name], kind.kinds[: list(kind.members).index(name)]
    first = sum(map(_count_words, earlier))

    def word(at: int) -> Any:
        value = b.load(b.gep(words, [_WORD(first + at)], inbounds=True))
        value.set_metadata("invariant.load", b.module.add_metadata([]))  # no store can change it
        return value

    if isinstance(member, ResidentType):
        return b.gep(words, [_WORD(first)], inbounds=True)
    if not isinstance(member, types.Array):
        return context.cast(b, word(0), types.int64, member)
    model, element = context.data_model_manager[member], context.get_data_type(member.dtype)
    array = ir.Constant(model.get_value_type(), None)
    for field, value in (
        ("data", b.inttoptr(word(0), element.as_pointer())),
        ("nitems", word(1)),
        ("itemsize", _WORD(as_dtype(member.dtype).itemsize)),
    ):
        array = b.insert_value(array, value, model.get_field_position(field))
    for axis in range(member.ndim):
        for field, at in ("shape", 2 + axis), ("strides", 2 + member.ndim + axis):
            array = b.insert_value(array, word(at), [model.get_field_position(field), axis])
    return array
