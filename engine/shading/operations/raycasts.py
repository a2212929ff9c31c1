"""The nodes that trace rays of their own: Ambient Occlusion, Bevel and Raycast."""

from ...core.frames import around, perpendiculars
from ...core.lanes import Vec3, all_lanes
from ...core.language import inlined, local
from ...core.maths import FLOAT_MAX, dot, fract, length, normalize_or, safe_sqrt, sqrt
from ...core.sampler import uniform
from ...core.warps import cosine_hemisphere, on_circle
from ...geometry.records import (
    NOTHING,
    Hit,
    Ray,
    RayKind,
    Shadow,
    SurfacePoint,
    hits_instance,
    launch,
    leave,
    pass_through,
)
from ..records import ShadingPoint
from .vectors import unit

MOST_CROSSINGS = 32  # of the object by one of Bevel's probes
GOLDEN = 0.618034


@inlined
def _can_trace(point: ShadingPoint) -> bool:
    """As in Cycles, not from the sky or a lamp, nor for shadow rays and light samples."""
    return point.instance != NOTHING and point.ray_kind & ~RayKind.SHADOW != 0


@inlined
def _hits_own_object(point: ShadingPoint, ray: Ray, hit: Hit) -> bool:
    ray.kind = RayKind.ALL
    return hits_instance(point.context.geometry, point.instance, ray, hit)


@inlined
def ambient_occlusion(point: ShadingPoint, normal: Vec3, reach: float, count: int, inside: bool, own: bool) -> float:
    """The share of `count` rays, on a randomly shifted lattice, that meet nothing within `reach`."""
    if not (_can_trace(point) and reach > 0):
        return 1.0
    geometry, ray, hit = point.context.geometry, local(Ray), local(Hit)
    axis = normalize_or(normal, point.normal) * (-1.0 if inside else 1.0)
    u, v = uniform(point.context.sampler), uniform(point.context.sampler)
    free = 0
    for index in range(count):
        direction = around(axis, cosine_hemisphere((index + u) / count, fract(v + index * GOLDEN)))
        leave(point, direction, RayKind.SHADOW, min(reach, FLOAT_MAX), ray)
        blocked = _hits_own_object(point, ray, hit) if own else geometry.shadow(geometry, ray) != Shadow.CLEAR
        free += 0 if blocked else 1
    return free / count


@inlined
def bevel(point: ShadingPoint, radius: float, count: int, normal: Vec3) -> Vec3:
    """The mean of the object's normals nearby, weighted by (1 - distance / radius)³.

    Points are found by probing along three axes, as in King et al. 2013, "BSSRDF importance sampling".
    """
    if not (_can_trace(point) and 0 < radius < FLOAT_MAX):
        return normal
    geometry, sampler = point.context.geometry, point.context.sampler
    ray, hit, found = local(Ray), local(Hit), local(SurfacePoint)
    n = point.face_normal
    t, b = perpendiculars(n)
    total, shift = Vec3(0.0), uniform(sampler)
    for index in range(count):
        choice = (index + shift) / count
        axis, chance = (n, 0.5) if choice < 0.5 else (t, 0.25) if choice < 0.75 else (b, 0.25)
        closeness = sqrt(sqrt(uniform(sampler))) * uniform(sampler) ** 0.2  # Beta(4, 2): the weight, on a disk
        r = 1 - closeness
        x, y = on_circle(uniform(sampler))
        height = safe_sqrt(1 - r * r)
        start = point.position + around(axis, Vec3(x * r, y * r, height)) * radius
        launch(ray, start, -axis, 2 * height * radius, point.time, RayKind.ALL)
        for _ in range(MOST_CROSSINGS):
            if not _hits_own_object(point, ray, hit):
                break
            geometry.locate(geometry, ray, hit, found)
            face = found.face_normal
            densities = Vec3(0.5 * dot(face, n), 0.25 * dot(face, t), 0.25 * dot(face, b))
            weight = chance * abs(dot(face, axis)) / dot(densities, densities)
            weight *= (max(1 - length(found.position - point.position) / radius, 0.0) / max(closeness, 1e-6)) ** 3
            total += found.normal * (weight if found.backfacing == point.backfacing else -weight)
            pass_through(ray, hit)
    return normalize_or(normal + normalize_or(total, point.normal) - point.normal, normal)


@inlined
def raycast(
    point: ShadingPoint, start: Vec3, way: Vec3, reach: float, own: bool
) -> tuple[float, float, float, Vec3, Vec3]:
    """Whether it hits, and hits its own object; then the distance, in lengths of `way`, the position and the normal."""
    geometry, ray, hit, found = point.context.geometry, local(Ray), local(Hit), local(SurfacePoint)
    direction, scale = unit(way), length(way)
    if _can_trace(point) and reach > 0 and dot(direction, direction) > 0 and length(start) <= FLOAT_MAX:
        launch(ray, start, direction, min(reach * scale, FLOAT_MAX), point.time, RayKind.ALL)
        if all_lanes(start == point.position):
            leave(point, direction, RayKind.ALL, ray.far, ray)
        if _hits_own_object(point, ray, hit) if own else geometry.intersect(geometry, ray, hit):
            geometry.locate(geometry, ray, hit, found)
            return (
                1.0,
                1.0 if hit.instance == point.instance else 0.0,
                hit.distance / scale,
                found.position,
                found.normal,
            )
    return 0.0, 0.0, reach, Vec3(0.0), Vec3(0.0)
