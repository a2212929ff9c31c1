"""Calls between kernels. A callee's signature comes from its annotations, so each is compiled by itself."""

import inspect
from collections.abc import Callable
from functools import cache
from itertools import count
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

from numba.core import cgutils, errors, types
from numba.extending import models, register_model

from ..lanes import FloatLanes, IntLanes, Lanes, Mask
from ..language import Kernel
from ..layout import hints, storage
from .kinds import BOOL, FLOAT, INT, CallableType, Resolved, common, plain, value_type

OPEN = (Mask, Lanes, FloatLanes, IntLanes)  # annotations that accept several types
_serial = count()


class Instance:
    """One kernel with one set of argument types."""

    def __init__(self, function: Kernel, parameters: tuple[Any, ...], result: Any) -> None:
        self.function, self.parameters, self.result = function, parameters, result
        self.symbol = f"{function.__name__}.{next(_serial)}"

    def emit_call(self, context: Any, builder: Any, *values: Any) -> Any:
        context.callees.add(self)
        prototype = context.call_conv.get_function_type(self.result, self.parameters)
        return builder.call(cgutils.get_or_insert_function(builder.module, prototype, self.symbol), values)


_instance = cache(Instance)


def _concrete(annotation: Any, variables: dict[Any, Any]) -> Any:
    if isinstance(annotation, TypeVar):
        return variables[annotation]
    if get_origin(annotation) is tuple:
        return types.BaseTuple.from_types([_concrete(part, variables) for part in get_args(annotation)])
    return value_type(storage(annotation))


@cache
def instance(function: Kernel, given: tuple[Any, ...] | None = None) -> Instance:
    annotations, names = hints(function), [*inspect.signature(function).parameters]
    if missing := [name for name in (*names, "return") if name not in annotations]:
        raise errors.TypingError(f"kernel {function.__name__} has no annotation for {missing[0]}")
    arguments = dict(zip(names, map(plain, given), strict=True)) if given else {}
    variables: dict[Any, Any] = {}
    for name, kind in arguments.items():
        if isinstance(variable := annotations[name], TypeVar):
            kind = FLOAT if float in variable.__constraints__ and kind in (INT, BOOL) else kind
            variables[variable] = common(kind, variables.get(variable, kind)) or kind

    def parameter(name: str) -> Any:
        annotation = annotations[name]
        is_open = annotation in OPEN or get_origin(annotation) in (Union, UnionType)
        is_known_function = get_origin(annotation) is Callable and isinstance(arguments.get(name), KernelType)
        return arguments[name] if is_open or is_known_function else _concrete(annotation, variables)

    return _instance(function, tuple(map(parameter, names)), _concrete(annotations["return"], variables))


class KernelType(CallableType):
    """A kernel named in the source. Passing one as an argument specialises the callee for it."""

    def __init__(self, function: Kernel) -> None:
        self.function, self.signature = function, inspect.signature(function)
        super().__init__(function.__name__)

    @property
    def key(self) -> Kernel:
        return self.function

    def python_signature(self) -> inspect.Signature:
        return self.signature

    def resolve(self, *arguments: Any) -> Resolved:
        callee = instance(self.function, arguments)
        return callee.result, callee.parameters, callee.emit_call


register_model(KernelType)(models.OpaqueModel)
kernel_type = cache(KernelType)
