"""The ray tree that the Local, Whitted and Distributed integrators share."""

from ..core.lanes import Color, Vec3, lane_max
from ..core.language import Kernel, inlined, kernel, local, outlined
from ..core.maths import exp, mean
from ..core.sampler import stratified, uniform
from ..film import Slot
from ..geometry.records import FARTHEST, pass_through
from ..shading import scattering
from ..shading.records import Event, spectrum
from . import interiors, steps
from .branches import Branches, carry, postpone, resume
from .direct import gatherer
from .recording import add_found_light, note_first_scattering
from .shading_modes import ALREADY_LIT, mode_shader
from .tracer import Dimension, Method, Tracer

MOST_RAYS = 4096  # for one sample
FAINTEST = 2e-4  # rays that would add less are not traced (Hall and Greenberg 1983)
NO_CHANCE = 1e-15  # a lobe whose chance is exactly 0 would not be evaluated either
ROULETTE_BELOW = 0.03  # where there is noise anyway, fainter rays play Russian roulette


@inlined
def pass_fog(tracer: Tracer, distance: float) -> None:
    clear = exp(-tracer.options.fog_density * distance)
    add_found_light(tracer, spectrum(tracer, Vec3(tracer.options.fog_color)) * (1 - clear), Slot.ENVIRONMENT)
    tracer.throughput *= clear


@inlined
def reach_surface(tracer: Tracer, is_first: bool) -> bool:
    """Follows the ray to the next surface that is really there, and shades it."""
    ray, hit = tracer.ray, tracer.hit
    start = 0.0 if is_first else ray.near
    for _ in range(MOST_RAYS):
        found = tracer.geometry.intersect(tracer.geometry, ray, hit)
        reach = hit.distance if found else ray.far
        steps.add_lamps(tracer, reach)
        if tracer.options.fog_density > 0 and (found or tracer.depth > 0 or not tracer.options.transparent):
            pass_fog(tracer, reach - start if found else FARTHEST)
        if not found:
            steps.add_sky(tracer)
            break
        if tracer.interiors.count:
            tracer.throughput *= interiors.transmittance(tracer.interiors, reach - ray.near)
        steps.arrive(tracer)
        steps.shade(tracer)
        if not (tracer.surface.interior_ior > 0 and interiors.is_hidden_boundary(tracer)):
            return True
        interiors.cross_boundary(tracer)
        pass_through(ray, hit)
        start = reach
    return False


@inlined
def is_worth_tracing(tracer: Tracer, weight: Color, is_random: bool) -> bool:
    """If so, weighs the tracer's ray."""
    brightest = lane_max(tracer.throughput * weight)
    chance = min(brightest / ROULETTE_BELOW, 1.0) if is_random and tracer.depth > 0 else 1.0
    if not (uniform(tracer.sampler) < chance and brightest > (0.0 if is_random else FAINTEST)):
        return False
    tracer.throughput *= weight / chance
    return True


@outlined
def branch_off(
    tracer: Tracer, branches: Branches, scatter: scattering.Scatter, density: float, is_random: bool
) -> None:
    surface, weight = tracer.surface, scattering.total(scatter.response)
    if is_worth_tracing(tracer, weight, is_random):
        tracer.guide_weight *= min(mean(weight) / (branches.albedo + 1e-20), 1.0)
        note_first_scattering(tracer, scatter.event, scatter.response)
        steps.describe_receiver(tracer.point, surface.events, tracer.origin)
        tracer.origin.density = density
        if surface.interior_ior > 0 and scatter.event & Event.TRANSMISSION:
            interiors.cross_boundary(tracer)
        postpone(tracer, branches, steps.bounce(tracer, scatter.direction, scatter.event))


@inlined
def branch_sharply(tracer: Tracer, branches: Branches, is_random: bool) -> None:
    """A ray for each perfect reflection and refraction."""
    scatter = local(scattering.Scatter)
    for index in range(tracer.surface.count):
        closure = tracer.surface.closures[index]
        for lobe in range(closure.lobe_count):
            is_sharp = closure.events[lobe] & Event.SINGULAR != 0 and closure.chances[lobe] > 0
            if is_sharp and scattering.follow_lobe(tracer.point, closure, lobe, Vec3(0.5), scatter):
                branch_off(tracer, branches, scatter, 0.0, is_random)


@inlined
def sample_only_glossy(tracer: Tracer) -> None:
    surface = tracer.surface
    surface.total_chance = 0.0
    for index in range(surface.count):
        closure = surface.closures[index]
        for lobe in range(closure.lobe_count):
            if closure.events[lobe] & Event.GLOSSY:
                surface.total_chance += closure.chances[lobe]
            else:
                closure.chances[lobe] *= NO_CHANCE


@inlined
def branch_glossily(tracer: Tracer, branches: Branches, step: int, is_lit: bool) -> None:
    scatter = local(scattering.Scatter)
    u = stratified(tracer.sampler, step * Dimension.EACH_BOUNCE + Dimension.SCATTER)
    found = tracer.surface.total_chance > 0 and scattering.sample(tracer.point, tracer.surface, Vec3(u), scatter)
    if found and scatter.event & Event.GLOSSY:
        response = scatter.response
        response.diffuse = Color(0.0)
        response.glossy /= response.density
        response.transmission /= response.density
        branch_off(tracer, branches, scatter, ALREADY_LIT if is_lit else response.density, True)


def tree_tracer(gather: Kernel, *, mirrors: bool, distributed: bool) -> Kernel:
    """A `Tracer.trace` that lights each surface with `gather(tracer, point, surface, share, step)`."""

    @inlined
    def light_surface(tracer: Tracer, branches: Branches, may_scatter: bool) -> None:
        surface, step = tracer.surface, tracer.depth + tracer.transparent_depth
        if tracer.depth == 0:
            steps.hold_out(tracer)
        if tracer.record_surface:
            tracer.record_surface(tracer)
        steps.add_emission(tracer)
        is_lit = bool(tracer.shade_by_mode) and tracer.shade_by_mode(tracer, step, may_scatter)
        branches.albedo = surface.total_chance + mean(surface.transparency)
        if distributed:
            sample_only_glossy(tracer)
        if may_scatter and surface.count and not is_lit:
            gather(tracer, tracer.point, surface, 1.0, step)

        carry(branches.fork, tracer)
        if mirrors and may_scatter and surface.events & Event.SINGULAR:
            branch_sharply(tracer, branches, distributed)
        if distributed and may_scatter:
            branch_glossily(tracer, branches, step, is_lit)
        may_pass = tracer.transparent_depth < tracer.options.transparent_max_bounces
        if may_pass and is_worth_tracing(tracer, surface.transparency, distributed):
            tracer.transparent_depth += 1
            pass_through(tracer.ray, tracer.hit)
            postpone(tracer, branches, may_scatter)

    @kernel
    def trace_tree(tracer: Tracer) -> None:
        branches, may_scatter = local(Branches), True
        branches.count = 0
        if not distributed:
            tracer.ray.time = tracer.origin.time = 0.5
        for count in range(MOST_RAYS):
            if reach_surface(tracer, count == 0):
                light_surface(tracer, branches, may_scatter)
            if branches.count == 0:
                return
            may_scatter = resume(tracer, branches)

    return trace_tree


def classic_method(*, shadows: bool, mirrors: bool, distributed: bool) -> Method:
    gather = gatherer(shadows, as_points=not distributed)
    trace = tree_tracer(gather, mirrors=mirrors, distributed=distributed)
    return Method(trace, every_source=True, is_noiseless=not distributed, shade_by_mode=mode_shader(gather))
