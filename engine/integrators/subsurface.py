"""The random walk under a surface (Chiang, Kutz and Burley 2016). Only scenes that need it compile it."""

from ..bsdfs.terms.subsurface import Walk
from ..core.lanes import Color, Vec3, lane_max, select
from ..core.language import cast, inlined, kernel, local
from ..core.maths import exp, log, maximum, mean, minimum
from ..core.sampler import uniform
from ..geometry.records import NOTHING, Hit, Ray, RayKind, hits_instance, leave
from ..media.phase import sample_henyey_greenstein
from ..shading.records import Closure, Event
from . import steps
from .tracer import Tracer

MOST_COLLISIONS = 1024
DIRECTED_COLLISIONS = 8  # after these, an isotropic medium of the same reduced coefficients stands in
FAINT = 0.1  # a walk whose weight is lower plays Russian roulette


@inlined
def emerge(tracer: Tracer, ray: Ray, hit: Hit) -> None:
    """Makes the way out the current point: seen from outside, white and matte, with the material's bumps."""
    point, surface, footprint = tracer.point, tracer.surface, tracer.point.footprint
    ray.direction = -ray.direction
    tracer.geometry.locate(tracer.geometry, ray, hit, point)
    point.footprint = footprint
    steps.shade(tracer)
    for index in range(surface.count):
        closure = surface.closures[index]
        if closure.events[closure.lobe_count - 1] & Event.SUBSURFACE:
            point.normal = closure.plain.normal
    point.material = tracer.options.white_material
    steps.shade(tracer)


@kernel
def walk(tracer: Tracer, closure: Closure, direction: Vec3) -> bool:
    """Follows light that has entered at the current point. Returns whether it got out.

    One lane picks all distances, and the balance heuristic over whole walks weighs the four.
    """
    medium, sampler, ray, hit = cast(Walk, closure), tracer.sampler, local(Ray), local(Hit)
    extinction, albedo, g = minimum(medium.extinction, 1e8), medium.single_albedo, medium.mean_cosine
    lane, likelihoods = int(uniform(sampler) * 4), Color(1.0)
    weight = select(
        medium.reflectance > 0, 1 / maximum(medium.reflectance, 1e-6), Color(0.0)
    )  # the lobe's weight had it
    leave(tracer.point, direction, RayKind.ALL, 0.0, ray)
    for collision in range(MOST_COLLISIONS):
        ray.far = -log(1 - uniform(sampler)) / extinction[lane]
        is_out = hits_instance(tracer.geometry, tracer.point.instance, ray, hit)
        likelihoods *= exp(-extinction * (hit.distance if is_out else ray.far)) * (Color(1.0) if is_out else extinction)
        likelihoods /= max(mean(likelihoods), 1e-30)
        if is_out:
            tracer.throughput *= weight * likelihoods
            emerge(tracer, ray, hit)
            return True
        weight *= albedo
        strongest = lane_max(weight * likelihoods)
        if strongest < FAINT:
            if not uniform(sampler) * FAINT < strongest:
                break
            weight *= FAINT / strongest
        if collision == DIRECTED_COLLISIONS and g > 0:
            extinction, albedo, g = extinction * (1 - albedo * g), albedo * (1 - g) / (1 - albedo * g), 0.0
        ray.origin, ray.near, ray.from_instance = ray.origin + ray.direction * ray.far, 0.0, NOTHING
        ray.direction = sample_henyey_greenstein(ray.direction, g, uniform(sampler), uniform(sampler))
    return False
