"""Starts each path on a surface, at the place that its pixel stands for, and leaves the rest to the integrator."""

from collections.abc import Callable

import numpy as np

from .core.frames import around
from .core.lanes import Color, Float4, Vec3, select
from .core.language import Ptr, Ref, Struct, UInt32, address, cast, copy, inlined, kernel, local, size_of
from .core.maths import FLOAT_MAX, lane_sum, lerp, maximum
from .core.memory import Block
from .core.sampler import mix_bits, stratified, uniform
from .core.warps import cosine_hemisphere
from .geometry.description import Mesh
from .geometry.records import FARTHEST, NOTHING, Geometry, Hit, Ray, RayKind
from .geometry.store import PackedGeometry
from .geometry.tables import Tables
from .integrators import steps
from .integrators.passes import survey
from .integrators.shadows import visibility
from .integrators.tracer import Dimension, Tracer
from .lights.records import LightSample
from .scene import Scene
from .shading.records import Response

JITTER_TRIES = 8
INSET = 1e-4  # the share of the way to a triangle's centre that keeps a point off its edges
STANDOFF = 1e-4  # in metres: how far above the surface a path starts


class Texel(Struct):
    slopes: Float4  # du/dx, du/dy, dv/dx and dv/dy
    u: float
    v: float
    triangle: int
    seed: UInt32


class Aim(Tables):
    """One thread's stand-in for the scene's geometry. The first ray hits the target, whatever else is there."""

    real: Ref[Geometry]
    trace: Callable[[Tracer], None]
    texels: Ptr[Texel]
    target: Hit
    occlusion_distance: float
    is_pending: bool
    has_seeds: bool


@kernel
def intersect(geometry: Geometry, ray: Ray, hit: Hit) -> bool:
    aim = cast(Aim, geometry)
    if not (aim.is_pending and ray.kind == RayKind.CAMERA):
        return aim.real.intersect(aim.real, ray, hit)
    aim.is_pending = False
    copy(hit, aim.target)
    return True


@inlined
def place_in(tracer: Tracer, texel: Texel) -> Vec3:
    """The weights of the triangle's corners, at a random place in the part of the texel that lies on it."""
    jitter, slopes = stratified(tracer.sampler, Dimension.PIXEL) - 0.5, texel.slopes
    for _ in range(JITTER_TRIES):
        u, v = texel.u + slopes.x * jitter.x + slopes.y * jitter.y, texel.v + slopes.z * jitter.x + slopes.w * jitter.y
        if u > 0 and v > 0 and u + v < 1:
            return Vec3(1 - u - v, u, v)
        jitter = Float4(uniform(tracer.sampler), uniform(tracer.sampler), 0, 0) - 0.5
    weights = maximum(Vec3(1 - texel.u - texel.v, texel.u, texel.v), 0.0)
    return weights / lane_sum(weights)


@kernel
def trace_texel(tracer: Tracer) -> None:
    aim, film, ray, point = cast(Aim, tracer.geometry), tracer.film, tracer.ray, tracer.point
    texel = aim.texels[(address(tracer.pixel) - address(film.sums)) // (film.stride * size_of(Float4))]
    if texel.triangle == NOTHING:
        tracer.transparency = 1.0
        return
    if aim.has_seeds:
        tracer.sampler.state ^= tracer.sampler.seed
        tracer.sampler.seed = mix_bits(texel.seed ^ tracer.options.seed)
        tracer.sampler.state ^= tracer.sampler.seed
    hit, weights = aim.target, lerp(place_in(tracer, texel), Vec3(1 / 3), INSET)
    hit.primitive, hit.u, hit.v = texel.triangle, weights.y, weights.z
    ray.time = tracer.origin.time = 0.5
    aim.locate(aim, ray, hit, point)
    normal = point.normal * select(point.backfacing, -1.0, 1.0)
    hit.distance = STANDOFF + 4 * point.error
    ray.origin, ray.direction, ray.near, ray.far = point.position + normal * hit.distance, -normal, 0.0, FARTHEST
    width = max(lane_sum(abs(texel.slopes)) / 4, INSET)  # of the texel, as a share of the triangle
    a, b, c = aim.corners(aim, point)
    tracer.pixel_width = width * lane_sum(abs(b - a) + abs(c - a)) / 2
    tracer.origin.position, aim.is_pending = ray.origin, True
    aim.trace(tracer)
    tracer.transparency = 0.0


@kernel
def trace_occlusion(tracer: Tracer) -> None:
    """The cosine-weighted share of the directions that are open for some distance."""
    aim, sample = cast(Aim, tracer.geometry), local(LightSample)
    aim.intersect(aim, tracer.ray, tracer.hit)
    steps.arrive(tracer)
    steps.shade(tracer)
    u = stratified(tracer.sampler, Dimension.SCATTER)
    sample.direction = around(survey(tracer, local(Response))[0], cosine_hemisphere(u.x, u.y))
    sample.distance, sample.casts_shadow, sample.instance = aim.occlusion_distance, True, NOTHING
    tracer.radiance = Color(visibility(tracer, tracer.point, sample))


def _checked_texels(scene: Scene) -> Block:
    bake, settings = scene.bake, scene.settings
    assert bake
    group = scene.instances[bake.group]
    if not (isinstance(group.shape, Mesh) and group.shape.positions.size):
        raise ValueError(f"Object '{group.name}' has no faces to bake")
    if bake.group < 0 or not 0 <= bake.placement < len(group.transforms):
        raise ValueError(f"Object '{group.name}' has no placement {bake.placement}")
    if bake.triangles.shape != (settings.height, settings.width) or settings.region:
        raise ValueError("A bake needs one triangle for each pixel, and no region")
    if bake.triangles.min() < NOTHING or bake.triangles.max() >= len(group.shape.triangles):
        raise ValueError(f"Object '{group.name}': the faces to bake are not those that are rendered")
    texels = Block(Texel, bake.triangles.size)
    texels["triangle"][:] = bake.triangles.ravel()
    texels["u"][:], texels["v"][:] = np.nan_to_num(bake.coordinates).clip(0, 1).reshape(-1, 2).T
    texels["slopes"][:] = np.nan_to_num(bake.slopes).clip(-1e6, 1e6).reshape(-1, 4)
    texels["seed"][:] = 0 if bake.seeds is None else bake.seeds.ravel()
    return texels


def aim_at_texels(tracers: list[Block], scene: Scene, geometry: PackedGeometry) -> None:
    """Turns tracers that would render the camera's picture into ones that bake."""
    bake, texels = scene.bake, _checked_texels(scene)
    assert bake
    geometry.block.link()
    for tracer in tracers:
        aim, trace = Block(Aim), tracer["trace"][0]
        for name in geometry.block.data.dtype.names or ():
            aim[name][:] = geometry.block[name]
        aim["target"]["instance"] = geometry.first_instance[bake.group] + bake.placement
        aim.set(intersect=intersect, real=geometry.block, trace=trace, texels=texels, has_seeds=bake.seeds is not None)
        if bake.occlusion_distance is not None:
            aim.set(trace=trace_occlusion, occlusion_distance=min(bake.occlusion_distance or FLOAT_MAX, FARTHEST))
        tracer.set(geometry=aim, trace=trace_texel)
        tracer.link()
