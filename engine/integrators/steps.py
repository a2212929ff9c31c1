"""The steps of following a ray that all integrators share."""

from ..core.lanes import Color, Vec3, any_lane
from ..core.language import inlined
from ..core.maths import saturate
from ..film import Slot
from ..geometry.records import FARTHEST, RayKind, leave
from ..lights.records import LightSample, Receiver
from ..shading.interpreter import run
from ..shading.records import Event, Response, ShadingPoint
from .interiors import outer_ior
from .recording import add_found_light, add_transparency
from .tracer import Tracer

MOST_STEPS = 4096  # bounds a path whatever the settings


@inlined
def arrive(tracer: Tracer) -> None:
    """Fills in the point that the ray has hit."""
    point = tracer.point
    tracer.geometry.locate(tracer.geometry, tracer.ray, tracer.hit, point)
    point.context, point.ray_kind = tracer, tracer.ray.kind
    point.footprint = tracer.pixel_width + tracer.lens.pixel_spread * tracer.hit.distance
    point.outer_ior = outer_ior(tracer.interiors, point.instance)
    if tracer.measures_irradiance and tracer.depth == 0:
        point.material = tracer.options.white_material


@inlined
def shade(tracer: Tracer) -> None:
    run(tracer.materials[tracer.point.material].surface, tracer.point, tracer.surface)
    if tracer.surface.disperses and not tracer.is_monochrome:  # the first wavelength goes on for all four
        tracer.throughput, tracer.is_monochrome = tracer.throughput * Color(4, 0, 0, 0), True


@inlined
def hold_out(tracer: Tracer) -> None:
    """Cuts a hole in the picture where the camera sees a holdout object or shader."""
    surface = tracer.surface
    if tracer.point.holdout:
        surface.holdout = saturate(1 - surface.transparency).y
        surface.emission, surface.count, surface.events, surface.total_chance = Color(0.0), 0, 0, 0.0
    add_transparency(tracer, surface.holdout)


@inlined
def add_emission(tracer: Tracer) -> None:
    lights, light = tracer.lights, tracer.surface.emission
    if any_lane(light > 0):
        if lights.emission_weight and tracer.origin.density > 0:
            light *= lights.emission_weight(lights, tracer.origin, tracer.point)
        add_found_light(tracer, light, Slot.EMISSION)


@inlined
def add_lamps(tracer: Tracer, reach: float) -> None:
    lights = tracer.lights
    if lights.along_ray:
        light = lights.along_ray(lights, tracer, tracer.origin, tracer.ray, reach)
        if any_lane(light != 0):
            add_found_light(tracer, light, Slot.EMISSION)


@inlined
def add_sky(tracer: Tracer) -> None:
    lights = tracer.lights
    is_cut_out = tracer.depth == 0 and tracer.options.transparent
    if is_cut_out:
        add_transparency(tracer, 1.0)
    if lights.from_afar and not (is_cut_out and not tracer.record_light):
        light = lights.from_afar(lights, tracer, tracer.origin, tracer.ray)
        if is_cut_out:  # the Environment pass shows the sky all the same
            tracer.record_light(tracer, Slot.ENVIRONMENT, tracer.throughput * light, light, light)
        else:
            add_found_light(tracer, light, Slot.ENVIRONMENT)


@inlined
def describe_receiver(point: ShadingPoint, events: int, receiver: Receiver) -> None:
    receiver.position, receiver.normal = point.position, point.normal
    receiver.time, receiver.footprint = point.time, point.footprint
    receiver.transmits = events & Event.TRANSMISSION != 0 or point.is_curve
    receiver.visits_all = False


@inlined
def tint(sample: LightSample, response: Response) -> None:
    """Applies a light's tints and ray visibility."""
    response.diffuse *= sample.diffuse_tint * float(sample.visibility & RayKind.DIFFUSE != 0)
    response.glossy *= sample.specular_tint * float(sample.visibility & RayKind.GLOSSY != 0)
    response.transmission *= sample.specular_tint * float(sample.visibility & RayKind.TRANSMISSION != 0)


@inlined
def bounce(tracer: Tracer, direction: Vec3, event: int) -> bool:
    """Sends the ray on from the point. Returns whether the path may be scattered again after this."""
    options = tracer.options
    tracer.event, tracer.pixel_width = event, tracer.point.footprint
    tracer.depth += 1
    if event & Event.VOLUME:
        kind = RayKind.VOLUME
        tracer.volume_depth += 1
        within_limit = tracer.volume_depth <= options.volume_bounces
    elif event & Event.TRANSMISSION:
        kind = RayKind.TRANSMISSION
        tracer.transmission_depth += 1
        within_limit = tracer.transmission_depth <= options.transmission_bounces
    elif event & Event.DIFFUSE:
        kind = RayKind.DIFFUSE
        tracer.diffuse_depth += 1
        within_limit = tracer.diffuse_depth <= options.diffuse_bounces
    else:
        kind = RayKind.GLOSSY
        tracer.glossy_depth += 1
        within_limit = tracer.glossy_depth <= options.glossy_bounces
    leave(tracer.point, direction, kind, FARTHEST, tracer.ray)
    tracer.may_scatter = within_limit and tracer.depth <= options.max_bounces
    return tracer.may_scatter
