"""Turns a glimpse of a lamp into light."""

from functools import cache

from ..core.lanes import Color, Vec3
from ..core.language import Kernel, inlined, kernel, local
from ..core.maths import FLOAT_MAX, dot, length
from ..geometry.records import NOTHING, RayKind
from ..shading.interpreter import run
from ..shading.probe import free_point
from ..shading.records import Context, ShadingPoint, Surface, spectrum
from .emitters import Glimpse, Lamp
from .records import LightSample, Receiver


@inlined
def shine(lamp: Lamp, context: Context, receiver: Receiver, glimpse: Glimpse, ray_kind: int) -> Color:
    light = spectrum(context, lamp.intensity) * glimpse.scale
    if lamp.attenuates and ray_kind != RayKind.CAMERA:
        centre = lamp.position - receiver.position
        d = glimpse.distance if lamp.half_height > 0 else length(centre)
        light *= d * d / max(dot(lamp.attenuation, Vec3(1, d, d * d)), 1e-20)
    if lamp.material >= 0:
        light *= lamp.kind.emission(lamp, context, receiver, glimpse, ray_kind)
    return light


@inlined
def sample_lamp(lamp: Lamp, context: Context, receiver: Receiver, u: Vec3, as_point: bool, out: LightSample) -> bool:
    glimpse = local(Glimpse)
    if context.depth > lamp.max_bounces or not lamp.kind.sample(lamp, receiver, u, as_point, glimpse):
        return False
    out.direction, out.distance = glimpse.direction, glimpse.distance
    out.light, out.density = shine(lamp, context, receiver, glimpse, 0), glimpse.density if lamp.uses_mis else 0.0
    out.diffuse_tint, out.specular_tint = spectrum(context, lamp.diffuse_tint), spectrum(context, lamp.specular_tint)
    out.casts_shadow, out.visibility = lamp.casts_shadow, lamp.visibility
    out.instance = out.primitive = NOTHING
    return True


@cache
def node_runner(coordinates: Kernel) -> Kernel:
    @kernel
    def lamp_emission(lamp: Lamp, context: Context, receiver: Receiver, glimpse: Glimpse, ray_kind: int) -> Color:
        here, surface = local(ShadingPoint), local(Surface)
        position = glimpse.normal  # on a sun
        if glimpse.distance < FLOAT_MAX:
            position = receiver.position + glimpse.direction * glimpse.distance
        free_point(context, position, glimpse.normal, -glimpse.direction, here)
        here.lamp, here.material, here.ray_kind = lamp.placement, lamp.material, ray_kind
        here.distance, here.time = glimpse.distance, receiver.time
        x, y = coordinates(lamp, glimpse, position - lamp.position)
        here.u, here.v = y, 1 - x - y  # as a triangle's barycentric coordinates
        run(context.materials[lamp.material].emission, here, surface)
        return surface.emission

    return lamp_emission
