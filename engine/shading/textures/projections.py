"""Maps from points and directions to the coordinates that a texture is read at."""

from ...core.frames import combine
from ...core.lanes import Float4, Vec3
from ...core.language import inlined
from ...core.maths import normalize_or, safe_sqrt, sqrt
from ...core.warps import turns_of


@inlined
def longitude_and_latitude(d: Vec3) -> tuple[float, float]:
    """In turns, from +X toward +Y and from the equator toward +Z."""
    angles = turns_of(Float4(d.y, d.z, 0, 0), Float4(d.x, sqrt(d.x * d.x + d.y * d.y), 1, 1))
    return angles.x, angles.y


@inlined
def equirectangular(direction: Vec3) -> Vec3:
    longitude, latitude = longitude_and_latitude(direction)
    return Vec3(0.5 - longitude, 0.5 + 2 * latitude, 0)


@inlined
def mirror_ball(direction: Vec3) -> Vec3:
    """Where a ball, seen along +Y, reflects the direction."""
    d = normalize_or(direction, Vec3(0.0))
    normal = Vec3(d.x, d.z, 0) / max(safe_sqrt(2 - 2 * d.y), 1e-10)
    return 0.5 + 0.5 * normal


@inlined
def on_sphere(p: Vec3) -> Vec3:
    return equirectangular(Vec3(p.y, p.x, p.z) - 0.5)


@inlined
def on_tube(p: Vec3) -> Vec3:
    return Vec3(on_sphere(p).x, p.z, 0)


@inlined
def remap(p: Vec3, x: Vec3, y: Vec3, z: Vec3, origin: Vec3, normalizes: bool) -> Vec3:
    moved = combine(p, x, y, z) + origin
    return normalize_or(moved, Vec3(0.0)) if normalizes else moved
