"""Node graphs as immutable expressions: values that operations compute, and shaders that use them.

An operation is a kernel. Its parameters, by annotation:

- `point: ShadingPoint` and `surface: Surface`, which come first, are filled in when it runs.
- `float`, `Vec3` and `Color` take a constant or another operation's output; a number widens to a `Vec3`.
- `int` and `bool` take a constant; an `int` also takes an `AttributeName`.
- An `IntEnum` takes a constant, and the operation is compiled for that value alone.
- A pointer or a struct takes an array, a `Block`, or `Scratch` memory.

It returns a `float`, a `Vec3`, a `Color` or a tuple of them. An operation that does not read the
point and whose inputs are constant is computed once.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cache
from typing import Any, get_args, get_origin

from ..core.aliases import Triple
from ..core.lanes import Color, Vec3
from ..core.language import Kernel, Struct, inlined
from ..core.layout import hints
from .records import ShadingPoint, Surface

NO_DIRECTION = (0.0, 0.0, 0.0)  # as a normal or a tangent, it stands for the surface's own


@dataclass(frozen=True, eq=False)
class Call:
    operation: Kernel
    arguments: tuple[Any, ...]


@dataclass(frozen=True)
class Output:
    call: Call
    index: int


@dataclass(frozen=True, eq=False)
class Shifted:
    """A value as it is `width` pixels away along the footprint's first or second axis: for bump mapping."""

    value: "Value"
    axis: int
    width: float


@dataclass(frozen=True)
class AttributeName:
    """Stands for an attribute's id, and tells the exporter that the material needs it."""

    name: str


@dataclass(frozen=True, eq=False)
class Scratch:
    """Room for a struct in each thread's memory."""

    struct: type[Struct]


Value = float | Triple | Output | Shifted


class Role(Enum):
    """Which of a material's programs an effect belongs in, besides the whole surface's."""

    SCATTERING = 0
    EMISSION = 1
    TRANSPARENCY = 2


@dataclass(frozen=True, eq=False)
class Effect:
    """An operation `(point, surface, weight: Color, ...)` that adds something to the surface."""

    operation: Kernel
    arguments: tuple[Any, ...] = ()
    role: Role = Role.SCATTERING


@dataclass(frozen=True, eq=False)
class Layer:
    """A model over another shader, which gets the light that the model lets through."""

    top: Effect
    base: "Shader"
    filters_light: bool = False  # on the way in, as well as on the way out to the viewer


@dataclass(frozen=True, eq=False)
class Mix:
    factor: Value
    first: "Shader"
    second: "Shader"


@dataclass(frozen=True, eq=False)
class Add:
    first: "Shader"
    second: "Shader"


Shader = Effect | Layer | Mix | Add | None


@cache
def inputs(operation: Kernel) -> dict[str, Any]:
    """The parameters that a graph supplies."""
    return {name: hint for name, hint in hints(operation).items() if name != "return" and not is_implicit(name, hint)}


def is_implicit(name: str, hint: Any) -> bool:
    return (name, hint) in (("point", ShadingPoint), ("surface", Surface))


@cache
def outputs(operation: Kernel) -> tuple[Any, ...]:
    result = hints(operation)["return"]
    return get_args(result) if get_origin(result) is tuple else () if result is type(None) else (result,)


def type_of(value: Value) -> Any:
    while isinstance(value, Shifted):
        value = value.value
    if isinstance(value, Output):
        return outputs(value.call.operation)[value.index]
    return Vec3 if isinstance(value, tuple) else float


def is_constant(value: Value) -> bool:
    return not isinstance(value, Output | Shifted)


def varies(value: Value) -> bool:
    """Whether it depends on the point that is shaded."""
    waiting, seen = [value], set()
    while waiting:
        item = waiting.pop()
        if isinstance(item, Shifted):
            waiting.append(item.value)
        elif isinstance(item, Output) and item.call not in seen:
            if "point" in hints(item.call.operation):
                return True
            seen.add(item.call)
            waiting += item.call.arguments
    return False


@inlined
def widen(x: float) -> Vec3:
    return Vec3(x)


def fit(name: str, hint: Any, value: Any) -> Any:
    """`value` as an argument of the type `hint`."""
    if hint not in (float, Vec3, Color):
        return value
    if is_constant(value) and hint is not float:
        return tuple(map(float, value[:3])) if hasattr(value, "__len__") else (float(value),) * 3
    if type_of(value) is float and hint is Vec3:
        return apply(widen, value)
    if type_of(value) is not hint:
        raise TypeError(f"{name} takes a {hint.__name__}, not a {type_of(value).__name__}")
    return float(value) if is_constant(value) else value


def apply(operation: Kernel, *arguments: Any) -> Any:
    """An operation's `Output`, or a tuple of them if it returns a tuple."""
    fitted = [fit(name, hint, value) for (name, hint), value in zip(inputs(operation).items(), arguments, strict=True)]
    call = Call(operation, tuple(fitted))
    results = tuple(Output(call, index) for index in range(len(outputs(operation))))
    return results[0] if len(results) == 1 else results
