"""Numba's typing and target contexts, cut down to the kernel language: no arrays, exceptions or runtime."""

import builtins
import importlib
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, cpu, types, typing
from numba.core.typing import templates

from ..lanes import Lanes
from ..language import is_kernel
from ..layout import Storage, storage
from . import pointers, vectors, vocabulary
from .functions import kernel_type
from .kinds import (
    FLOAT,
    INT,
    NUMBERS,
    POINTER,
    Annotation,
    Call,
    CallableType,
    LaneType,
    PointerType,
    StructType,
    common,
    plain,
)


class TypingContext(typing.BaseContext):
    def _load_builtins(self) -> None:
        importlib.import_module("numba.core.typing.builtins")  # range and iteration
        self.install_registry(templates.builtin_registry)

    def resolve_value_type(self, value: Any) -> Any:
        if isinstance(value, CallableType):
            return value
        if isinstance(value, float):
            return FLOAT
        if isinstance(value, int) and not isinstance(value, bool):
            return INT
        if is_kernel(value):
            return kernel_type(value)
        is_builtin = any(value is builtin for builtin in (builtins.min, builtins.max, builtins.abs))
        if is_builtin or (callable(value) and hasattr(value, "primitive")):
            return vocabulary.named(value.__name__)
        if isinstance(value, Lanes):
            return LaneType(type(value))
        if isinstance(value, np.ndarray):  # a constant table, seen as a pointer to its first number
            return PointerType(Storage("scalar", value.dtype.str[1:]))
        if isinstance(value, tuple):
            return types.BaseTuple.from_types([*map(self.resolve_value_type, value)])
        try:
            if value is not None:
                return Annotation(getattr(value, "__name__", "type"), vectors.construct, storage(value))
        except TypeError:
            pass
        return (
            types.Dummy("namespace")
            if isinstance(value, type) and value is not range
            else super().resolve_value_type(value)
        )

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if isinstance(function, CallableType):
            return function.get_call_type(self, arguments, keywords)
        return super().resolve_function_type(function, arguments, keywords)

    def unify_pairs(self, first: Any, second: Any) -> Any:
        if first != second and plain(first) in NUMBERS and plain(second) in NUMBERS:
            return common(first, second)
        return super().unify_pairs(first, second)


class CallingConvention:
    """Plain functions: values in, one value out. Numba's own passes a status and an exception slot too."""

    def __init__(self, context: "TargetContext") -> None:
        self.context = context

    def get_function_type(self, result: Any, parameters: Any) -> Any:
        returned = ir.VoidType() if result == types.none else self.context.get_value_type(result)
        return ir.FunctionType(returned, [*map(self.context.get_value_type, parameters)])

    def decorate_function(self, function: Any, *_: Any, **__: Any) -> Any:
        function.attributes.add("nounwind")
        if function.return_value.type == ir.IntType(1):
            function.return_value.add_attribute("zeroext")
        return function

    def init_call_helper(self, builder: Any) -> None:
        return None

    def decode_arguments(self, builder: Any, parameters: Any, function: Any) -> Any:
        return function.args

    def get_arguments(self, function: Any) -> Any:
        return function.args

    def return_value(self, builder: Any, value: Any) -> None:
        if builder.function.return_value.type == ir.VoidType():
            builder.ret_void()
        else:
            builder.ret(value)

    def return_user_exc(self, builder: Any, *_: Any, **__: Any) -> None:
        builder.unreachable()


class TargetContext(cpu.CPUContext):
    callees: set[Any]  # the kernels that the function being lowered calls

    def load_additional_registries(self) -> None:
        for name in ("builtins", "iterators", "numbers", "rangeobj", "tupleobj"):
            importlib.import_module(f"numba.cpython.{name}")

    @property
    def call_conv(self) -> CallingConvention:
        return CallingConvention(self)

    def get_return_value(self, builder: Any, kind: Any, value: Any) -> Any:
        return value

    def post_lowering(self, module: Any, library: Any) -> None:
        pass

    def get_function(self, function: Any, signature: Any, *rest: Any, **options: Any) -> Any:
        if not isinstance(signature, Call):
            return super().get_function(function, signature, *rest, **options)

        def implementation(builder: Any, values: Any, place: Any = None) -> Any:
            result = signature.emit(self, builder, *values)
            return None if signature.return_type == types.none else result

        return implementation

    def cast(self, builder: Any, value: Any, source: Any, target: Any) -> Any:
        if isinstance(source, StructType) and isinstance(target, StructType):
            return value
        return super().cast(builder, value, source, target)

    def get_constant_generic(self, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, CallableType):
            return POINTER(None)
        if isinstance(kind, LaneType):
            return kind.llvm([(float if kind.is_float else int)(lane) for lane in value.values])
        if isinstance(kind, PointerType):
            table = cgutils.global_constant(
                builder, "table", cgutils.make_bytearray(value.tobytes()), linkage="private"
            )
            table.align, table.unnamed_addr = 32, True
            return pointers.counted(builder, builder.bitcast(table, POINTER), value.size)
        return super().get_constant_generic(builder, kind, int(value) if kind == INT else value)
