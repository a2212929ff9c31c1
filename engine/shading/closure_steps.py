"""The steps that every model's generated plug-ins share."""

from ..core.frames import set_frame, set_frame_along, to_local
from ..core.lanes import Color, Vec3, any_lane
from ..core.language import copy, inlined, outlined
from ..core.maths import FLOAT_MAX, clamp, mean, normalize, normalize_or
from .model import LARGEST
from .normals import bend_for_reflection, bump_shadow, corrects_bumps
from .records import Closure, Event, Response, ShadingPoint, Site, Surface

LOWEST_VIEW = 1e-4  # the cosine at which a viewer behind the shading normal is put


@inlined
def set_site(site: Site, view: Vec3, normal: Vec3, tangent: Vec3, anisotropic: bool) -> None:
    if anisotropic and any_lane(tangent != 0):
        set_frame_along(site, normal, tangent)
    else:
        set_frame(site, normal)
    v = to_local(site, view)
    site.view = v if v.z >= LOWEST_VIEW else normalize(Vec3(v.x, v.y, LOWEST_VIEW))


@inlined
def begin(c: Closure, point: ShadingPoint, surface: Surface, weight: Color, kernels: Closure, cover: Closure) -> None:
    c.point, c.surface, c.weight, c.cover = point, surface, weight, cover
    c.respond, c.sample, c.transmit = kernels.respond, kernels.sample, kernels.transmit
    c.wavelengths, c.backfacing, c.outer_ior = point.context.wavelengths, point.backfacing, point.outer_ior


@outlined
def set_other_site(site: Site, view: Vec3, normal: Vec3, tangent: Vec3) -> None:
    set_site(site, view, normal, tangent, True)


@inlined
def orient(c: Closure, point: ShadingPoint, given: Vec3, tangent: Vec3, anisotropic: bool, bends: bool) -> None:
    normal, c.is_bumped, c.is_bent = point.normal, False, False
    if any_lane(given != 0):
        normal = normalize_or(given, normal)
        c.is_bumped = any_lane(given != point.normal) and not point.is_curve
    set_site(c.plain, point.view, normal, tangent, anisotropic)
    copy(c.bent, c.plain)
    if bends and corrects_bumps(point):
        normal, c.is_bent = bend_for_reflection(normal, point.face_normal, point.view)
        if c.is_bent:
            set_other_site(c.bent, point.view, normal, tangent if anisotropic else Vec3(0.0))


@inlined
def switch_on(c: Closure, surface: Surface, lobe: int, event: int, albedo: Color) -> None:
    albedo = clamp(c.weight * albedo, 0.0, LARGEST)
    chance = mean(albedo)
    c.albedos[lobe], c.chances[lobe], c.events[lobe] = albedo, chance, event
    surface.total_chance += chance
    if event & Event.DIFFUSE:
        surface.ambient += albedo
    surface.events |= event if chance > 0 else 0


@inlined
def split_albedo(c: Closure, lobe: int, spare: int, reflected: Color) -> None:
    """Moves the reflected part of a two-sided lobe's albedo to a lobe that is never sampled, for the colour passes."""
    part = clamp(c.weight * reflected, 0.0, c.albedos[lobe])
    c.albedos[lobe] -= part
    c.albedos[spare], c.chances[spare], c.events[spare] = part, 0.0, c.events[lobe] & ~Event.TRANSMISSION


@inlined
def finish(c: Closure, surface: Surface, lobe_count: int) -> None:
    c.lobe_count = lobe_count
    surface.closures[surface.count] = c
    surface.count += 1


@inlined
def is_on_side(event: int, l: Vec3) -> bool:
    return bool((event & Event.REFLECTION and l.z > 0) or (event & Event.TRANSMISSION and l.z < 0))


@inlined
def exposure(c: Closure, site: Site, direction: Vec3, is_diffuse: bool) -> float:
    return bump_shadow(c.point, site.normal, direction, is_diffuse) if c.is_bumped else 1.0


@inlined
def add_lobe(c: Closure, lobe: int, event: int, light: Color, cosine: float, pdf: float, response: Response) -> None:
    light = clamp(light * abs(cosine), 0.0, FLOAT_MAX)
    if event & Event.DIFFUSE:
        response.diffuse += light
    elif cosine > 0:
        response.glossy += light
    else:
        response.transmission += light
    response.density += c.chances[lobe] * max(pdf, 0.0)
