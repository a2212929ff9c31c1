"""The values that many nodes start from: position, normal, default coordinates and attributes."""

from enum import IntEnum

from ...core.frames import transform_point, transform_transposed
from ...core.lanes import Float4, Vec3
from ...core.language import inlined, local
from ...core.maths import normalize_or
from ...geometry.records import NOTHING, InstanceInfo
from ..graph import AttributeName, Value, apply
from ..records import ShadingPoint
from .conversions import split


class Owner(IntEnum):
    """What a node tree belongs to."""

    MATERIAL = 0
    WORLD = 1
    LIGHT = 2


@inlined
def placement(point: ShadingPoint, owner: Owner, room: InstanceInfo) -> InstanceInfo:
    """The object or lamp that the point lies on; for the sky, the identity."""
    if owner == Owner.LIGHT and point.lamp:
        return point.lamp
    point.context.geometry.describe(point.context.geometry, point.instance, point.time, room)
    return room


@inlined
def look_up(point: ShadingPoint, attribute: int) -> tuple[Float4, bool]:
    if point.instance == NOTHING:
        return Float4(0, 0, 0, 1), False
    return point.context.geometry.attribute(point.context.geometry, point, attribute)


@inlined
def read_attribute(point: ShadingPoint, attribute: int, missing_alpha: float) -> tuple[Vec3, float]:
    value, exists = look_up(point, attribute)
    return (Vec3(value), value.w) if exists else (Vec3(0.0), missing_alpha)


@inlined
def read_position(point: ShadingPoint) -> Vec3:
    return point.position


@inlined
def read_normal(point: ShadingPoint) -> Vec3:
    return point.normal


@inlined
def object_position(point: ShadingPoint, owner: Owner, position: Vec3) -> Vec3:
    return transform_point(placement(point, owner, local(InstanceInfo)).to_object, position)


@inlined
def normal_to_world(info: InstanceInfo, normal: Vec3) -> Vec3:
    return normalize_or(transform_transposed(info.to_object, normal), Vec3(0.0))


@inlined
def normal_to_object(info: InstanceInfo, normal: Vec3) -> Vec3:
    return normalize_or(transform_transposed(info.to_world, normal), Vec3(0.0))


@inlined
def generated_position(point: ShadingPoint, attribute: int) -> Vec3:
    value, exists = look_up(point, attribute)
    return Vec3(value) if exists else object_position(point, Owner.MATERIAL, point.position)


@inlined
def parametric(point: ShadingPoint) -> Vec3:
    return Vec3(1 - point.u - point.v, point.u, 0)


@inlined
def position_before(point: ShadingPoint, attribute: int) -> Vec3:
    value, exists = look_up(point, attribute)
    if not exists:
        return point.position
    return transform_point(placement(point, Owner.MATERIAL, local(InstanceInfo)).to_world, Vec3(value))


@inlined
def normal_before(point: ShadingPoint, attribute: int) -> Vec3:
    value, exists = look_up(point, attribute)
    if not exists:
        return point.normal
    normal = normal_to_world(placement(point, Owner.MATERIAL, local(InstanceInfo)), Vec3(value))
    return -normal if point.backfacing else normal


def attribute(name: str) -> Value:
    return apply(read_attribute, AttributeName(name), 1.0)[0]


def position() -> Value:
    return apply(read_position)


def shading_normal() -> Value:
    return apply(read_normal)


def undisplaced_position() -> Value:
    return apply(position_before, AttributeName("undisplaced_position"))


def undisplaced_normal() -> Value:
    return apply(normal_before, AttributeName("undisplaced_normal"))


def generated(owner: str = "MATERIAL") -> Value:
    """The default texture coordinate."""
    if owner == "MATERIAL":
        return apply(generated_position, AttributeName("generated"))
    return position() if owner == "WORLD" else apply(object_position, Owner.LIGHT, position())


def uv(name: str = "", owner: str = "MATERIAL") -> Value:
    return apply(parametric) if owner == "LIGHT" and not name else attribute(f"uv:{name}")


def number(name: str) -> Value:
    """An attribute that holds a single number."""
    first: Value = apply(split, attribute(name))[0]
    return first
