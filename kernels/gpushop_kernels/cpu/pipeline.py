"""Numba's compiler, set up to take little time over kernels and the routines that they call.

This file, `lowering.py` and `libraries.py` build on Numba's private parts. `jit.py` uses them for known versions only.
"""

import copy
import gc
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from numba import types
from numba.core import compiler, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.registry import cpu_target
from numba.core.ssa import reconstruct_ssa
from numba.core.typed_passes import NativeLowering, PreLowerStripPhis
from numba.core.typing.templates import AbstractTemplate
from numba.core.untyped_passes import IRProcessing, ReconstructSSA

from ..shared.portable import ROUTINES, Inlining
from .libraries import KernelLibrary, RoutineLibrary
from .lowering import Lowering
from .simd import Vector

# Numba's passes for what kernels never have: `with`, closures, literal arguments, inlining by Numba itself, array
# expressions and references to count. The last would end the life of each variable by an instruction of its own.
_NEEDLESS = {
    *("with_lifting", "inline_closure_likes", "make_function_op_code_to_jit_function"),
    *("find_literally", "literal_unroll", "LiteralPropagation", "inline_inlinables", "inline_overloads"),
    *("nopython_rewrites", "annotate_types", "ir_legalization"),
}


@register_pass(mutates_CFG=False, analysis_only=False)
class _CallRoutines(FunctionPass):
    """Puts a `Routine` in the place of each function that the code calls, so that this pipeline compiles it too."""

    _name = "call_routines"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                name = assignment.value
                if isinstance(name, ir.Global) and callable(name.value) and name.value in ROUTINES:
                    name.value = _routine_of(name.value)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _QuickLowering(NativeLowering):
    _name = "quick_lowering"
    lowering_class = Lowering


@register_pass(mutates_CFG=False, analysis_only=False)
class _QuickSSA(ReconstructSSA):
    """Numba's pass, without working out afterwards where each variable lives. No later pass of ours asks."""

    _name = "quick_ssa"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = reconstruct_ssa(state.func_ir)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)  # noqa: SLF001
        return True


@register_pass(mutates_CFG=False, analysis_only=False)
class _QuickStripPhis(PreLowerStripPhis):
    """Numba's pass, without working out afterwards where each variable lives."""

    _name = "quick_strip_phis"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = self._strip_phi_nodes(state.func_ir)
        return True


_REPLACEMENTS = {
    IRProcessing: _CallRoutines,  # the rewrites that follow it do its work again
    ReconstructSSA: _QuickSSA,
    PreLowerStripPhis: _QuickStripPhis,
    NativeLowering: _QuickLowering,
}


def _are_integers(arguments: tuple) -> bool:
    """Whether these are several integers, of types that one integer type can hold."""
    return len(arguments) > 1 and all(
        isinstance(each, types.Integer) and each != types.uint64 for each in arguments
    )


def _is_operation_on_numbers(function: Any, arguments: tuple) -> bool:
    """Whether this is arithmetic or the indexing of an array, whose result has one type for all constants."""
    is_operator = getattr(getattr(function, "typing_key", function), "__module__", None) == "_operator"
    return is_operator and isinstance(arguments[0], types.Array | types.Integer)


@cache
def _typing_context() -> Any:
    """Numba's own, but it remembers each call. Otherwise every sum and index tries some dozen signatures again."""
    context = copy.copy(cpu_target.typing_context)
    resolve, resolve_store, known = context.resolve_function_type, cache(context.resolve_setitem), {}

    def resolve_once(function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or not all(isinstance(argument, types.Type) for argument in arguments):
            return resolve(function, arguments, keywords)
        if getattr(function, "typing_key", None) in (min, max) and _are_integers(arguments):
            return context.unify_types(*map(types.unliteral, arguments))(*arguments)  # Numba would compile it
        if _is_operation_on_numbers(function, arguments):
            arguments = tuple(map(types.unliteral, arguments))
        key = function, *arguments
        if key not in known:
            known[key] = resolve(function, arguments, keywords)
        return known[key]

    context.resolve_function_type = resolve_once
    context.resolve_setitem = lambda *arguments: resolve_store(*map(types.unliteral, arguments))
    return context


def _age_all_objects() -> None:
    """Move all objects to the collector's oldest generation, or its next look at the young ones would take long."""
    if not gc.get_freeze_count():  # objects that the user's program has frozen must stay so
        gc.freeze()
        gc.unfreeze()


class Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = (RoutineLibrary if state.flags.no_compile else KernelLibrary)(state)
        state.library.enable_object_caching()
        state.typingctx = _typing_context()
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        passes.passes = [
            (_REPLACEMENTS.get(each, each), description)
            for each, description in passes.passes
            if each.name() not in _NEEDLESS
        ]
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        """Compile without collecting garbage: it makes very many objects, and nearly all live until it ends."""
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                _age_all_objects()
                gc.enable()


def _holds_vector(kind: Any) -> bool:
    return any(map(_holds_vector, kind)) if isinstance(kind, types.BaseTuple) else isinstance(kind, Vector)


@cache
def _compiled(function: Callable[..., Any], arguments: tuple) -> Any:
    """A routine's code for arguments of these types."""
    if hasattr(function, "dispatch"):  # it is made by `by_tables`
        return _compiled(function.dispatch(arguments[0].instance_class), arguments)
    flags = compiler.Flags()
    flags.nrt, flags.error_model, flags.enable_ssa = False, "numpy", True
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    # A caller and a callee may split a vector differently, and would then look for it in different registers.
    flags.forceinline = ROUTINES[function] is not Inlining.AS_LLVM_SEES_FIT or any(
        map(_holds_vector, arguments)
    )
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(*contexts, function, arguments, None, flags, {}, pipeline_class=Pipeline)


class Routine:
    """A function for compiled code to call, with all its arguments and by position.

    It is compiled once for their types, and not again for each constant among them.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        def signature_for(_: Any, arguments: tuple, keywords: dict) -> Any:
            return None if keywords else self.code_for(arguments).signature

        template = type(function.__name__, (AbstractTemplate,), {"key": self, "generic": signature_for})
        self._function, self._numba_type_ = function, types.Function(template)

    def code_for(self, arguments: Iterable[Any]) -> Any:
        return _compiled(self._function, tuple(map(types.unliteral, arguments)))


_routine_of = cache(Routine)
