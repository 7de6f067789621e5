"""What LLVM does with the code of kernels and routines.

Left to itself, Numba optimises every function with all that it calls, and makes machine code for it. A routine four
calls deep goes through that five times. Here a routine is only tidied, and the rest is done once for each kernel.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core import codegen, config

from ..shared.portable import ROUTINES, Inlining
from .simd import WIDE_LANES

# LLVM's time grows faster than a function's length. A routine of so many instructions, as Numba emits them, does
# enough work to hide the cost of its call.
LARGE_ROUTINE = 3000


def _limit_width(function: Any, is_wide: bool) -> None:
    """Have LLVM split vectors to the width that the processor prefers, except in code for wide lanes.

    It would use 512 bits wherever they exist, and even a few such instructions slow a Xeon down by a fifth.
    A function loses the limit if it inlines code that Numba compiled by itself, such as that of `in`.
    """
    attribute = f'"min-legal-vector-width"="{512 if is_wide else 0}"'
    set.add(function.attributes, attribute)  # its own `add` knows none with a value


def _keep_loops_rolled(function: Any) -> None:
    """Unless their count is a constant. Most are short, and unrolling them costs both when compiled and when run."""
    module, places = function.module, {block: place for place, block in enumerate(function.blocks)}
    hint = module.add_metadata(["llvm.loop.unroll.runtime.disable"])
    for block, place in places.items():
        targets = [operand for operand in block.terminator.operands if isinstance(operand, ir.Block)]
        if any(places[target] <= place for target in targets):
            loop = ir.MDValue(module, [], name=str(len(module.metadata)))
            loop.operands = loop, hint  # a loop's hints start with themselves
            block.terminator.set_metadata("llvm.loop", loop)


class KernelLibrary(codegen.JITCodeLibrary):
    def __init__(self, state: Any) -> None:
        super().__init__(state.targetctx.codegen(), state.func_id.func_qualname)
        self._state = state
        self.inlined_size = 0  # in instructions: what a call of it adds to the caller

    def add_ir_module(self, module: Any) -> None:
        is_wide = any(getattr(kind, "lanes", 0) == WIDE_LANES for kind in self._state.typemap.values())
        for function in module.functions:
            if not function.is_declaration:
                _limit_width(function, is_wide)
                _keep_loops_rolled(function)
        super().add_ir_module(module)

    def add_linking_library(self, library: Any) -> None:
        """Also add all that a routine calls in turn, since nothing is linked into a routine's own library."""
        self.inlined_size += getattr(library, "inlined_size", 0)
        called = library._linking_libraries if isinstance(library, RoutineLibrary) else []  # noqa: SLF001
        for each in library, *called:
            if each not in self._linking_libraries:
                super().add_linking_library(each)

    def _pass_builder(self) -> Any:
        options = binding.create_pipeline_tuning_options(int(config.OPT))
        options.loop_vectorization, options.loop_interleaving, options.slp_vectorization = True, False, False
        return binding.create_pass_builder(self._codegen._tm, options)  # noqa: SLF001 (its only way to the target)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self._codegen.target_data)
        passes, builder = binding.create_new_function_pass_manager(), self._pass_builder()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        for function in module.functions:
            if not function.is_declaration:
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        builder = self._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)


class RoutineLibrary(KernelLibrary):
    """The code of one routine alone. It is only ever linked into a kernel's library."""

    def add_ir_module(self, module: Any) -> None:
        (function,) = (each for each in module.functions if not each.is_declaration)
        self.inlined_size += sum(len(block.instructions) for block in function.blocks)
        if ROUTINES[self._state.func_id.func] is Inlining.UNLESS_LARGE and self.inlined_size > LARGE_ROUTINE:
            function.attributes.discard("alwaysinline")
        if "alwaysinline" not in function.attributes:
            self.inlined_size = 0
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._finalized = True
