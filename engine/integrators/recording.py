"""How integrators report light: clamped, summed, and sorted into passes if any are wanted."""

from ..core.lanes import Color
from ..core.language import inlined
from ..core.maths import lane_sum, mean
from ..film import Slot
from ..shading.records import Response
from .tracer import Tracer


@inlined
def clamp_scale(tracer: Tracer, light: Color, is_indirect: bool) -> float:
    limit = tracer.options.sample_clamp_indirect if is_indirect else tracer.options.sample_clamp_direct
    brightness = lane_sum(abs(light * (tracer.to_red + tracer.to_green + tracer.to_blue)))
    return limit / brightness if brightness > limit else 1.0


@inlined
def add_found_light(tracer: Tracer, light: Color, slot: int) -> None:
    """Light that the ray has run into. `slot` is its pass if the camera sees it directly."""
    light *= tracer.throughput
    light *= clamp_scale(tracer, light, tracer.depth > 1)
    tracer.radiance += light
    if tracer.record_light:
        way = slot if tracer.depth == 0 else Slot.DIFFUSE_DIRECT if tracer.depth == 1 else Slot.DIFFUSE_INDIRECT
        tracer.record_light(tracer, way, light, light * tracer.diffuse_share, light * tracer.glossy_share)


@inlined
def add_reflected_light(tracer: Tracer, incident: Color, response: Response) -> None:
    """Light that was sampled at the current point, with the surface's response to it."""
    incident *= tracer.throughput
    reflectance = response.diffuse + response.glossy + response.transmission
    incident *= clamp_scale(tracer, incident * reflectance, tracer.depth > 0)
    light = incident * reflectance
    tracer.radiance += light
    if tracer.record_light:
        if tracer.depth == 0:
            tracer.record_light(
                tracer, Slot.DIFFUSE_DIRECT, light, incident * response.diffuse, incident * response.glossy
            )
        else:
            diffuse, glossy = light * tracer.diffuse_share, light * tracer.glossy_share
            tracer.record_light(tracer, Slot.DIFFUSE_INDIRECT, light, diffuse, glossy)


@inlined
def note_first_scattering(tracer: Tracer, event: int, response: Response) -> None:
    if tracer.depth == 0 and tracer.record_light:
        reflectance = response.diffuse + response.glossy + response.transmission + 1e-30
        tracer.diffuse_share, tracer.glossy_share = response.diffuse / reflectance, response.glossy / reflectance
        tracer.first_event = event


@inlined
def add_transparency(tracer: Tracer, share: float) -> None:
    tracer.transparency += mean(tracer.throughput) * share
