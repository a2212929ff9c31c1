"""Writes the passes other than Combined. These plug-ins are compiled only when a pass needs them."""

from ..core.frames import transform_point
from ..core.lanes import Color, Float4, Vec3, all_lanes, any_lane, with_lane
from ..core.language import inlined, kernel, local
from ..core.maths import length, mean, normalize_or, saturate
from ..film import BRIGHTEST, Slot
from ..geometry.records import InstanceInfo
from ..scene import Projection
from ..shading.records import Event, Response, to_rgb
from .tracer import Tracer

ALPHA_THRESHOLD = 0.5  # data passes look through surfaces that are more transparent
SHARP_SHARE = 0.75  # the denoiser's guides follow the path through surfaces that are mostly mirror or glass
LIGHT_SLOTS = (Slot.EMISSION, Slot.ENVIRONMENT, Slot.AMBIENT, *(slot for slot in Slot if slot >= Slot.DIFFUSE_DIRECT))


@inlined
def add(tracer: Tracer, slot: int, value: Float4) -> None:
    place = tracer.film.places[slot]
    if place and not tracer.measures_irradiance and all_lanes(abs(value) < BRIGHTEST):
        tracer.pixel[place] += value


@kernel
def add_color(tracer: Tracer, slot: int, color: Color) -> None:
    add(tracer, slot, Float4(to_rgb(tracer, color)))


@kernel
def record_light(tracer: Tracer, slot: int, light: Color, diffuse: Color, glossy: Color) -> None:
    """Light in one of the two diffuse slots is split among the kinds of scattering."""
    if slot != Slot.DIFFUSE_DIRECT and slot != Slot.DIFFUSE_INDIRECT:
        add_color(tracer, slot, light)
    elif tracer.first_event & Event.VOLUME:
        add_color(tracer, slot + Slot.VOLUME_DIRECT - Slot.DIFFUSE_DIRECT, light)
    else:
        add_color(tracer, slot, diffuse)
        add_color(tracer, slot + Slot.GLOSSY_DIRECT - Slot.DIFFUSE_DIRECT, glossy)
        add_color(tracer, slot + Slot.TRANSMISSION_DIRECT - Slot.DIFFUSE_DIRECT, light - diffuse - glossy)


@kernel
def survey(tracer: Tracer, albedos: Response) -> tuple[Vec3, float]:
    """Sums the lobes' albedos by kind. Returns their mean normal, and the share of the sharp ones."""
    albedos.diffuse = albedos.glossy = albedos.transmission = Color(0.0)
    normal, sharp = Vec3(0.0), 0.0
    for index in range(tracer.surface.count):
        closure = tracer.surface.closures[index]
        for lobe in range(closure.lobe_count):
            event, albedo = closure.events[lobe], closure.albedos[lobe]
            if event & (Event.DIFFUSE | Event.SUBSURFACE):
                albedos.diffuse += albedo
            elif event & Event.TRANSMISSION:
                albedos.transmission += albedo
            else:
                albedos.glossy += albedo
            normal += closure.plain.normal * mean(albedo)
            sharp += mean(albedo) if event & (Event.SINGULAR | Event.SUBSURFACE) == Event.SINGULAR else 0.0
    all_lobes = mean(albedos.diffuse + albedos.glossy + albedos.transmission)
    return normalize_or(normal, tracer.point.normal), sharp / max(all_lobes, 1e-20)


@inlined
def record_first_hit(tracer: Tracer) -> None:
    point, info = tracer.point, local(InstanceInfo)
    tracer.geometry.describe(tracer.geometry, point.instance, point.time, info)
    seen = transform_point(tracer.lens.to_camera, point.position)
    depth = length(seen) if tracer.lens.projection == Projection.EQUIRECTANGULAR else seen.z
    add(tracer, Slot.FIRST_HIT, Float4(depth, info.pass_index, tracer.materials[point.material].pass_index, 0))
    add(tracer, Slot.POSITION, Float4(point.position))


@inlined
def clearness(tracer: Tracer) -> float:
    """One minus the mist at the point."""
    seen = transform_point(tracer.lens.to_camera, tracer.point.position)
    distance = abs(seen.z) if tracer.lens.projection == Projection.ORTHOGRAPHIC else length(seen)
    return (
        1 - saturate((distance - tracer.options.mist_start) / tracer.options.mist_depth) ** tracer.options.mist_exponent
    )


@kernel
def record_surface(tracer: Tracer) -> None:
    """Notes what the path has just hit and shaded."""
    if tracer.depth > 0 and not any_lane(tracer.guide_weight > 0):
        return
    albedos, surface = local(Response), tracer.surface
    normal, sharp = survey(tracer, albedos)
    opacity = saturate(1 - mean(surface.transparency))
    if tracer.depth == 0:
        if opacity >= ALPHA_THRESHOLD and not tracer.has_recorded_surface:
            tracer.has_recorded_surface = True
            if tracer.is_first_sample:
                record_first_hit(tracer)
            add(tracer, Slot.NORMAL, with_lane(Float4(normal), 3, 0.0))
            if tracer.film.places[Slot.UV]:
                uv, found = tracer.geometry.attribute(tracer.geometry, tracer.point, tracer.options.uv_attribute)
                add(tracer, Slot.UV, Float4(uv.x, uv.y, 1, 0) if found else Float4(0.0))
        if tracer.film.places[Slot.NORMAL]:
            add(tracer, Slot.NORMAL, Float4(0, 0, 0, clearness(tracer) * mean(tracer.throughput) * opacity))
        add_color(tracer, Slot.DIFFUSE_COLOR, tracer.throughput * albedos.diffuse)
        add_color(tracer, Slot.GLOSSY_COLOR, tracer.throughput * albedos.glossy)
        add_color(tracer, Slot.TRANSMISSION_COLOR, tracer.throughput * albedos.transmission)

    albedo = albedos.diffuse + albedos.glossy + albedos.transmission
    if sharp > SHARP_SHARE:
        tracer.guide_weight *= saturate(albedo + surface.transparency)
    else:
        add_color(tracer, Slot.GUIDE_ALBEDO, tracer.guide_weight * saturate(albedo + surface.emission))
        add(tracer, Slot.GUIDE_NORMAL, Float4(normal * mean(tracer.guide_weight) * opacity))
        tracer.guide_weight *= saturate(surface.transparency)
