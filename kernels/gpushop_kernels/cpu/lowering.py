"""Shorter ways from Numba's typed code to LLVM's, for what kernels do most: index arrays and compute with integers.

Numba types each such expression a second time, and emits code for the general case, which LLVM then has to throw away.
These ways compute the same values. Everything else takes Numba's own way.
"""

import operator
from typing import Any

from llvmlite.ir import Constant
from numba import types
from numba.core import cgutils, ir, lowering

_COMPARISONS = {min: "<", max: ">"}
_OPERATORS: dict[tuple, Any] = {}  # the implementation of each, by the operator and the types of its operands


def _is_integer(kind: Any) -> bool:
    return isinstance(kind, types.Integer)


class Lowering(lowering.Lower):
    def _field(self, kind: Any, name: str) -> int:
        """The position of a field in an array's structure."""
        return self.context.data_model_manager[kind].get_field_position(name)

    def _axes(self, kind: Any, array: Any, name: str) -> list[Any]:
        """An array's shape or strides."""
        return [
            self.builder.extract_value(array, [self._field(kind, name), axis]) for axis in range(kind.ndim)
        ]

    def _index_types(self, array: ir.Var, index: ir.Var | None) -> tuple:
        """The types of the indices if an array of integers is indexed by integers alone, and else none."""
        kind = self.typeof(array.name)
        if index is None or not (
            isinstance(kind, types.Array) and _is_integer(kind.dtype) and kind.layout == "C"
        ):
            return ()
        index_type = self.typeof(index.name)
        kinds = tuple(index_type) if isinstance(index_type, types.BaseTuple) else (index_type,)
        return kinds if all(map(_is_integer, kinds)) else ()

    def _address(self, array: ir.Var, index: ir.Var) -> Any:
        """The address of an element, or of the first element of a row. Negative indices count from the end."""
        b, kind, value, indices = (
            self.builder,
            self.typeof(array.name),
            self.loadvar(array.name),
            self.loadvar(index.name),
        )
        index_types, is_tuple = self._index_types(array, index), not _is_integer(self.typeof(index.name))
        offset = None
        for axis in range(kind.ndim):
            length = b.extract_value(value, [self._field(kind, "shape"), axis])
            offset = b.mul(offset, length) if axis else None
            if axis < len(index_types):
                own = index_types[axis]
                at = self.context.cast(
                    b, b.extract_value(indices, axis) if is_tuple else indices, own, types.intp
                )
                if own.signed and getattr(own, "literal_value", -1) < 0:
                    at = b.select(b.icmp_signed("<", at, at.type(0)), b.add(at, length), at)
                offset = b.add(offset, at) if axis else at
        return b.gep(b.extract_value(value, self._field(kind, "data")), [offset])

    def _row(self, array: ir.Var, address: Any, row_type: Any) -> Any:
        """The view of an array's last axes that begins at this address."""
        b, kind, value = self.builder, self.typeof(array.name), self.loadvar(array.name)
        shape, strides = (self._axes(kind, value, name)[-row_type.ndim :] for name in ("shape", "strides"))
        size = shape[0]
        for length in shape[1:]:
            size = b.mul(size, length)
        row = Constant(self.context.get_value_type(row_type), None)
        itemsize = b.extract_value(value, self._field(kind, "itemsize"))
        for name, part in ("data", address), ("nitems", size), ("itemsize", itemsize):
            row = b.insert_value(row, part, self._field(row_type, name))
        for name, parts in ("shape", shape), ("strides", strides):
            for axis, part in enumerate(parts):
                row = b.insert_value(row, part, [self._field(row_type, name), axis])
        return row

    def lower_expr(self, result_type: Any, expression: ir.Expr) -> Any:
        if expression.op in ("getitem", "static_getitem"):
            array = expression.value
            index = expression.index if expression.op == "getitem" else expression.index_var
            if count := len(self._index_types(array, index)):
                kind, address = self.typeof(array.name), self._address(array, index)
                if count < kind.ndim:
                    return self._row(array, address, result_type)
                return self.context.cast(self.builder, self.builder.load(address), kind.dtype, result_type)
        elif expression.op == "getattr" and expression.attr == "shape":
            kind = self.typeof(expression.value.name)
            if isinstance(kind, types.Array):
                return self.builder.extract_value(
                    self.loadvar(expression.value.name), self._field(kind, "shape")
                )
        return super().lower_expr(result_type, expression)

    def alloca_lltype(self, name: str, lltype: Any, datamodel: Any = None) -> Any:
        """A variable's memory, without working out its size for a debugger."""
        return cgutils.alloca_once(self.builder, lltype, name=name)

    def _store(self, statement: ir.SetItem | ir.StaticSetItem) -> None:
        array, kind = statement.target, self.typeof(statement.target.name)
        index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
        if (index_types := self._index_types(array, index)) and len(index_types) == kind.ndim:
            self.builder.store(self._cast_var(statement.value, kind.dtype), self._address(array, index))
        else:
            self.lower_inst(statement)

    def lower_block(self, block: ir.Block) -> None:
        """Emit a block without preparing an error message for each statement. Stock Numba explains any error."""
        self.pre_block(block)
        for statement in block.body:
            self.loc = statement.loc
            if isinstance(statement, ir.Assign):
                name = statement.target.name
                self.storevar(self.lower_assign(self.typeof(name), statement), name)
            elif isinstance(statement, ir.SetItem | ir.StaticSetItem):
                self._store(statement)
            elif statement.is_exit and not isinstance(statement, ir.Return):
                raise TypeError("Kernels and routines cannot raise: see `_call`.")
            else:
                self.lower_inst(statement)
        self.post_block(block)

    def lower_binop(self, result_type: Any, expression: ir.Expr, function: Any) -> Any:
        signature = self.fndesc.calltypes[expression]
        if function is operator.pow or not all(map(_is_integer, signature.args)):
            return super().lower_binop(result_type, expression, function)
        key = function, signature.args
        if key not in _OPERATORS:
            typing = self.context.typing_context
            kind = typing.resolve_value_type(function)
            _OPERATORS[key] = self.context.get_function(kind, kind.get_call_type(typing, signature.args, {}))
        operands = list(map(self._cast_var, (expression.lhs, expression.rhs), signature.args))
        result = _OPERATORS[key](self.builder, operands)
        return self.context.cast(self.builder, result, signature.return_type, result_type)

    def _call(self, compiled: Any, values: list[Any]) -> Any:
        """Call a compiled routine, and return its result. Routines raise nothing, so its status is not tested."""
        b, context, signature = self.builder, self.context, compiled.signature
        context.add_linking_libs([compiled.library])
        function = context.declare_function(b.module, compiled.fndesc)
        result, no_exception = (
            cgutils.alloca_once(b, function.args[0].type.pointee),
            function.args[1].type(None),
        )
        b.call(
            function, [result, no_exception, *context.get_arg_packer(signature.args).as_arguments(b, values)]
        )
        return context.get_returned_value(b, signature.return_type, b.load(result))

    def lower_call(self, result_type: Any, expression: ir.Expr) -> Any:
        b, callee = self.builder, self.typeof(expression.func.name)
        function: Any = getattr(callee, "typing_key", None)
        kinds = [self.typeof(argument.name) for argument in expression.args]
        returned = self.fndesc.calltypes[expression].return_type
        if function is len and isinstance(kinds[0], types.Array):
            result = b.extract_value(
                self.loadvar(expression.args[0].name), [self._field(kinds[0], "shape"), 0]
            )
        elif isinstance(callee, types.NumberClass) and _is_integer(returned) and _is_integer(kinds[0]):
            result = self._cast_var(expression.args[0], returned)
        elif hasattr(function, "code_for"):  # a `Routine`
            compiled = function.code_for(kinds)
            result = self._call(compiled, list(map(self._cast_var, expression.args, compiled.signature.args)))
        elif function in _COMPARISONS and len(kinds) > 1 and all(map(_is_integer, [*kinds, returned])):
            compare = b.icmp_signed if returned.signed else b.icmp_unsigned
            result, *others = (self._cast_var(argument, returned) for argument in expression.args)
            for other in others:
                result = b.select(compare(_COMPARISONS[function], other, result), other, result)
        else:
            return super().lower_call(result_type, expression)
        return self.context.cast(b, result, returned, result_type)
