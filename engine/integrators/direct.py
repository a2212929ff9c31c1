"""Direct light for the classic integrators and the shading modes."""

from ..core.lanes import Vec3, any_lane
from ..core.language import Kernel, address, inlined, kernel, local, outlined
from ..core.maths import pi
from ..core.sampler import stratified
from ..film import Slot
from ..lights.records import LightSample, Receiver, power_heuristic
from ..shading import scattering
from ..shading.records import Response, ShadingPoint, Surface, spectrum
from . import interiors, steps
from .recording import add_found_light, add_reflected_light
from .shading_modes import aim_from
from .shadows import visibility
from .tracer import Dimension, Tracer

EACH_SOURCE = 1 << 16  # dimensions: more than any path has


@inlined
def add_sample(
    tracer: Tracer, point: ShadingPoint, surface: Surface, sample: LightSample, share: float, shadows: bool
) -> None:
    """`point` is the hit, or a station that stands in for it."""
    response, is_hit = local(Response), address(point) == address(tracer.point)
    scattering.evaluate(surface, sample.direction, response)
    steps.tint(sample, response)
    if is_hit and sample.density > 0:  # a glossy ray may find this light too
        weight = power_heuristic(sample.density, response.density)
        response.glossy *= weight
        response.transmission *= weight
    light = sample.light * share
    if not any_lane(scattering.total(response) * light != 0):
        return
    if shadows:
        if not is_hit:
            aim_from(tracer.point, point, sample)
        light *= visibility(tracer, tracer.point, sample)
    if tracer.interiors.count:
        light *= interiors.transmittance(tracer.interiors, sample.distance)
    add_reflected_light(tracer, light, response)


@kernel
def gather_one(tracer: Tracer, point: ShadingPoint, surface: Surface, share: float, step: int) -> None:
    """The light of one source, chosen at random."""
    lights, receiver, sample = tracer.lights, local(Receiver), local(LightSample)
    steps.describe_receiver(point, surface.events, receiver)
    u = Vec3(stratified(tracer.sampler, step * Dimension.EACH_BOUNCE + Dimension.LIGHT))
    if lights.sample and lights.sample(lights, tracer, receiver, u, sample):
        add_sample(tracer, point, surface, sample, share, True)


def gatherer(shadows: bool, as_points: bool) -> Kernel:
    @outlined
    def gather_all(tracer: Tracer, point: ShadingPoint, surface: Surface, share: float, step: int) -> None:
        """The ambient term and the sum over lights."""
        lights, receiver, sample = tracer.lights, local(Receiver), local(LightSample)
        steps.describe_receiver(point, surface.events, receiver)
        ambient = spectrum(tracer, Vec3(tracer.options.ambient))
        if lights.ambient:
            ambient += lights.ambient(lights, tracer, receiver) / pi  # a sun of strength π is OpenGL's light of 1
        add_found_light(tracer, surface.ambient * ambient * share, Slot.AMBIENT)
        if not surface.events & scattering.SMOOTH:
            return
        u = Vec3(0.5)
        for source in range(lights.source_count):
            if not as_points:
                u = Vec3(
                    stratified(tracer.sampler, source * EACH_SOURCE + step * Dimension.EACH_BOUNCE + Dimension.LIGHT)
                )
            if lights.sample_source(lights, tracer, receiver, source, u, as_points, sample):
                add_sample(tracer, point, surface, sample, share, shadows)

    return gather_all
