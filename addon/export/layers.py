"""The named attributes of meshes, curves and point clouds."""

from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Attribute, Domain
from ...engine.geometry.welding import sums
from .arrays import read

MOST_SLOTS = 32767
DOMAINS = {
    "POINT": Domain.POINT,
    "CORNER": Domain.CORNER,
    "FACE": Domain.FACE,
    "CURVE": Domain.FACE,
    "EDGE": Domain.POINT,
}
# Each type's property, its width and how it is stored.
TYPES = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "INT8": ("value", 1, np.int8),
    "BOOLEAN": ("value", 1, np.bool_),
    "FLOAT2": ("vector", 2, np.float32),
    "INT32_2D": ("value", 2, np.int32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
    "QUATERNION": ("value", 4, np.float32),
    "FLOAT4": ("vector", 4, np.float32),
}


def values_of(data: Any, name: str) -> Array | None:
    """A layer as it is stored, one row an element."""
    layer = data.attributes.get(name)
    if layer is None or layer.data_type not in TYPES:
        return None
    return read(layer.data, *TYPES[layer.data_type])


def positions_of(data: Any) -> Array:
    positions = values_of(data, "position")
    return np.empty((0, 3), np.float32) if positions is None else positions


def edges_of(mesh: Any) -> Array:
    edges = values_of(mesh, ".edge_verts")
    return np.empty((0, 2), np.int32) if edges is None else edges


def slots_of(data: Any, count: int) -> Array | None:
    slots = values_of(data, "material_index")
    if slots is None or slots.shape != (count, 1) or not slots.any():
        return None
    return slots[:, 0].clip(0, MOST_SLOTS).astype(np.int32, copy=False)


def layer(data: Any, name: str) -> Attribute | None:
    values = values_of(data, name) if name else None
    if values is None or (domain := data.attributes[name].domain) not in DOMAINS:
        return None
    if domain == "EDGE":
        ends, count = edges_of(data).reshape(-1), len(data.vertices)
        values = sums(ends, values.repeat(2, 0), count) / np.bincount(ends, minlength=count).clip(1)[:, None]
    return Attribute(DOMAINS[domain], values.astype(np.float32, copy=False))


def named(data: Any, request: str, default_uv: str = "") -> Attribute | None:
    """Answers a request for `uv:NAME`, `color:NAME` or `geometry:NAME`."""
    kind, _, name = request.partition(":")
    if kind == "uv":
        return layer(data, name or default_uv)
    if kind == "color":
        return layer(data, name or getattr(data.color_attributes, "default_color_name", ""))
    return layer(data, name) if kind == "geometry" else None


def scalars(domain: Domain, values: Array) -> Attribute:
    return Attribute(domain, values.astype(np.float32, copy=False).reshape(-1, 1))
