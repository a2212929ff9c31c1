"""How much of a sampled light reaches a point."""

from ..core.lanes import Color, any_lane
from ..core.language import inlined, kernel, local
from ..core.maths import length
from ..geometry.records import NOTHING, Hit, Ray, RayKind, Shadow, leave, pass_through
from ..lights.records import LightSample
from ..shading.interpreter import run
from ..shading.records import ShadingPoint
from .tracer import Tracer

SHORT_OF_LIGHT = 1 - 1e-4  # keeps a shadow ray off the surface that a light lies in


@inlined
def veil(tracer: Tracer, ray: Ray, hit: Hit) -> Color:
    """Takes a shadow ray through what it has hit, and returns that surface's transparency."""
    point, surface = tracer.spare_point, tracer.spare_surface
    tracer.geometry.locate(tracer.geometry, ray, hit, point)
    pass_through(ray, hit)
    material = tracer.materials[point.material]
    if material.is_bare:
        return Color(1.0)
    if tracer.transparent_depth >= tracer.options.transparent_max_bounces:
        return Color(0.0)
    point.context, point.ray_kind, point.outer_ior = tracer, RayKind.SHADOW, 1.0
    point.footprint = tracer.point.footprint
    run(material.transparency, point, surface)
    tracer.transparent_depth += 1
    return surface.transparency


@kernel
def through_veils(tracer: Tracer, ray: Ray, is_veiled: bool) -> Color:
    """The product of the transparencies along a ray."""
    share, depth, hit = Color(1.0), tracer.transparent_depth, local(Hit)
    while any_lane(share > 0) and tracer.geometry.intersect(tracer.geometry, ray, hit):
        share *= veil(tracer, ray, hit)
    tracer.transparent_depth = depth
    return share


@inlined
def visibility(tracer: Tracer, point: ShadingPoint, sample: LightSample) -> Color:
    if not sample.casts_shadow:
        return Color(1.0)
    ray = local(Ray)
    leave(point, sample.direction, RayKind.SHADOW, sample.distance * SHORT_OF_LIGHT - point.error, ray)
    if point.terminator > 0:
        tracer.geometry.lift(tracer.geometry, point, ray)
    if sample.instance != NOTHING:  # aim again from the offset origin, or the ray may graze the emitter's neighbours
        span = point.position - ray.origin + sample.direction * sample.distance
        ray.direction, ray.far = span / length(span), length(span) * SHORT_OF_LIGHT - point.error
        ray.to_instance, ray.to_primitive = sample.instance, sample.primitive
    shadow = tracer.geometry.shadow(tracer.geometry, ray)
    if shadow == Shadow.VEILED or (shadow == Shadow.CLEAR and tracer.media):
        return tracer.through_veils(tracer, ray, shadow == Shadow.VEILED)
    return Color(1.0) if shadow == Shadow.CLEAR else Color(0.0)
