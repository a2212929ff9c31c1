"""What flows along a link, and the conversions between socket types."""

from math import trunc
from typing import Any, NamedTuple

import bpy

from ....engine.core.lanes import Vec3
from ....engine.core.maths import FLOAT_MAX
from ....engine.shading.effects import emission
from ....engine.shading.graph import Output, Value, apply, fit, type_of
from ....engine.shading.operations import conversions
from .working_space import working_space

NUMBERS = {"VALUE", "INT", "BOOLEAN"}
TRIPLES = {"RGBA", "VECTOR"}
IS_INLINED = bpy.app.version >= (5, 0)  # Blender then flattens trees for Cycles, by slightly different rules


class Signal(NamedTuple):
    value: Any  # a graph's value or shader; or a menu's choice, a bundle's items, a closure
    kind: str  # the socket's type
    linked: bool = True  # False for a value typed into a socket, however many groups it has come through


def finite(number: float) -> float:
    return min(max(float(number), -FLOAT_MAX), FLOAT_MAX) if number == number else 0.0


def constant(value: Any, kind: str) -> Any:
    if kind in NUMBERS:
        return finite(value)
    return tuple(map(finite, (*value[:], 0.0)[:3])) if kind in TRIPLES else value


def own_signal(socket: Any) -> Signal:
    """The value typed into a socket."""
    value = getattr(socket, "default_value", None)
    return Signal(None if value is None else constant(value, socket.type), socket.type, False)


def to_number(value: Value, kind: str) -> Value:
    if type_of(value) is float:
        return value
    weights = working_space().luminance if kind == "RGBA" else conversions.AVERAGE
    if isinstance(value, tuple):
        return finite(sum(part * weight for part, weight in zip(value, weights, strict=True)))
    return apply(conversions.weigh, value, weights)


def convert(signal: Signal, kind: str) -> Signal | None:
    """None where no conversion exists, so that the link counts for nothing."""
    value = signal.value
    if signal.kind not in NUMBERS and signal.kind not in TRIPLES:
        return signal if signal.kind == kind else None
    if kind == "SHADER":
        value = emission(fit("a colour", Vec3, value))
    elif kind in TRIPLES:
        value = fit("a vector", Vec3, value)
    elif kind in NUMBERS:
        value = to_number(value, signal.kind)
        if kind == "INT" and signal.kind not in ("INT", "BOOLEAN"):
            value = float(trunc(value)) if isinstance(value, float) else apply(conversions.whole, value)
        elif kind == "BOOLEAN" and signal.kind != kind:
            value = float(value > 0) if isinstance(value, float) else apply(conversions.is_positive, value)
    else:
        return None
    return Signal(value, kind, signal.linked)


def carry(signal: Signal, kind: str) -> Signal | None:
    """Through a socket that only passes it on. Blender 5 leaves a computed value as it is until a node uses it."""
    if IS_INLINED and isinstance(signal.value, Output) and (kind in NUMBERS or kind in TRIPLES):
        return signal
    return convert(signal, kind)
