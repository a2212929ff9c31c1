"""Moves points, directions and normals between world, object, camera and window space."""

from enum import IntEnum

from ...core.frames import Transform, reflect, transform_direction, transform_point, transform_transposed
from ...core.lanes import Vec3, with_lane
from ...core.language import inlined, local
from ...core.maths import length
from ...geometry.records import InstanceInfo
from ..records import ShadingPoint
from .inputs import Owner, placement
from .vectors import unit


class Space(IntEnum):
    WORLD = 0
    OBJECT = 1
    CAMERA = 2


class Quantity(IntEnum):
    POINT = 0
    VECTOR = 1
    NORMAL = 2


@inlined
def _carry(quantity: Quantity, matrix: Transform, inverse: Transform, v: Vec3) -> Vec3:
    if quantity == Quantity.NORMAL:
        return unit(transform_transposed(inverse, v))
    return transform_point(matrix, v) if quantity == Quantity.POINT else transform_direction(matrix, v)


@inlined
def change_space(point: ShadingPoint, owner: Owner, quantity: Quantity, old: Space, new: Space, v: Vec3) -> Vec3:
    camera = point.context.viewpoint
    if old == Space.CAMERA:
        v = _carry(quantity, camera.to_world, camera.to_camera, v)
    if owner != Owner.WORLD and (old == Space.OBJECT or new == Space.OBJECT):
        info = placement(point, owner, local(InstanceInfo))
        if old == Space.OBJECT:
            v = _carry(quantity, info.to_world, info.to_object, v)
        else:
            v = _carry(quantity, info.to_object, info.to_world, v)
    return _carry(quantity, camera.to_camera, camera.to_world, v) if new == Space.CAMERA else v


@inlined
def from_camera(point: ShadingPoint, direction: Vec3) -> Vec3:
    """Where a direction on the sky lies for the camera's coordinates."""
    return point.context.viewpoint.to_world.origin + direction


@inlined
def to_window(point: ShadingPoint, position: Vec3) -> Vec3:
    return with_lane(point.context.viewpoint.to_window(point.context.viewpoint, position), 2, 0.0)


@inlined
def camera_data(point: ShadingPoint, position: Vec3) -> tuple[Vec3, float, float]:
    """The direction, the depth and the distance."""
    seen = transform_point(point.context.viewpoint.to_camera, position)
    return unit(seen), seen.z, length(seen)


@inlined
def reflection(point: ShadingPoint, normal: Vec3) -> Vec3:
    return reflect(point.view, normal)
