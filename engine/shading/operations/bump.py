"""Bump mapping, after Mikkelsen 2010, "Bump mapping unparametrized surfaces on the GPU"."""

from ...core.lanes import Vec3
from ...core.language import inlined
from ...core.maths import copysign, cross, dot, lerp, normalize_or
from ..graph import Shifted, Value, apply
from ..interpreter import footprint_axes
from ..records import ShadingPoint
from .conversions import weigh
from .inputs import Owner
from .spaces import Quantity, Space, change_space

FILTER_WIDTH = 0.1  # in pixels


@inlined
def pixel_steps(point: ShadingPoint, width: float) -> tuple[Vec3, Vec3]:
    x, y = footprint_axes(point)
    return x * width, y * width


@inlined
def steps_between(centre: Vec3, at_x: Vec3, at_y: Vec3) -> tuple[Vec3, Vec3]:
    return at_x - centre, at_y - centre


@inlined
def tilt(
    n: Vec3, dx: Vec3, dy: Vec3, centre: float, at_x: float, at_y: float, distance: float, strength: float
) -> Vec3:
    """The normal of a surface whose height is known at a point and at the steps `dx` and `dy` from it."""
    across_x, across_y = cross(dy, n), cross(n, dx)
    area = dot(dx, across_x)
    gradient = (at_x - centre) * across_x + (at_y - centre) * across_y
    tilted = normalize_or(n - gradient * (distance / copysign(max(abs(area), 1e-36), area)), n)
    return normalize_or(lerp(n, tilted, max(strength, 0.0)), n)


def _around(value: Value, width: float) -> tuple[Value, Value, Value]:
    return value, Shifted(value, 0, width), Shifted(value, 1, width)


def from_height(height: Value, normal: Value, distance: Value, strength: Value, width: float, invert: bool) -> Value:
    steps = apply(pixel_steps, -width if invert else width)
    return apply(tilt, normal, *steps, *_around(height, width), distance, strength)


def from_displacement(offset: Value, normal: Value, position: Value | None = None) -> Value:
    """`position` is where the surface was, if its vertices have since moved. Cycles then works in object space."""
    heights = [apply(weigh, sample, normal) for sample in _around(offset, FILTER_WIDTH)]
    if position is None:
        steps = apply(pixel_steps, FILTER_WIDTH)
        return apply(tilt, normal, *steps, *heights, 1.0, 1.0)
    position = apply(change_space, Owner.MATERIAL, Quantity.POINT, Space.WORLD, Space.OBJECT, position)
    normal = apply(change_space, Owner.MATERIAL, Quantity.NORMAL, Space.WORLD, Space.OBJECT, normal)
    tilted = apply(tilt, normal, *apply(steps_between, *_around(position, FILTER_WIDTH)), *heights, 1.0, 1.0)
    return apply(change_space, Owner.MATERIAL, Quantity.NORMAL, Space.OBJECT, Space.WORLD, tilted)
