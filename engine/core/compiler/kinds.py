"""The numba types of the kernel language."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.core import errors, types, typing
from numba.core.typeconv import Conversion
from numba.extending import models, register_model

from ..lanes import Lanes
from ..language import Struct
from ..layout import Storage

FLOAT, DOUBLE, INT, BOOL = types.float32, types.float64, types.int64, types.boolean
I1, I8, I32, I64 = map(ir.IntType, (1, 8, 32, 64))
POINTER = I8.as_pointer()

# Emits the instructions of one call, given the target context, the builder and the arguments' values.
Emit = Callable[..., Any]
# Given the arguments' types: the result's type, the types to convert the arguments to, and the emitter.
Resolved = tuple[Any, Sequence[Any], Emit]
Resolve = Callable[..., Resolved | None]


class LaneType(types.Type):
    def __init__(self, lanes: type[Lanes]) -> None:
        self.lanes, self.is_float = lanes, lanes.element == "f4"
        self.scalar = FLOAT if self.is_float else INT
        self.llvm = ir.VectorType(ir.FloatType() if self.is_float else I32, lanes.width)
        super().__init__(lanes.__name__)


class MaskType(types.Type):
    def __init__(self, width: int, used: int) -> None:
        self.used, self.llvm = used, ir.VectorType(I1, width)
        super().__init__(f"Mask{used}")


class AddressType(types.Type):
    llvm = POINTER

    def __init__(self, name: str, target: Any) -> None:
        self.target = target
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.target


class PointerType(AddressType):
    def __init__(self, item: Storage) -> None:
        super().__init__(f"Ptr[{getattr(item.of, '__name__', item.of)}]", item)


class StructType(AddressType):
    def __init__(self, struct: type[Struct]) -> None:
        super().__init__(struct.__name__, struct)

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, StructType) and issubclass(self.target, other.target) else None


class Call(typing.Signature):
    """A signature that carries its own implementation."""

    __slots__ = ("emit",)
    emit: Emit


class CallableType(types.Callable):
    """Something that kernels can call. Subclasses say how in `resolve`."""

    def resolve(self, *arguments: Any) -> Resolved | None:
        raise NotImplementedError

    def python_signature(self) -> inspect.Signature | None:
        return None

    def get_call_type(self, context: Any, arguments: Sequence[Any], keywords: dict[str, Any]) -> Call | None:
        python = self.python_signature()
        if python:
            try:
                bound = python.bind(*arguments, **keywords)
            except TypeError as error:
                raise errors.TypingError(f"{self.name}: {error}") from None
            given = bound.arguments
            arguments = [
                given.get(name) or context.resolve_value_type(p.default) for name, p in python.parameters.items()
            ]
        elif keywords:
            raise errors.TypingError(f"{self.name} takes no keyword arguments")
        resolved = self.resolve(*arguments)
        if not resolved or len(resolved[1]) != len(arguments) or not all(map(converts, arguments, resolved[1])):
            raise errors.TypingError(f"{self.name} does not take ({', '.join(map(str, arguments))})")
        # A receiver makes numba pass the called value itself as a first argument.
        call = Call(resolved[0], tuple(resolved[1]), self if isinstance(self, FunctionType) else None, python)
        call.emit = resolved[2]
        return call

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [], True

    def get_impl_key(self, signature: Any) -> Any:
        return self


class FunctionType(AddressType, CallableType):
    """The address of a separately compiled kernel."""

    def __init__(self, signature: tuple[Storage, ...]) -> None:
        super().__init__("function address", signature)

    def resolve(self, *arguments: Any) -> Resolved:
        *parameters, result = map(value_type, self.target)

        def emit(context: Any, builder: Any, function: Any, *values: Any) -> Any:
            prototype = context.call_conv.get_function_type(result, parameters)
            return builder.call(builder.bitcast(function, prototype.as_pointer()), values)

        return result, parameters, emit


class Primitive(CallableType):
    llvm = POINTER

    def __init__(self, name: str, resolver: Resolve, *details: Any) -> None:
        self.resolver, self.details = resolver, details
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.resolver, self.details

    def resolve(self, *arguments: Any) -> Resolved | None:
        return self.resolver(*self.details, *arguments)


class Annotation(Primitive):
    """A type used as a value, as in `local(Ray)`, or called, as in `Vec3(0.0)`."""


class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.llvm)


for _type in (LaneType, MaskType, PointerType, StructType, FunctionType, Primitive, Annotation):
    register_model(_type)(_Model)


def value_type(item: Storage) -> Any:
    """The type of what a kernel gets when it reads `item`."""
    match item.kind:
        case "void":
            return types.none
        case "scalar":
            return {"f4": FLOAT, "f8": DOUBLE, "?": BOOL}.get(item.of, INT)
        case "lanes" | "packed" | "bytes":
            return LaneType(item.of)
        case "struct" | "reference":
            return StructType(item.of)
        case "pointer" | "array":
            return PointerType(item.of)
        case "tuple":
            return types.BaseTuple.from_types([*map(value_type, item.of)])
    return FunctionType(item.of)


NUMBERS = (BOOL, INT, FLOAT, DOUBLE)


def plain(numba_type: Any) -> Any:
    numba_type = types.unliteral(numba_type)
    return INT if isinstance(numba_type, types.Integer) else numba_type


def common(*given: Any) -> Any:
    """The type in which values of the given types are combined, or None."""
    kinds = {*map(plain, given)}
    others = kinds.difference(NUMBERS)
    if not others:
        return max(kinds, key=NUMBERS.index)
    return others.pop() if len(others) == 1 else None


def converts(source: Any, target: Any) -> bool:
    """Whether an argument is converted without being asked: never from float to int, nor between lane types."""
    if source == target or plain(source) == target:
        return True
    source = plain(source)
    if source in NUMBERS and target in NUMBERS:
        return NUMBERS.index(source) <= NUMBERS.index(target) or target == FLOAT
    if isinstance(source, types.BaseTuple) and isinstance(target, types.BaseTuple):
        return len(source) == len(target) and all(map(converts, source, target))
    return isinstance(source, StructType) and source.can_convert_to(None, target) is not None
