"""The Principled BSDF's transmission with Thin Wall on: both faces of a pane, and all the bounces between them."""

from functools import cache

from ...core.lanes import Color, Vec3
from ...core.language import Kernel, inlined, kernel
from ...core.maths import maximum, safe_sqrt, saturate, sqrt
from ...geometry.records import RayKind
from ...shading.model import LARGEST, Delta, Lobe, Model, parameter
from ...shading.records import Event
from ..terms import fresnel
from ..terms.microfacet import NARROWEST, widths
from . import reflectances
from .diffuse import FLIP
from .facets import GGX, Facets, compensate, reflection, set_widths
from .tables import mirror_albedos

_highlight, _sample_highlight, _highlight_pdf = GGX.evaluate, GGX.sample, GGX.pdf


class Pane(Facets):
    color: Color = parameter("Color", 1.0, "What is left of light that crosses the pane straight")
    ior: float = parameter("IOR", 1.5, low=1e-5, high=1e3)
    specular_tint: Color = parameter("Specular Tint", 1.0, high=LARGEST)
    film_thickness: float = parameter("Thin Film Thickness", 0.0, high=1e6)
    film_ior: float = parameter("Thin Film IOR", 1.33, low=1e-5, high=1e3)
    curve: reflectances.TintedDielectric
    mirror: Color
    transmitted: Color
    spread: Vec3  # the widths of the transmitted lobe
    spread_gain: float
    is_clear: bool


@inlined
def _bare(p: Pane, cosine: float) -> Color:
    return reflectances.dielectric(p.curve, cosine)


@inlined
def _filmed(p: Pane, cosine: float) -> Color:
    return reflectances.filmed_dielectric(p, p.curve, cosine, p.film_thickness, p.film_ior)


@kernel
def _prepare(p: Pane, v: Vec3, reflectance: Color) -> None:
    cos_t = fresnel.refracted_cosine(v.z, p.ior)
    crossing = p.color ** (1 / cos_t) if cos_t > 0 else Color(0.0)
    p.transmitted = crossing * (1 - reflectance) ** 2 / maximum(1 - (reflectance * crossing) ** 2, 1e-12)
    total = reflectance * (1 + p.transmitted * crossing)
    albedo, mean_albedo, _, _ = mirror_albedos(v.z, p.roughness, 0.0)
    gain, kept = compensate(p, albedo, mean_albedo, saturate(p.specular_tint))
    p.mirror, p.reflected = total * gain, total * kept

    # Kulla and Conty 2017, "Revisiting physically based shading at Imageworks": two refractions as one lobe.
    alpha = saturate(p.roughness**2 * safe_sqrt(3.4 * (p.ior - 1) * (p.ior - 0.5) ** 2 / p.ior**3))
    p.spread, p.is_clear = widths(alpha, alpha), alpha < NARROWEST
    p.spread_gain = 1 / mirror_albedos(v.z, sqrt(alpha), 0.0)[0]
    if p.is_clear and not p.point.ray_kind & RayKind.CAMERA:  # so that lamps shine through windows
        p.surface.transparency += p.weight * p.transmitted
        p.transmitted = Color(0.0)


@inlined
def _mirror(p: Pane, cosine: float) -> Color:
    return p.mirror


@inlined
def _frosted_albedo(p: Pane, v: Vec3) -> Color:
    return Color(0.0) if p.is_clear else p.transmitted


@inlined
def _frosted(p: Pane, l: Vec3, v: Vec3) -> Color:
    return p.transmitted * (p.spread_gain * _highlight(l * FLIP, v, p.spread))


@inlined
def _sample_frosted(p: Pane, v: Vec3, u: Vec3) -> Vec3:
    return _sample_highlight(v, p.spread, u) * FLIP


@inlined
def _frosted_pdf(p: Pane, l: Vec3, v: Vec3) -> float:
    return _highlight_pdf(l * FLIP, v, p.spread)


@inlined
def _clear_albedo(p: Pane, v: Vec3) -> Color:
    return p.transmitted if p.is_clear else Color(0.0)


@inlined
def _straight(p: Pane, v: Vec3) -> Vec3:
    return -v


@cache
def model(has_film: bool) -> Model:
    reflectance: Kernel = _filmed if has_film else _bare

    @inlined
    def prepare(p: Pane, v: Vec3) -> None:
        set_widths(p)
        f0 = fresnel.normal_reflectance(p.ior)
        reflectances.set_dielectric(p.curve, p.ior, f0, f0 * p.specular_tint)
        _prepare(p, v, reflectance(p, v.z))

    frosted = Lobe(Event.GLOSSY | Event.TRANSMISSION, _frosted_albedo, _frosted, _sample_frosted, _frosted_pdf)
    lobes = (*reflection(_mirror), frosted, Delta(Event.TRANSMISSION, _clear_albedo, _straight))
    return Model(name="Pane", parameters=Pane, prepare=prepare, lobes=lobes)
