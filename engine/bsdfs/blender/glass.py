"""The Glass and Refraction BSDFs, and the Principled BSDF's transmission (Walter et al. 2007)."""

from functools import cache

from ...core.frames import reflect
from ...core.lanes import Color, Vec3
from ...core.language import Kernel, inlined, kernel
from ...core.maths import dot, mean, saturate
from ...shading.model import LARGEST, Delta, Lobe, Model, parameter
from ...shading.records import Event
from .. import mirror
from ..terms import fresnel, microfacet
from ..terms.microfacet import UP, smith, turning_normal, visible_density
from . import reflectances
from .facets import Facets, compensate, set_widths
from .tables import glass_albedos

GGX = (microfacet.ggx, microfacet.ggx_lambda, microfacet.sample_ggx)
BECKMANN = (microfacet.beckmann, microfacet.beckmann_lambda, microfacet.sample_beckmann)


class Glass(Facets):
    ior: float = parameter("IOR", 1.5, low=1e-5, high=1e3)
    reflection_color: Color = parameter("Reflection Color", 1.0, high=LARGEST)
    transmission_color: Color = parameter("Transmission Color", 1.0, high=LARGEST)
    specular_tint: Color = parameter("Specular Tint", 1.0, high=LARGEST)
    film_thickness: float = parameter("Thin Film Thickness", 0.0, high=1e6)
    film_ior: float = parameter("Thin Film IOR", 1.33, low=1e-5, high=1e3)
    curve: reflectances.TintedDielectric
    transmitted: Color  # of a sharp surface, where `reflected` is exact too


@inlined
def bare(p: Glass, cosine: float) -> Color:
    return reflectances.dielectric(p.curve, cosine)


@inlined
def filmed(p: Glass, cosine: float) -> Color:
    return reflectances.filmed_dielectric(p, p.curve, cosine, p.film_thickness, p.film_ior)


@inlined
def only_total(p: Glass, cosine: float) -> Color:
    """The Refraction BSDF lets through all that Snell's law allows."""
    return Color(1.0 if p.curve.eta**2 <= 1 - cosine**2 else 0.0)


@inlined
def _reflection_chance(p: Glass, reflectance: Color) -> float:
    reflected = mean(reflectance * p.reflection_color)
    return reflected / max(reflected + mean((1 - reflectance) * p.transmission_color), 1e-20)


@inlined
def _rough_albedo(p: Glass, v: Vec3) -> Color:
    # Rough facets let some light through even where a flat surface would reflect it all.
    return Color(0.0) if p.is_sharp else p.reflected + p.transmitted + 1e-3 * p.transmission_color


@inlined
def _rough_reflection(p: Glass, v: Vec3) -> Color:
    return p.reflected


@inlined
def _sharp_reflection(p: Glass, v: Vec3) -> Color:
    return p.reflected if p.is_sharp else Color(0.0)


@inlined
def _sharp_transmission(p: Glass, v: Vec3) -> Color:
    return p.transmitted if p.is_sharp else Color(0.0)


@inlined
def _refracted(p: Glass, v: Vec3) -> Vec3:
    return fresnel.refract(v, UP, p.curve.eta)


SHARP = (
    Delta(Event.REFLECTION, _sharp_reflection, mirror.direction),
    Delta(Event.TRANSMISSION, _sharp_transmission, _refracted),
)


def _rough_lobe(reflectance: Kernel, distribution: Kernel, masking: Kernel, sample_normal: Kernel) -> Lobe:
    @inlined
    def evaluate(p: Glass, l: Vec3, v: Vec3) -> Color:
        h, jacobian = turning_normal(l, v, p.curve.eta)
        if l.z < 0:  # Cycles lets lamps shine even through facets that face away from the light or the viewer
            jacobian = p.curve.eta**2 * abs(dot(l, h)) / max(dot(v + p.curve.eta * l, h) ** 2, 1e-20)
        f = reflectance(p, abs(dot(v, h)))
        share = f * p.reflection_color if l.z > 0 else (1 - f) * p.transmission_color
        d, g = distribution(h, p.alpha), smith(masking(l, p.alpha), masking(v, p.alpha))
        return share * (d * g * abs(dot(v, h)) * jacobian / (abs(l.z) * v.z))

    @inlined
    def pdf(p: Glass, l: Vec3, v: Vec3) -> float:
        h, jacobian = turning_normal(l, v, p.curve.eta)
        chance = _reflection_chance(p, reflectance(p, abs(dot(v, h))))
        visible = visible_density(distribution(h, p.alpha), masking(v, p.alpha), h, v)
        return visible * jacobian * (chance if l.z > 0 else 1 - chance)

    @kernel
    def sample(p: Glass, v: Vec3, u: Vec3) -> Vec3:
        h = sample_normal(v, p.alpha, u)
        reflects = u.z < _reflection_chance(p, reflectance(p, dot(v, h)))
        l = reflect(v, h) if reflects else fresnel.refract(v, h, p.curve.eta)
        return l if (l.z > 0) == reflects else Vec3(0.0)

    return Lobe(
        Event.GLOSSY | Event.REFLECTION | Event.TRANSMISSION, _rough_albedo, evaluate, sample, pdf, _rough_reflection
    )


@cache
def model(reflectance: Kernel = bare, is_beckmann: bool = False, is_sharp: bool = False) -> Model:
    """`is_sharp` promises a roughness of zero, so that nothing else is compiled."""

    @inlined
    def prepare(p: Glass, v: Vec3) -> None:
        set_widths(p)
        eta, f0 = p.ior, fresnel.normal_reflectance(p.ior)
        if p.backfacing:
            eta, p.film_ior = 1 / p.ior, p.film_ior / p.ior
        reflectances.set_dielectric(p.curve, eta, f0, f0 * p.specular_tint)
        p.is_sharp = p.is_sharp or abs(eta - 1) < 1e-3  # no facet bends the light
        kept = gain = Color(1.0)
        if not (is_sharp or p.is_sharp):
            albedo, mean_albedo = glass_albedos(v.z, p.roughness, f0, eta < 1)
            gain, kept = compensate(p, albedo, mean_albedo, saturate(p.transmission_color))
        f = reflectance(p, v.z)
        p.reflected, p.transmitted = kept * f * p.reflection_color, kept * (1 - f) * p.transmission_color
        p.reflection_color *= gain
        p.transmission_color *= gain

    rough = () if is_sharp else (_rough_lobe(reflectance, *(BECKMANN if is_beckmann else GGX)),)
    return Model(name="Glass", parameters=Glass, prepare=prepare, lobes=(*rough, *SHARP))
