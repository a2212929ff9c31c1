"""Traces light over a patch of geometry that repeats in X and Y, as if it were one point of a larger surface."""

from ..core.lanes import Color, Packed3, Vec3, any_lane, lane_max
from ..core.language import Ptr, Struct, inlined, kernel, local, outlined
from ..core.maths import ALMOST_ONE, FLOAT_MAX, lerp, mean
from ..core.sampler import start_sample, stratified
from ..geometry.records import FARTHEST, NOTHING, Hit, Ray, RayKind, launch, leave
from ..shading import scattering
from ..shading.interpreter import run
from ..shading.records import Context, Event, Response, ShadingPoint, Surface

MOST_TILES = 512  # that one ray crosses
MOST_BOUNCES = 256


class Tile(Struct):
    low: Vec3
    high: Vec3


@inlined
def to_wall(origin: float, direction: float, low: float, high: float) -> float:
    return max(((high if direction > 0 else low) - origin) / direction, 0.0) if direction != 0 else FLOAT_MAX


@outlined
def find_surface(context: Context, tile: Tile, ray: Ray, point: ShadingPoint) -> bool:
    """A ray that leaves by one side comes back in by the other."""
    geometry, hit, d = context.geometry, local(Hit), ray.direction
    for _ in range(MOST_TILES):
        o = ray.origin
        x, y = to_wall(o.x, d.x, tile.low.x, tile.high.x), to_wall(o.y, d.y, tile.low.y, tile.high.y)
        z = to_wall(o.z, d.z, tile.low.z, tile.high.z)
        ray.far = min(x, min(y, z))
        if geometry.intersect(geometry, ray, hit):
            geometry.locate(geometry, ray, hit, point)
            point.context, point.ray_kind, point.outer_ior = context, ray.kind, 1.0
            point.footprint = 1e-4 * (tile.high.x - tile.low.x)
            return True
        if z <= min(x, y):
            break
        o += d * ray.far
        ray.origin = Vec3(
            (tile.low.x if d.x > 0 else tile.high.x) if x <= y else o.x,
            (tile.low.y if d.y > 0 else tile.high.y) if y <= x else o.y,
            o.z,
        )
        ray.from_instance = ray.from_primitive = NOTHING
    return False


@inlined
def visibility(context: Context, tile: Tile, point: ShadingPoint, l: Vec3) -> Color:
    ray, blocker, surface, share = local(Ray), local(ShadingPoint), local(Surface), Color(1.0)
    leave(point, l, RayKind.SHADOW, 0.0, ray)
    for _ in range(MOST_BOUNCES):
        if not find_surface(context, tile, ray, blocker):
            return share
        run(context.materials[blocker.material].transparency, blocker, surface)
        share *= surface.transparency
        if not any_lane(share > 0):
            break
        leave(blocker, l, RayKind.SHADOW, 0.0, ray)
    return Color(0.0)


@outlined
def follow(context: Context, tile: Tile, l: Vec3, v: Vec3, ray: Ray) -> tuple[Color, Color]:
    """One path from the viewer. Gives the radiance under a sun at `l`, if that is above the horizon, and the weight
    with which `ray` escapes after a perfectly sharp bounce: that light no sample of the sun can find."""
    point, surface, response, scatter = local(ShadingPoint), local(Surface), local(Response), local(scattering.Scatter)
    u = stratified(context.sampler, 0)
    origin = Vec3(lerp(tile.low.x, tile.high.x, u.x), lerp(tile.low.y, tile.high.y, u.y), tile.high.z)
    launch(ray, origin, -v, FARTHEST, 0.5, RayKind.CAMERA)
    radiance, weight, is_sharp = Color(0.0), Color(1.0), False
    for bounce in range(MOST_BOUNCES):
        if not find_surface(context, tile, ray, point):
            return radiance, weight * float(is_sharp)
        run(context.materials[point.material].surface, point, surface)
        if l.z > 0 and surface.events & scattering.SMOOTH:
            scattering.evaluate(surface, l, response)
            if any_lane(scattering.total(response) > 0):
                radiance += weight * scattering.total(response) * visibility(context, tile, point, l)
        chances = surface.total_chance + mean(surface.transparency)
        if not chances > 0:
            break
        u, share = stratified(context.sampler, 1 + bounce), surface.total_chance / chances
        if u.z >= share:
            weight *= surface.transparency / (1 - share)
            leave(point, ray.direction, ray.kind, 0.0, ray)
        elif scattering.sample(point, surface, Vec3(u.x, u.y, min(u.z / share, ALMOST_ONE)), scatter):
            weight *= scattering.total(scatter.response) / (scatter.response.density * share)
            is_sharp = scatter.event & Event.SINGULAR != 0
            leave(point, scatter.direction, RayKind.DIFFUSE | RayKind.GLOSSY, 0.0, ray)
        else:
            break
        survival = min(4 * lane_max(weight), 1.0)
        if u.w >= survival:
            break
        weight /= survival
    return radiance, Color(0.0)


@kernel
def observe(
    context: Context,
    tile: Tile,
    ls: Ptr[Packed3],
    vs: Ptr[Packed3],
    seeds: Ptr[int],
    count: int,
    samples: int,
    values: Ptr[Packed3],
) -> None:
    """f(l, v) of the whole patch: its mean radiance over the irradiance."""
    ray = local(Ray)
    for i in range(count):
        radiance = Color(0.0)
        for sample in range(samples):
            start_sample(context.sampler, seeds[i], sample, 0)
            radiance += follow(context, tile, ls[i], vs[i], ray)[0]
        values[i] = Vec3(radiance) / (samples * ls[i].z)


@kernel
def find_glints(
    context: Context, tile: Tile, vs: Ptr[Packed3], first: int, count: int, ls: Ptr[Packed3], weights: Ptr[Packed3]
) -> None:
    ray = local(Ray)
    for i in range(count):
        start_sample(context.sampler, 0, first + i, 1)
        weights[i] = Vec3(follow(context, tile, Vec3(0.0), vs[i], ray)[1])
        ls[i] = ray.direction
