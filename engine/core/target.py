"""The processor that kernels are compiled for."""

import os
import platform
from functools import cache

import llvmlite.binding as llvm


@cache
def processor() -> tuple[str, str]:
    """The CPU's name and features. NUMBA_CPU_NAME and NUMBA_CPU_FEATURES override them, as in numba."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features)


def machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    relocation = "static" if platform.machine().lower() in ("x86_64", "amd64") else "default"  # as in numba's JIT
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)
