"""The common part of the Principled BSDF: a metal mixed with a dielectric over a diffuse base.

The metal and the dielectric have the same facets, so one lobe serves both.
"""

from ...core.lanes import Color, Vec3, lane_max
from ...core.language import inlined, kernel
from ...core.maths import lerp, minimum, pi, saturate, sqrt
from ...shading.model import LARGEST, Lobe, Model, parameter
from ...shading.records import Event
from .. import lambert
from ..terms.fresnel import normal_reflectance
from . import reflectances
from .diffuse import cosine_pdf
from .facets import Facets, compensate, reflection, set_widths
from .reflectances import THINNEST_FILM, TintedDielectric, TintedMetal
from .tables import mirror_albedos


class Specular(Facets):
    ior: float = parameter("IOR", 1.5, low=1e-5, high=1e3)
    specular_level: float = parameter("Specular IOR Level", 0.5, high=1e3)
    specular_tint: Color = parameter("Specular Tint", 1.0, high=LARGEST)
    dielectric: TintedDielectric
    dielectric_gain: Color
    below: float  # the share of light that is left for the base


class Opaque(Specular):
    base_color: Color = parameter("Base Color", 0.8, high=LARGEST)
    metallic: float = parameter("Metallic", 0.0)
    has_base: bool = parameter("Base", True, "Off where the base is a shader of its own, in a layer below")
    metal: TintedMetal
    metal_gain: Color
    diffuse: Color


class FilmedSpecular(Specular):
    film_thickness: float = parameter("Thin Film Thickness", 0.0, high=1e6)
    film_ior: float = parameter("Thin Film IOR", 1.33, low=1e-5, high=1e3)


@inlined
def _set_curve(p: Specular) -> None:
    """The level scales F0, and the index follows."""
    eta, f0 = p.ior, normal_reflectance(p.ior)
    true_f0 = f0
    if p.specular_level != 0.5:
        f0 *= 2 * p.specular_level
        true_f0 = min(f0, 0.99)
        root = sqrt(true_f0) if p.ior >= 1 else -sqrt(true_f0)
        eta = (1 + root) / (1 - root)
    reflectances.set_dielectric(p.dielectric, eta, true_f0, f0 * p.specular_tint)


@inlined
def prepare(p: Opaque, v: Vec3) -> None:
    set_widths(p)
    _set_curve(p)
    albedo, mean_albedo, dielectric_rise, metal_rise = mirror_albedos(v.z, p.roughness, p.dielectric.true_f0)
    share = 1 - p.metallic
    p.below, p.reflected, p.dielectric_gain = share, Color(0.0), Color(0.0)
    if share > 0 and p.dielectric.eta != 1:
        gain, kept = compensate(p, albedo, mean_albedo, reflectances.mean_dielectric(p.dielectric))
        reflected = kept * lerp(p.dielectric.f0, Color(1.0), dielectric_rise)
        p.below = share * saturate(1 - lane_max(reflected))
        p.reflected, p.dielectric_gain = share * reflected, share * gain
    if p.metallic > 0:
        reflectances.set_tinted_metal(p.metal, minimum(p.base_color, 1.0), minimum(p.specular_tint, 1.0))
        gain, kept = compensate(p, albedo, mean_albedo, reflectances.mean_metal(p.metal))
        p.metal_gain = p.metallic * gain
        p.reflected += p.metallic * kept * lerp(p.metal.f0, Color(1.0), metal_rise)
    p.diffuse = p.base_color * (p.below if p.has_base else 0.0)


@inlined
def reflectance(p: Opaque, cosine: float) -> Color:
    total = Color(0.0)
    if p.metallic < 1:
        total += p.dielectric_gain * reflectances.dielectric(p.dielectric, cosine)
    if p.metallic > 0:
        total += p.metal_gain * reflectances.metal(p.metal, cosine)
    return total


@inlined
def diffuse_albedo(p: Opaque, v: Vec3) -> Color:
    return p.diffuse


@inlined
def diffuse(p: Opaque, l: Vec3, v: Vec3) -> Color:
    return p.diffuse * (1 / pi)


@inlined
def to_viewer(p: Specular, v: Vec3) -> Color:
    return Color(p.below)


@kernel
def _film(p: FilmedSpecular, cosine: float) -> Color:
    return reflectances.filmed_dielectric(p, p.dielectric, cosine, p.film_thickness, p.film_ior)


@inlined
def prepare_film(p: FilmedSpecular, v: Vec3) -> None:
    set_widths(p)
    _set_curve(p)
    albedo, mean_albedo, rise, _ = mirror_albedos(v.z, p.roughness, p.dielectric.true_f0)
    p.dielectric_gain, kept = compensate(p, albedo, mean_albedo, reflectances.mean_dielectric(p.dielectric))
    has_film = p.film_thickness > THINNEST_FILM
    p.reflected = kept * (_film(p, v.z) if has_film else lerp(p.dielectric.f0, Color(1.0), rise))
    p.below = saturate(1 - lane_max(p.reflected))


@inlined
def film_reflectance(p: FilmedSpecular, cosine: float) -> Color:
    return p.dielectric_gain * _film(p, cosine)


OPAQUE = Model(
    name="Opaque",
    parameters=Opaque,
    prepare=prepare,
    lobes=(
        Lobe(Event.DIFFUSE | Event.REFLECTION, diffuse_albedo, diffuse, lambert.sample, cosine_pdf),
        *reflection(reflectance),
    ),
    to_viewer=to_viewer,
    anisotropic=True,
)
FILMED_SPECULAR = Model(
    name="FilmedSpecular",
    parameters=FilmedSpecular,
    prepare=prepare_film,
    lobes=reflection(film_reflectance),
    to_viewer=to_viewer,
    anisotropic=True,
)
