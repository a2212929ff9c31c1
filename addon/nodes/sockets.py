"""The input sockets that a model's node has."""

from dataclasses import dataclass
from typing import Any

from ...engine.core.lanes import Color
from ...engine.shading.model import LARGEST, Model, Parameter


@dataclass(frozen=True)
class Socket:
    field: str  # the parameter's name, or "base", "normal" or "tangent"
    label: str
    kind: str  # what follows "NodeSocket" in its type's name
    tooltip: str
    default: Any = None  # None for one that only takes a link
    slider: tuple[float, float] = (-LARGEST, LARGEST)
    subtype: str = "NONE"


BASE = Socket("base", "Base", "Shader", "The shader that lies below")
NORMAL = Socket("normal", "Normal", "Vector", "The shading normal")
TANGENT = Socket("tangent", "Tangent", "Vector", "The X direction on the surface; by default that of increasing U")


def as_socket_value(kind: str, value: Any) -> Any:
    if kind == "Float":
        return float(value)
    triple = tuple(value) if hasattr(value, "__len__") else (value,) * 3
    return (*triple[:3], 1.0) if kind == "Color" else triple


def _socket(name: str, hint: Any, parameter: Parameter) -> Socket:
    subtype = "NONE"
    if hint is float:
        kind = "Float"
        subtype = parameter.subtype or ("FACTOR" if (parameter.low, parameter.high) == (0, 1) else "NONE")
    else:
        is_color = parameter.subtype != "VECTOR" if hint is Color else parameter.subtype == "COLOR"
        kind = "Color" if is_color else "Vector"
    slider = parameter.slider or (max(parameter.low, -LARGEST), min(parameter.high, LARGEST))
    default = as_socket_value(kind, parameter.default)
    return Socket(name, parameter.label, kind, parameter.tooltip, default, slider, subtype)


def sockets_of(model: Model) -> tuple[Socket, ...]:
    declared = [_socket(name, model.type_of(name), item) for name, item in model.shown.items() if model.is_socket(name)]
    return (*[BASE] * bool(model.to_viewer), *declared, *[NORMAL] * bool(model.lobes), *[TANGENT] * model.anisotropic)
