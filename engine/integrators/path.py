"""The path tracer (Kajiya 1986), with light sampling, multiple importance sampling and Russian roulette."""

from ..core.lanes import Float4, Vec3, any_lane, lane_max
from ..core.language import inlined, kernel, local
from ..core.maths import mean, sqrt
from ..core.sampler import stratified, uniform
from ..geometry.records import pass_through
from ..lights.records import LightSample, Receiver, power_heuristic
from ..shading import scattering
from ..shading.records import Event, Response
from . import interiors, steps
from .direct import gather_one
from .recording import add_reflected_light, note_first_scattering
from .shading_modes import ALREADY_LIT, mode_shader
from .shadows import visibility
from .tracer import Dimension, Method, Outcome, Tracer


@inlined
def add_light_sample(tracer: Tracer, receiver: Receiver, u: Vec3, scattering_chance: float) -> None:
    lights, sample, response = tracer.lights, local(LightSample), local(Response)
    if not lights.sample(lights, tracer, receiver, u, sample):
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
def receive_here(tracer: Tracer, receiver: Receiver) -> None:
    """Light samples and the ray that leaves must agree on this, or their weights would not add up to one."""
    steps.describe_receiver(tracer.point, tracer.surface.events, receiver)
    receiver.visits_all = tracer.depth == 0 and tracer.lights.rewards_visits


@inlined
def add_direct_light(tracer: Tracer, u: Float4, scattering_chance: float) -> None:
    receiver = local(Receiver)
    receive_here(tracer, receiver)
    for source in range(tracer.lights.source_count if receiver.visits_all else 1):
        add_light_sample(tracer, receiver, Vec3(u.x, u.y, source if receiver.visits_all else u.z), scattering_chance)


@inlined
def survives(tracer: Tracer, u: float) -> bool:
    """Russian roulette."""
    chance = min(sqrt(lane_max(abs(tracer.throughput))), 1.0) if tracer.depth > 1 else 1.0
    tracer.throughput /= chance
    return u < chance


@inlined
def advance(tracer: Tracer, step: int) -> Outcome:
    """Follows the ray, gathering the lamps and the sky in its way."""
    ray, hit, start = tracer.ray, tracer.hit, tracer.ray.near
    if tracer.through_media:
        outcome = tracer.through_media(tracer, step)
    else:
        outcome = Outcome.HIT if tracer.geometry.intersect(tracer.geometry, ray, hit) else Outcome.ESCAPED
        steps.add_lamps(tracer, hit.distance if outcome == Outcome.HIT else ray.far)
    if outcome == Outcome.ESCAPED:
        steps.add_sky(tracer)
    elif outcome == Outcome.HIT and tracer.interiors.count:
        tracer.throughput *= interiors.transmittance(tracer.interiors, hit.distance - start)
    return outcome


@inlined
def meet_surface(tracer: Tracer) -> Outcome:
    steps.arrive(tracer)
    steps.shade(tracer)
    if tracer.surface.interior_ior > 0 and interiors.is_hidden_boundary(tracer):
        interiors.cross_boundary(tracer)
        pass_through(tracer.ray, tracer.hit)
        return Outcome.PASSED
    if tracer.depth == 0:
        steps.hold_out(tracer)
    if tracer.record_surface:
        tracer.record_surface(tracer)
    steps.add_emission(tracer)
    return Outcome.HIT


@inlined
def leave_surface(tracer: Tracer, step: int) -> Outcome:
    """Adds the direct light and sends the ray on. After a subsurface walk, HIT stands for the way out."""
    point, surface, scatter = tracer.point, tracer.surface, local(scattering.Scatter)
    is_lit = bool(tracer.shade_by_mode) and tracer.shade_by_mode(tracer, step, tracer.may_scatter)
    may_pass = tracer.transparent_depth < tracer.options.transparent_max_bounces
    to_scatter = surface.total_chance if tracer.may_scatter else 0.0
    to_pass = mean(surface.transparency) if may_pass else 0.0
    if not to_scatter + to_pass > 0:
        return Outcome.ENDED
    scattering_chance = to_scatter / (to_scatter + to_pass)
    dimension = step * Dimension.EACH_BOUNCE
    if tracer.may_scatter and surface.events & scattering.SMOOTH and tracer.lights.sample and not is_lit:
        add_direct_light(tracer, stratified(tracer.sampler, dimension + Dimension.LIGHT), scattering_chance)

    u = stratified(tracer.sampler, dimension + Dimension.SCATTER)
    if u.z >= scattering_chance:
        tracer.throughput *= surface.transparency / (1 - scattering_chance)
        tracer.transparent_depth += 1
        pass_through(tracer.ray, tracer.hit)
        return Outcome.PASSED
    if not scattering.sample(point, surface, Vec3(u.x, u.y, u.z / scattering_chance), scatter):
        return Outcome.ENDED
    density = scatter.response.density * scattering_chance
    tracer.throughput *= scattering.total(scatter.response) / density
    if scatter.event & Event.SUBSURFACE:
        return Outcome.HIT if tracer.walk(tracer, scatter.closure, scatter.direction) else Outcome.ENDED
    note_first_scattering(tracer, scatter.event, scatter.response)
    receive_here(tracer, tracer.origin)
    tracer.origin.density = 0.0 if scatter.event & Event.SINGULAR else ALREADY_LIT if is_lit else density
    if surface.interior_ior > 0 and scatter.event & Event.TRANSMISSION:
        interiors.cross_boundary(tracer)
    steps.bounce(tracer, scatter.direction, scatter.event)
    return Outcome.SCATTERED if survives(tracer, u.w) else Outcome.ENDED


@kernel
def trace_path(tracer: Tracer) -> None:
    tracer.may_scatter, outcome = True, Outcome.PASSED
    for step in range(steps.MOST_STEPS):
        if outcome != Outcome.HIT:
            outcome = advance(tracer, step)
            if outcome == Outcome.HIT:
                outcome = meet_surface(tracer)
            elif outcome != Outcome.SCATTERED or not survives(tracer, uniform(tracer.sampler)):
                return
        if outcome == Outcome.HIT:
            outcome = leave_surface(tracer, step)
            if outcome == Outcome.ENDED:
                return


METHOD = Method(trace_path, shade_by_mode=mode_shader(gather_one), goes_inside=True)
