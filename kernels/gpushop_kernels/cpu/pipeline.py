"""Numba's compiler, set up so that each piece of code is optimised once and only kernels become machine code.

Left to itself, Numba optimises every function with all that it calls, and makes machine code for it. A routine
four calls deep goes through that five times.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import codegen, compiler, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate
from numba.core.untyped_passes import IRProcessing
from numba.extending import lower_builtin

from ..shared.portable import PORTABLE
from .simd import WIDE_LANES, Vector

# Passes for what kernels never have: closures, array expressions and references to count. The last would end the life
# of each variable by an instruction of its own.
_NEEDLESS = "inline_closure_likes", "nopython_rewrites", "annotate_types", "ir_legalization"


class _KernelLibrary(codegen.JITCodeLibrary):
    def __init__(self, state: Any) -> None:
        super().__init__(state.targetctx.codegen(), state.func_id.func_qualname)
        self._state = state

    def add_ir_module(self, module: Any) -> None:
        """Have LLVM split vectors to the width that the processor prefers, except in code for wide lanes.

        It would use 512 bits wherever they exist, and even a few such instructions slow a Xeon down by a fifth.
        """
        is_wide = any(getattr(kind, "lanes", 0) == WIDE_LANES for kind in self._state.typemap.values())
        attribute = f'"min-legal-vector-width"="{512 if is_wide else 0}"'
        for function in module.functions:
            if not function.is_declaration:
                set.add(function.attributes, attribute)  # its own `add` knows none with a value
        super().add_ir_module(module)


class _RoutineLibrary(_KernelLibrary):
    """It is only ever linked into a kernel's."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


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


class Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        library = _RoutineLibrary if state.flags.no_compile else _KernelLibrary
        state.library = library(state)
        state.library.enable_object_caching()
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        passes.passes = [each for each in passes.passes if each[0].name() not in _NEEDLESS]
        passes.add_pass_after(_PortableAsRoutines, IRProcessing)
        passes.finalize()
        return [passes]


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
