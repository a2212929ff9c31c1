"""Glowing triangles. The light tree holds patches: single triangles, or runs of neighbours if there are many."""

from collections.abc import Callable

from ..core.lanes import Color, Packed3, Vec3
from ..core.language import Byte, Ptr, Struct, clear, inlined, kernel, local
from ..core.maths import cross, dot, length, normalize, saturate
from ..geometry.records import Hit, Ray, SurfacePoint
from ..shading.interpreter import run
from ..shading.records import Context, ShadingPoint, Surface, spectrum
from .records import LightSample, Receiver
from .spherical import in_triangle, triangle_angle

NEAR = 2.0  # a triangle is sampled by solid angle within the root of this many times its longest side
SMALLEST_ANGLE = 3e-3  # below it, solid angles are mostly rounding error


class Glow(Struct):
    """The glowing triangles of one shape, in all its placements."""

    primitives: Ptr[int]  # neighbours follow each other
    materials: Ptr[int]
    shares: Ptr[float]  # of each triangle and those before it, in their patch
    ranks: Ptr[int]  # each primitive's place in `primitives`, or -1
    rank_count: int
    count: int
    patch_size: int
    patch_count: int  # in one placement
    first_patch: int
    first_instance: int
    visibility: int


class Surfaces(Struct):
    glows: Ptr[Glow]
    by_patch: Ptr[int]  # indices into `glows`
    by_instance: Ptr[int]  # or -1
    instance_count: int
    colors: Ptr[Packed3]  # for each material, its emission if that is steady
    is_steady: Ptr[Byte]
    sample: Callable[["Surfaces", Context, Receiver, int, Vec3, LightSample], bool]
    # The emission of a material that is not steady, at a point that has only its instance, primitive, u and v.
    emission: Callable[[Context, Receiver, SurfacePoint, LightSample], Color]


@inlined
def near_angle(a: Vec3, b: Vec3, c: Vec3) -> float:
    """The solid angle of a triangle whose corners are given from the receiver, or 0 to sample it by area."""
    longest = max(dot(b - a, b - a), dot(c - b, c - b), dot(a - c, a - c))
    if dot(a + b + c, a + b + c) > 9 * NEAR * longest:
        return 0.0
    solid_angle = triangle_angle(normalize(a), normalize(b), normalize(c))
    return solid_angle if SMALLEST_ANGLE < solid_angle < 6.2 else 0.0


@inlined
def triangle_density(a: Vec3, b: Vec3, c: Vec3, solid_angle: float, distance: float) -> float:
    return 1 / solid_angle if solid_angle > 0 else 2 * distance**3 / abs(dot(a, cross(b - a, c - a)))


@inlined
def share_of(glow: Glow, rank: int) -> float:
    if glow.patch_size == 1:
        return 1.0
    return glow.shares[rank] - (glow.shares[rank - 1] if rank % glow.patch_size else 0.0)


@inlined
def pick_triangle(glow: Glow, patch: int, u: float) -> int:
    low = patch * glow.patch_size
    high = min(low + glow.patch_size, glow.count) - 1
    while low < high:
        middle = (low + high) >> 1
        if glow.shares[middle] > u:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def sample_patch(
    surfaces: Surfaces, context: Context, receiver: Receiver, patch: int, u: Vec3, out: LightSample
) -> bool:
    """`u.z` picks the triangle."""
    glow, place = surfaces.glows[surfaces.by_patch[patch]], local(SurfacePoint)
    placement, rank = 0, patch - glow.first_patch
    if rank >= glow.patch_count:
        placement, rank = rank // glow.patch_count, rank % glow.patch_count
    if glow.patch_size > 1:
        rank = pick_triangle(glow, rank, u.z)
    place.instance, place.primitive = glow.first_instance + placement, glow.primitives[rank]
    place.time = receiver.time
    a, b, c = context.geometry.corners(context.geometry, place)
    a, b, c = a - receiver.position, b - receiver.position, c - receiver.position
    solid_angle = near_angle(a, b, c)
    if solid_angle > 0:
        direction = in_triangle(normalize(a), normalize(b), normalize(c), solid_angle, u)
        first, second, third = dot(direction, cross(b, c)), dot(direction, cross(c, a)), dot(direction, cross(a, b))
        place.u, place.v = saturate(second / (first + second + third)), saturate(third / (first + second + third))
    elif u.y > u.x:  # Heitz 2019, "A low-distortion map between triangle and square"
        place.u, place.v = u.x / 2, u.y - u.x / 2
    else:
        place.u, place.v = u.x - u.y / 2, u.y / 2
    offset = a + (b - a) * place.u + (c - a) * place.v
    out.distance = length(offset)
    out.direction = offset / out.distance
    out.density = triangle_density(a, b, c, solid_angle, out.distance) * share_of(glow, rank)
    if not 0 < out.density < 1e30:
        return False
    material = glow.materials[rank]
    if surfaces.is_steady[material]:
        out.light = spectrum(context, surfaces.colors[material]) / out.density
    else:
        out.light = surfaces.emission(context, receiver, place, out) / out.density
    out.diffuse_tint = out.specular_tint = Color(1.0)
    out.casts_shadow, out.visibility = True, glow.visibility
    out.instance, out.primitive = place.instance, place.primitive
    return True


@inlined
def emission_at(context: Context, place: SurfacePoint, direction: Vec3, distance: float, footprint: float) -> Color:
    ray, hit, point, surface = local(Ray), local(Hit), local(ShadingPoint), local(Surface)
    clear(ray)
    clear(point)
    ray.direction, ray.time = direction, place.time
    hit.distance, hit.u, hit.v, hit.instance, hit.primitive = (
        distance,
        place.u,
        place.v,
        place.instance,
        place.primitive,
    )
    context.geometry.locate(context.geometry, ray, hit, point)
    point.context, point.footprint, point.outer_ior = context, footprint, 1.0
    run(context.materials[point.material].emission, point, surface)
    return surface.emission


@kernel
def textured_emission(context: Context, receiver: Receiver, place: SurfacePoint, out: LightSample) -> Color:
    return emission_at(context, place, out.direction, out.distance, receiver.footprint)


@inlined
def find_patch(surfaces: Surfaces, receiver: Receiver, point: ShadingPoint) -> tuple[int, float]:
    """The patch that a ray has hit, or -1, and the density with which `sample_patch` finds that place."""
    if not 0 <= point.instance < surfaces.instance_count or surfaces.by_instance[point.instance] < 0:
        return -1, 0.0
    glow = surfaces.glows[surfaces.by_instance[point.instance]]
    rank = glow.ranks[point.primitive] if point.primitive < glow.rank_count else -1
    if rank < 0:
        return -1, 0.0
    a, b, c = point.context.geometry.corners(point.context.geometry, point)
    a, b, c = a - receiver.position, b - receiver.position, c - receiver.position
    density = triangle_density(a, b, c, near_angle(a, b, c), length(point.position - receiver.position))
    patch = glow.first_patch + (point.instance - glow.first_instance) * glow.patch_count + rank // glow.patch_size
    return patch, density * share_of(glow, rank) if density < 1e30 else 0.0
