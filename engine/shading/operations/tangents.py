"""Tangents, and the nodes that work in tangent space: Normal Map and the displacements."""

from enum import IntEnum

from ...core.frames import combine, perpendiculars, transform_direction
from ...core.lanes import Vec3
from ...core.language import inlined, local
from ...core.maths import cross, lerp, normalize_or, saturate
from ...geometry.records import NOTHING, InstanceInfo
from ..records import ShadingPoint
from .inputs import Owner, look_up, normal_to_object, normal_to_world, placement
from .vectors import unit


class MapSpace(IntEnum):
    TANGENT = 0
    OBJECT = 1
    WORLD = 2


@inlined
def _placed(point: ShadingPoint, room: InstanceInfo) -> InstanceInfo:
    return placement(point, Owner.MATERIAL, room)


@inlined
def lay_on_surface(point: ShadingPoint, tangent: Vec3, normal: Vec3) -> Vec3:
    """An object-space tangent in world space, at right angles to the normal."""
    return cross(normal, unit(cross(normal_to_world(_placed(point, local(InstanceInfo)), tangent), normal)))


@inlined
def radial_tangent(point: ShadingPoint, generated: Vec3, axis: Vec3, normal: Vec3) -> Vec3:
    return lay_on_surface(point, cross(axis, generated - 0.5), normal)


@inlined
def default_tangent(point: ShadingPoint, generated: Vec3, normal: Vec3) -> Vec3:
    if point.instance == NOTHING:
        return Vec3(0.0)
    if point.is_curve:
        return point.context.geometry.tangent(point.context.geometry, point)
    return radial_tangent(point, generated, Vec3(0, 0, 1), normal)


@inlined
def tangent_normal_map(point: ShadingPoint, tangents: int, color: Vec3, signs: Vec3, strength: float, n: Vec3) -> Vec3:
    tangent, exists = look_up(point, tangents)
    if not exists:
        return n
    info, side = _placed(point, local(InstanceInfo)), -1.0 if point.backfacing else 1.0
    v = (2 * color - 1) * signs
    v = Vec3(v.x * strength, v.y * strength, lerp(1.0, v.z, saturate(strength)))
    base = normal_to_object(info, point.normal) * side
    mapped = combine(v, Vec3(tangent), cross(base, Vec3(tangent)) * tangent.w, base)
    return normalize_or(normal_to_world(info, mapped) * side, n)


@inlined
def normal_map(point: ShadingPoint, space: MapSpace, color: Vec3, signs: Vec3, strength: float, n: Vec3) -> Vec3:
    v = (2 * color - 1) * signs
    v = normal_to_world(_placed(point, local(InstanceInfo)), v) if space == MapSpace.OBJECT else unit(v)
    return normalize_or(lerp(n, -v if point.backfacing else v, max(strength, 0.0)), n)


@inlined
def displacement(point: ShadingPoint, space: MapSpace, height: float, midlevel: float, scale: float, n: Vec3) -> Vec3:
    if space == MapSpace.OBJECT:
        info = _placed(point, local(InstanceInfo))
        n = transform_direction(info.to_world, normal_to_object(info, n))
    return n * ((height - midlevel) * scale)


@inlined
def vector_displacement(
    point: ShadingPoint, space: MapSpace, tangents: int, vector: Vec3, midlevel: float, scale: float, normal: Vec3
) -> Vec3:
    """In tangent space, Y is along the normal."""
    offset = (vector - midlevel) * scale
    if space == MapSpace.WORLD:
        return offset
    info = _placed(point, local(InstanceInfo))
    if space == MapSpace.TANGENT:
        n = normal_to_object(info, normal)
        found, exists = look_up(point, tangents)
        tangent = Vec3(found) if exists else perpendiculars(n)[0]
        offset = combine(offset, tangent, n, unit(cross(n, tangent)) * (found.w if exists else 1.0))
    return transform_direction(info.to_world, offset)
