"""Compiles a kernel and all that it calls into one object file.

Numba lowers each kernel once; LLVM then optimises the whole unit once. Numba's usual route
optimises every callee again inside each of its callers.
"""

from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba.core import compiler, funcdesc, ir_utils, lowering, postproc, targetconfig
from numba.core.compiler_lock import global_compiler_lock
from numba.core.typed_passes import type_inference_stage

from .. import target
from ..language import Kernel
from .contexts import TargetContext, TypingContext
from .functions import Instance, instance
from .rewrite import Rewriter


class Lowering(lowering.Lower):
    def emit_environment_object(self) -> None:
        """Kernels hold no Python objects."""

    def debug_print(self, message: str) -> None:
        pass

    def incref(self, kind: Any, value: Any) -> None:
        pass

    def decref(self, kind: Any, value: Any) -> None:
        pass


class Collector:
    """Stands in for numba's code library, which would optimise and finalise each function alone."""

    def create_ir_module(self, name: str) -> Any:
        return contexts()[1].create_module(name)

    def add_ir_module(self, module: Any) -> None:
        self.module = module


@cache
def contexts() -> tuple[TypingContext, TargetContext]:
    typing_context = TypingContext()
    target_context = TargetContext(typing_context)
    target_context.refresh()
    return typing_context, target_context


@cache
def lower(kernel: Instance) -> tuple[bytes, list[Instance]]:
    """One kernel's LLVM bitcode, and the kernels that it calls."""
    typing_context, context = contexts()
    marks = vars(kernel.function)["kernel_marks"]
    function_ir = compiler.run_frontend(kernel.function)
    Rewriter(function_ir, fused="exact" not in marks).run()
    function_ir._definitions = ir_utils.build_definitions(function_ir.blocks)
    postproc.PostProcessor(function_ir).run()
    kinds, result, calls, _ = type_inference_stage(
        typing_context, context, function_ir, kernel.parameters, kernel.result
    )
    description = funcdesc.PythonFunctionDescriptor.from_specialized_function(
        function_ir,
        kinds,
        result,
        calls,
        mangler=lambda *_, **__: kernel.symbol,
        inline=False,
        noalias=False,
        abi_tags=(),
    )
    context.callees, library = set(), Collector()
    with context.push_code_library(library):
        Lowering(context, library, description, function_ir, metadata={}).lower()
    attributes = library.module.get_global(kernel.symbol).attributes
    for mark in marks & {"alwaysinline", "noinline"}:
        attributes.add(mark)
    module = llvm.parse_assembly(str(library.module))
    module.verify()
    return module.as_bitcode(), sorted(context.callees, key=lambda callee: callee.symbol)


def optimised_module(function: Kernel, name: str, machine: llvm.TargetMachine) -> llvm.ModuleRef:
    entry = instance(function)
    module = llvm.parse_assembly("")
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    needed = [entry]
    with global_compiler_lock, targetconfig.ConfigStack().enter(compiler.Flags()):
        for kernel in needed:  # grows as callees are found
            bitcode, callees = lower(kernel)
            needed += [callee for callee in callees if callee not in needed]
            part = llvm.parse_bitcode(bitcode)
            part.triple, part.data_layout = module.triple, module.data_layout
            module.link_in(part)
    for kernel in needed[1:]:
        module.get_function(kernel.symbol).linkage = "internal"
    module.get_function(entry.symbol).name = name
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.slp_vectorization = False  # the vectors are explicit
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    return module


def compile_unit(function: Kernel, name: str) -> bytes:
    """Object code that exports `function` under `name`."""
    machine = target.machine()
    return bytes(machine.emit_object(optimised_module(function, name, machine)))
