"""Keeps a coarse, smooth-shaded mesh from casting jagged shadows on itself, as Cycles' Geometry Offset does.

Where the light grazes a triangle, its shadow ray starts on the curved surface that the normals imply.
"""

from ..core.frames import transform_direction
from ..core.lanes import Vec3
from ..core.language import inlined, kernel, local
from ..core.maths import copysign, dot, length, saturate
from .records import NOTHING, Geometry, Ray, SurfacePoint
from .surfaces import normals_at, on_triangle
from .tables import Placement, ShapeRecord, group_of, placement_at, vertices_at

DISTANT = 1e15  # a light beyond this lies in the same direction from anywhere


@inlined
def _under_roof(position: Vec3, corner: Vec3, normal: Vec3, second: Vec3, third: Vec3) -> float:
    """How far below a corner's tangent plane, raised to clear the other corners, a position lies."""
    return max(dot(corner - position, normal), dot(second - position, normal), dot(third - position, normal), 0.0)


@inlined
def _bulge(shape: ShapeRecord, point: SurfacePoint, side: float) -> Vec3:
    """From the point to the curved surface on one side of its triangle, in object space."""
    (a, b, c), (na, nb, nc) = vertices_at(shape, point.primitive, point.time), normals_at(shape, point)
    na, nb, nc = na * side, nb * side, nc * side
    u, v, w = point.u, point.v, 1 - point.u - point.v
    p = a * w + b * u + c * v
    parabola = 0.5 * (w * u * dot(nb - na, b - a) + u * v * dot(nc - nb, c - b) + v * w * dot(na - nc, a - c))
    roof = min(_under_roof(p, a, na, b, c), _under_roof(p, b, nb, c, a), _under_roof(p, c, nc, a, b))
    return (na * w + nb * u + nc * v) * max(roof, parabola)


@kernel
def lift(geometry: Geometry, point: SurfacePoint, ray: Ray) -> None:
    shading = dot(point.normal, ray.direction)
    lit_side = copysign(1.0, shading)
    grazing = lit_side * dot(point.face_normal, ray.direction) / point.terminator
    amount = saturate(1 - grazing + (1 - abs(shading) / point.terminator if abs(shading) < point.terminator else 0.0))
    if amount == 0 or not on_triangle(geometry, point):
        return
    shape = group_of(geometry, point.instance).shape
    if not shape.normals:
        return
    to_world = placement_at(geometry, point.instance, point.time, local(Placement)).to_world
    offset = transform_direction(to_world, _bulge(shape, point, -lit_side if point.backfacing else lit_side)) * amount
    if not length(offset) > point.error:
        return
    origin = point.position + offset + point.face_normal * (lit_side * point.error)
    if ray.far < DISTANT:
        span = ray.origin - origin + ray.direction * ray.far
        ray.direction, ray.far = span / length(span), length(span)
    ray.origin = origin
    if grazing <= 0:  # the light is behind the triangle, which may now be in the way
        ray.from_instance = ray.from_primitive = NOTHING
