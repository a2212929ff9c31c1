"""The path tracer (Kajiya 1986), with light sampling, multiple importance sampling and Russian roulette."""

from ..core.lanes import Float4, Vec3, any_lane, lane_max
from ..core.language import inlined, kernel, local
from ..core.maths import mean, sqrt, square
from ..core.sampler import stratified
from ..lights.records import LightSample, Receiver
from ..shading import scattering
from ..shading.records import Event, Response
from . import interiors, steps
from .direct import gather_one
from .recording import add_reflected_light, note_first_scattering
from .shading_modes import ALREADY_LIT, mode_shader
from .shadows import visibility
from .tracer import Dimension, Method, Tracer

MOST_STEPS = 4096  # bounds a path whatever the settings


@inlined
def power_heuristic(own: float, other: float) -> float:
    """Veach and Guibas 1995."""
    return 1 / (1 + square(other / own))


@inlined
def add_direct_light(tracer: Tracer, u: Float4, scattering_chance: float) -> None:
    lights, receiver, sample, response = tracer.lights, local(Receiver), local(LightSample), local(Response)
    steps.describe_receiver(tracer.point, tracer.surface.events, receiver)
    if not lights.sample(lights, tracer, receiver, Vec3(u), sample):
        return
    scattering.evaluate(tracer.surface, sample.direction, response)
    steps.tint(sample, response)
    if not any_lane(scattering.total(response) * sample.light != 0):
        return
    light = sample.light * visibility(tracer, tracer.point, sample)
    if any_lane(light != 0):
        if sample.density > 0:
            light *= power_heuristic(sample.density, response.density * scattering_chance)
        if tracer.interiors.count:
            light *= interiors.transmittance(tracer.interiors, sample.distance)
        add_reflected_light(tracer, light, response)


@inlined
def survives(tracer: Tracer, u: float) -> bool:
    """Russian roulette."""
    chance = min(sqrt(lane_max(tracer.throughput)), 1.0) if tracer.depth > 1 else 1.0
    tracer.throughput /= chance
    return u < chance


@kernel
def trace_path(tracer: Tracer) -> None:
    geometry, ray, hit, point, surface = tracer.geometry, tracer.ray, tracer.hit, tracer.point, tracer.surface
    scatter = local(scattering.Scatter)
    may_scatter = True
    for step in range(MOST_STEPS):
        found = geometry.intersect(geometry, ray, hit)
        reach = hit.distance if found else ray.far
        steps.add_lamps(tracer, reach)
        if not found:
            steps.add_sky(tracer)
            return
        if tracer.interiors.count:
            tracer.throughput *= interiors.transmittance(tracer.interiors, reach - ray.near)

        steps.arrive(tracer)
        steps.shade(tracer)
        if surface.interior_ior > 0 and interiors.is_hidden_boundary(tracer):
            interiors.cross_boundary(tracer)
            steps.pass_through(ray, hit)
            continue
        if tracer.depth == 0:
            steps.hold_out(tracer)
        if tracer.record_surface:
            tracer.record_surface(tracer)
        steps.add_emission(tracer)
        is_lit = bool(tracer.shade_by_mode) and tracer.shade_by_mode(tracer, step, may_scatter)

        to_scatter = surface.total_chance if may_scatter else 0.0
        to_pass = (
            mean(surface.transparency) if tracer.transparent_depth < tracer.options.transparent_max_bounces else 0.0
        )
        if not to_scatter + to_pass > 0:
            return
        scattering_chance = to_scatter / (to_scatter + to_pass)
        dimension = step * Dimension.EACH_BOUNCE
        if may_scatter and surface.events & scattering.SMOOTH and tracer.lights.sample and not is_lit:
            add_direct_light(tracer, stratified(tracer.sampler, dimension + Dimension.LIGHT), scattering_chance)

        u = stratified(tracer.sampler, dimension + Dimension.SCATTER)
        if u.z >= scattering_chance:
            tracer.throughput *= surface.transparency / (1 - scattering_chance)
            tracer.transparent_depth += 1
            steps.pass_through(ray, hit)
            continue
        if not scattering.sample(point, surface, Vec3(u.x, u.y, u.z / scattering_chance), scatter):
            return
        density = scatter.response.density * scattering_chance
        tracer.throughput *= scattering.total(scatter.response) / density
        note_first_scattering(tracer, scatter.event, scatter.response)
        steps.describe_receiver(point, surface.events, tracer.origin)
        tracer.origin.density = 0.0 if scatter.event & Event.SINGULAR else ALREADY_LIT if is_lit else density
        if surface.interior_ior > 0 and scatter.event & Event.TRANSMISSION:
            interiors.cross_boundary(tracer)
        may_scatter = steps.bounce(tracer, scatter.direction, scatter.event)
        if not survives(tracer, u.w):
            return


METHOD = Method(trace_path, shade_by_mode=mode_shader(gather_one))
