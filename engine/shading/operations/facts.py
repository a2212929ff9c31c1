"""What the input nodes tell about the surface, the object and the ray."""

from ...bsdfs.terms.fresnel import dielectric
from ...core.frames import transform_direction, transform_point
from ...core.lanes import Vec3
from ...core.language import inlined, local
from ...core.maths import clamp, cross, dot, length, sqrt
from ...geometry.records import NOTHING, InstanceInfo, RayKind
from ..interpreter import footprint_axes
from ..records import ShadingPoint
from .inputs import Owner, look_up, placement
from .vectors import project, unit

ENDLESS = 1e30  # rays to the sky and to the sun are longer than this
LEAST_IOR = 1e-5


@inlined
def _flag(condition: bool) -> float:
    return 1.0 if condition else 0.0


@inlined
def true_normal(point: ShadingPoint) -> Vec3:
    return point.face_normal


@inlined
def incoming(point: ShadingPoint) -> Vec3:
    return point.view


@inlined
def backfacing(point: ShadingPoint) -> float:
    return _flag(point.backfacing)


@inlined
def object_info(point: ShadingPoint, owner: Owner) -> tuple[Vec3, Vec3, float, float, float]:
    """Location, colour, alpha, pass index and random number."""
    info = placement(point, owner, local(InstanceInfo))
    return info.to_world.origin, Vec3(info.color), info.color.w, float(info.pass_index), info.random


@inlined
def is_strand(point: ShadingPoint) -> float:
    return _flag(point.is_curve)


@inlined
def strand_normal(point: ShadingPoint) -> Vec3:
    """At right angles to the strand, toward the viewer."""
    if not point.is_curve:
        return Vec3(0.0)
    return unit(point.view - project(point.view, point.context.geometry.tangent(point.context.geometry, point)))


@inlined
def world_radius(point: ShadingPoint, radius: int) -> float:
    """Of a strand or of a cloud's point."""
    value, exists = look_up(point, radius)
    to_world = placement(point, Owner.MATERIAL, local(InstanceInfo)).to_world
    return length(transform_direction(to_world, Vec3(value.x * sqrt(1 / 3)))) if exists else 0.0


@inlined
def world_centre(point: ShadingPoint, centre: int) -> Vec3:
    value, exists = look_up(point, centre)
    to_world = placement(point, Owner.MATERIAL, local(InstanceInfo)).to_world
    return transform_point(to_world, Vec3(value)) if exists else Vec3(0.0)


@inlined
def ray_is(point: ShadingPoint, kind: int) -> float:
    return _flag(point.ray_kind & kind != 0)


@inlined
def _seeks_light(point: ShadingPoint) -> bool:
    return point.ray_kind == 0 or point.ray_kind & RayKind.SHADOW != 0


@inlined
def scattered_by(point: ShadingPoint, events: int) -> float:
    return _flag(not _seeks_light(point) and point.context.event & events != 0)


@inlined
def ray_length(point: ShadingPoint) -> float:
    return point.distance


@inlined
def depths(point: ShadingPoint, is_light: bool) -> tuple[float, float, float, float, float]:
    """In all, then diffuse, glossy, transparent and transmission. Light counts as one bounce further on."""
    path = point.context
    total = path.depth + _flag(is_light or _seeks_light(point))
    diffuse, glossy = float(path.diffuse_depth), float(path.glossy_depth)
    return total, diffuse, glossy, float(path.transparent_depth), float(path.transmission_depth)


@inlined
def light_falloff(point: ShadingPoint, strength: float, smoothing: float) -> tuple[float, float, float]:
    """The strengths that make light fall off quadratically, linearly and not at all."""
    d = point.distance
    if d > ENDLESS:
        return strength, strength, strength
    if smoothing > 0:
        strength *= d * d / (smoothing + d * d)
    return strength, strength * d, strength * d * d


@inlined
def fresnel(point: ShadingPoint, ior: float, normal: Vec3) -> float:
    ior = max(ior, LEAST_IOR)
    return dielectric(abs(dot(point.view, normal)), 1 / ior if point.backfacing else ior)


@inlined
def blended_fresnel(point: ShadingPoint, blend: float, normal: Vec3) -> float:
    return fresnel(point, 1 / max(1 - blend, LEAST_IOR), normal)


@inlined
def facing(point: ShadingPoint, blend: float, normal: Vec3) -> float:
    cosine = abs(dot(point.view, normal))
    if blend == 0.5:
        return 1 - cosine
    blend = clamp(blend, 0.0, 1 - LEAST_IOR)
    return 1 - cosine ** (2 * blend if blend < 0.5 else 0.5 / (1 - blend))


@inlined
def _is_near_line(position: Vec3, start: Vec3, end: Vec3, reach: float) -> bool:
    edge = end - start
    area = cross(edge, position - start)
    return dot(area, area) < dot(edge, edge) * reach * reach


@inlined
def wireframe(point: ShadingPoint, width: float, in_pixels: bool) -> float:
    if point.instance == NOTHING:
        return 0.0
    if in_pixels:
        x, y = footprint_axes(point)
        width *= (length(cross(x, point.view)) + length(cross(y, point.view))) / 2
    a, b, c = point.context.geometry.corners(point.context.geometry, point)
    p, reach = point.position, width / 2
    return _flag(_is_near_line(p, a, b, reach) or _is_near_line(p, b, c, reach) or _is_near_line(p, c, a, reach))
