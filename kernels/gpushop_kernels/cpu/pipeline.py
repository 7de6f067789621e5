"""Numba's compiler, set up to take little time over kernels and the routines that they call."""

import copy
import gc
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import compiler, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate
from numba.core.untyped_passes import IRProcessing
from numba.extending import lower_builtin

from ..shared.portable import PORTABLE
from .libraries import KernelLibrary, RoutineLibrary
from .simd import Vector

# Passes for what kernels never have: closures, array expressions and references to count. The last would end the life
# of each variable by an instruction of its own.
_NEEDLESS = "inline_closure_likes", "nopython_rewrites", "annotate_types", "ir_legalization"


@register_pass(mutates_CFG=False, analysis_only=False)
class _PortableAsRoutines(FunctionPass):
    _name = "portable_as_routines"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                name = assignment.value
                if isinstance(name, ir.Global) and callable(name.value) and name.value in PORTABLE:
                    name.value = _as_routine(name.value)
        return True


@cache
def _typing_context() -> Any:
    """Numba's own, but it remembers each call. Otherwise every sum and index tries some dozen signatures again."""
    context = copy.copy(cpu_target.typing_context)
    resolve, known = context.resolve_function_type, {}

    def resolve_once(function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or not all(isinstance(argument, types.Type) for argument in arguments):
            return resolve(function, arguments, keywords)
        key = function, *arguments
        if key not in known:
            known[key] = resolve(function, arguments, keywords)
        return known[key]

    context.resolve_function_type = resolve_once
    return context


class Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = (RoutineLibrary if state.flags.no_compile else KernelLibrary)(state)
        state.library.enable_object_caching()
        state.typingctx = _typing_context()
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        passes.passes = [each for each in passes.passes if each[0].name() not in _NEEDLESS]
        passes.add_pass_after(_PortableAsRoutines, IRProcessing)
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        """Without collecting garbage: it makes very many objects, and few of them are that before it ends."""
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


def _holds_vector(kind: Any) -> bool:
    return any(map(_holds_vector, kind)) if isinstance(kind, types.BaseTuple) else isinstance(kind, Vector)


class Routine:
    """A function for compiled code to call, with all its arguments and by position.

    It is compiled once for their types, and not again for each constant among them.
    """

    def __init__(self, function: Callable[..., Any], is_inline: bool) -> None:
        self.function, self.is_inline = function, is_inline
        self._compiled: dict[tuple, Any] = {}

        def signature_for(_: Any, arguments: tuple, keywords: dict) -> Any:
            return None if keywords else self.compiled(tuple(map(types.unliteral, arguments))).signature

        template = type(function.__name__, (AbstractTemplate,), {"key": self, "generic": signature_for})
        self._numba_type_ = types.Function(template)
        lower_builtin(self, types.VarArg(types.Any))(self._emit_call)

    def compiled(self, arguments: tuple) -> Any:
        if arguments not in self._compiled:
            flags = compiler.Flags()
            flags.nrt, flags.error_model, flags.enable_ssa = False, "numpy", True
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            # A caller and a callee may split a vector differently, and would then look for it in different registers.
            flags.forceinline = self.is_inline or any(map(_holds_vector, arguments))
            contexts = cpu_target.typing_context, cpu_target.target_context
            self._compiled[arguments] = compiler.compile_extra(
                *contexts, self.function, arguments, None, flags, {}, pipeline_class=Pipeline
            )
        return self._compiled[arguments]

    def _emit_call(self, context: Any, builder: Any, signature: Any, values: Any) -> Any:
        compiled = self.compiled(signature.args)
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, signature, values)


@cache
def _as_routine(function: Callable[..., Any]) -> Routine:
    return Routine(function, is_inline=True)
