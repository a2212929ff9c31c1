"""Named values on shapes and instances, and the tangent that follows from them."""

import numpy as np

from ..core.frames import perpendiculars, transform_direction
from ..core.lanes import Float4, Vec3
from ..core.language import Ptr, cast, inlined, kernel, local, outlined
from ..core.maths import clamp, copysign, dot, lerp, normalize_or
from ..core.memory import Block
from .description import Attribute, Domain
from .records import NOTHING, Geometry, SurfacePoint, attribute_id
from .tables import (
    Layer,
    Placement,
    ShapeRecord,
    Tables,
    group_of,
    normal_to_world,
    placement_at,
    point_to_object,
    vertices_at,
)


def pack_layers(attributes: dict[str, Attribute], sizes: dict[Domain, int], problems: list[str]) -> Block | None:
    """`sizes` says how many values each domain needs. An attribute with too few is left out."""
    usable = []
    for name, given in attributes.items():
        values = np.ascontiguousarray(given.values, np.float32)
        values = values[:, None] if values.ndim == 1 else values
        if values.ndim == 2 and 1 <= values.shape[1] <= 4 and len(values) >= sizes.get(given.domain, np.inf):
            usable.append(
                {"values": values, "id": attribute_id(name), "domain": given.domain, "width": values.shape[1]}
            )
        else:
            problems.append(f"the attribute '{name}' does not fit its domain and is ignored")
    if not usable:
        return None
    layers = Block(Layer, len(usable))
    for index, fields in enumerate(usable):
        layers.set(index, **fields)
    return layers


@inlined
def _find(layers: Ptr[Layer], count: int, name: int) -> Layer:
    """Null if there is none."""
    for index in range(count):
        if layers[index].id == name:
            return layers[index]
    return cast(Layer, 0)


@inlined
def _read(layer: Layer, index: int) -> Float4:
    values = layer.values + index * layer.width
    if layer.width == 2:
        return Float4(values[0], values[1], 0, 1)
    if layer.width == 1:
        return Float4(values[0], values[0], values[0], 1)
    return Float4(values[0], values[1], values[2], values[3] if layer.width == 4 else 1.0)


@inlined
def _at_corners(shape: ShapeRecord, layer: Layer, triangle: int) -> tuple[Float4, Float4, Float4]:
    on_corners = layer.domain == Domain.CORNER
    indices = shape.corners + 3 * triangle if on_corners else cast(Ptr[int], shape.facets + triangle)
    return _read(layer, indices[0]), _read(layer, indices[1]), _read(layer, indices[2])


@inlined
def _varies(layer: Layer) -> bool:
    return layer.domain == Domain.POINT or layer.domain == Domain.CORNER


@inlined
def curve_segment(shape: ShapeRecord, curve: int, u: float) -> tuple[int, float]:
    """On a curve `u` counts segments from the root. Returns a segment's first point, and the way along it."""
    segment = clamp(int(u), 0, shape.offsets[curve + 1] - shape.offsets[curve] - 2)
    return shape.offsets[curve] + segment, u - segment


@outlined
def _interpolate(shape: ShapeRecord, layer: Layer, point: SurfacePoint) -> Float4:
    index = point.primitive
    if _varies(layer) and shape.facets:
        a, b, c = _at_corners(shape, layer, index)
        return a + (b - a) * point.u + (c - a) * point.v
    if _varies(layer) and shape.offsets:
        index, fraction = curve_segment(shape, index, point.u)
        return lerp(_read(layer, index), _read(layer, index + 1), fraction)
    if shape.faces:
        index = shape.faces[index]
    return _read(layer, 0 if layer.domain == Domain.CONSTANT else index)


@kernel
def attribute(geometry: Geometry, point: SurfacePoint, name: int) -> tuple[Float4, bool]:
    if point.instance != NOTHING:
        group = group_of(geometry, point.instance)
        layer = _find(group.shape.layers, group.shape.layer_count, name)
        if layer and point.primitive != NOTHING:
            return _interpolate(group.shape, layer, point), True
        if layer and layer.domain == Domain.CONSTANT:
            return _read(layer, 0), True
        layer = _find(group.layers, group.layer_count, name)
        if layer:
            return _read(layer, 0 if layer.domain == Domain.CONSTANT else point.instance - group.first), True
    return Float4(0, 0, 0, 1), False


@inlined
def _along_u(scene: Tables, shape: ShapeRecord, point: SurfacePoint) -> Vec3:
    """In object space; zero where the mesh has no UV map that says."""
    smooth, found = scene.attribute(scene, point, scene.tangent_id)
    if found:
        return Vec3(smooth)
    layer = _find(shape.layers, shape.layer_count, scene.uv_id)
    if not layer or not _varies(layer):
        return Vec3(0.0)
    a, b, c = vertices_at(shape, point.primitive, point.time)
    uv_a, uv_b, uv_c = _at_corners(shape, layer, point.primitive)
    first, second = uv_b - uv_a, uv_c - uv_a
    return ((b - a) * second.y - (c - a) * first.y) * copysign(1.0, first.x * second.y - first.y * second.x)


@kernel
def tangent(geometry: Geometry, point: SurfacePoint) -> Vec3:
    fallback = perpendiculars(point.normal)[0]
    if point.instance == NOTHING or point.primitive == NOTHING:
        return fallback
    scene, shape = cast(Tables, geometry), group_of(geometry, point.instance).shape
    placement = placement_at(geometry, point.instance, point.time, local(Placement))
    if shape.offsets:
        return normalize_or(transform_direction(placement.to_world, shape.tangent(shape, point)), fallback)
    along = transform_direction(placement.to_world, _along_u(scene, shape, point)) if shape.facets else Vec3(0.0)
    if not dot(along, along) > 0:
        generated, found = scene.attribute(scene, point, scene.generated_id)
        radial = Vec3(generated) - 0.5 if found else point_to_object(placement, point.position)
        along = normal_to_world(placement, Vec3(-radial.y, radial.x, 0))  # as a normal, as in Cycles
    return normalize_or(along - point.normal * dot(along, point.normal), fallback)
