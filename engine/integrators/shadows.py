"""How much of a sampled light reaches a point."""

from ..core.lanes import Color, any_lane
from ..core.language import inlined, kernel, local
from ..core.maths import length
from ..geometry.records import NOTHING, Hit, Ray, RayKind, Shadow, leave
from ..lights.records import LightSample
from ..shading.interpreter import run
from ..shading.records import ShadingPoint
from .steps import pass_through
from .tracer import Tracer

SHORT_OF_LIGHT = 1 - 1e-4  # keeps a shadow ray off the surface that a light lies in


@kernel
def through_veils(tracer: Tracer, ray: Ray) -> Color:
    """The product of the transparencies along a ray."""
    geometry, point, surface, hit = tracer.geometry, tracer.spare_point, tracer.spare_surface, local(Hit)
    point.context, point.ray_kind, point.outer_ior = tracer, RayKind.SHADOW, 1.0
    point.footprint = tracer.point.footprint
    share, depth = Color(1.0), tracer.transparent_depth
    while any_lane(share > 0) and geometry.intersect(geometry, ray, hit):
        if tracer.transparent_depth >= tracer.options.transparent_max_bounces:
            share = Color(0.0)
            break
        geometry.locate(geometry, ray, hit, point)
        run(tracer.materials[point.material].transparency, point, surface)
        share *= surface.transparency
        pass_through(ray, hit)
        tracer.transparent_depth += 1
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
    if shadow == Shadow.VEILED:
        return tracer.through_veils(tracer, ray)
    return Color(1.0) if shadow == Shadow.CLEAR else Color(0.0)
