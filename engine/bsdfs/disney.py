"""The "principled" BRDF of Burley's 2012 course notes, with the unscaled masking width of their addendum."""

from typing import Any

from ..core.frames import reflect
from ..core.lanes import Color, Vec3
from ..core.language import inlined, kernel
from ..core.maths import dot, lerp, log, maximum, pi, sqrt
from ..core.warps import from_polar
from ..shading.model import Lobe, Model, parameter
from ..shading.records import Closure, Event, spectrum
from ..shading.stand_in import Expression, blender
from . import lambert
from .terms import fresnel, microfacet
from .terms.directions import halfway, reflected_pdf, sin2
from .terms.facets import seen_wall, wall_share

LUMINANCE = Vec3(0.3, 0.6, 0.1)
COAT_MASKING = Vec3(0.25, 0.25, 1)


class Disney(Closure):
    base_color: Vec3 = parameter("Base Color", (0.82, 0.67, 0.16), "The colour of the surface", subtype="COLOR")
    subsurface: float = parameter("Subsurface", 0.0, "Flattens the diffuse shape, as scattering below the surface does")
    metallic: float = parameter("Metallic", 0.0, "Blends from a dielectric to a metal")
    specular: float = parameter("Specular", 0.5, "The head-on reflectance: 0.5 is 4%", 0, 12.5, slider=(0, 1))
    specular_tint: float = parameter("Specular Tint", 0.0, "Tints the head-on reflection toward the base colour")
    roughness: float = parameter("Roughness", 0.5, "Of both the diffuse and the specular response")
    anisotropic: float = parameter("Anisotropic", 0.0, "Stretches the highlight along the tangent")
    sheen: float = parameter("Sheen", 0.0, "An extra reflection at grazing angles, for cloth")
    sheen_tint: float = parameter("Sheen Tint", 0.5, "Tints the sheen toward the base colour")
    clearcoat: float = parameter("Clearcoat", 0.0, "The strength of a second, colourless highlight")
    clearcoat_gloss: float = parameter("Clearcoat Gloss", 1.0, "0 is satin and 1 is gloss")
    base: Color
    head_on: Color
    sheen_color: Color
    alpha: Vec3
    coat_alpha2: float


@kernel
def prepare(p: Disney, v: Vec3) -> None:
    luminance = dot(p.base_color, LUMINANCE)
    p.base = spectrum(p.point.context, p.base_color)
    tint = p.base / luminance if luminance > 1e-12 else Color(1.0)
    p.head_on = lerp(0.08 * p.specular * lerp(Color(1.0), tint, p.specular_tint), p.base, p.metallic)
    p.sheen_color = p.sheen * lerp(Color(1.0), tint, p.sheen_tint)
    aspect = sqrt(1 - 0.9 * p.anisotropic)
    p.alpha = maximum(Vec3(p.roughness**2 / aspect, p.roughness**2 * aspect, 1), 1e-3)
    p.coat_alpha2 = lerp(0.1, 0.001, p.clearcoat_gloss) ** 2


@inlined
def grazing(cosine: float) -> float:
    return max(1 - cosine, 0.0) ** 5


@inlined
def edge_response(at_90: float, l: Vec3, v: Vec3) -> float:
    return lerp(1.0, at_90, grazing(l.z)) * lerp(1.0, at_90, grazing(v.z))


@inlined
def separable_masking(l: Vec3, v: Vec3, alpha: Vec3) -> float:
    """G / (4 n·l n·v)."""
    return 1 / (4 * l.z * v.z * (1 + microfacet.ggx_lambda(l, alpha)) * (1 + microfacet.ggx_lambda(v, alpha)))


@kernel
def evaluate_diffuse(p: Disney, l: Vec3, v: Vec3) -> Color:
    cos_d = dot(l, halfway(l, v))
    retro = p.roughness * cos_d**2
    diffuse = edge_response(0.5 + 2 * retro, l, v)
    flattened = 1.25 * (edge_response(retro, l, v) * (1 / (l.z + v.z) - 0.5) + 0.5)
    return (1 - p.metallic) * (p.base / pi * lerp(diffuse, flattened, p.subsurface) + p.sheen_color * grazing(cos_d))


@kernel
def albedo_diffuse(p: Disney, v: Vec3) -> Color:
    return (1 - p.metallic) * (p.base + 0.03 * p.sheen_color)


@kernel
def evaluate_specular(p: Disney, l: Vec3, v: Vec3) -> Color:
    h = halfway(l, v)
    return fresnel.schlick(dot(l, h), p.head_on) * (microfacet.ggx(h, p.alpha) * separable_masking(l, v, p.alpha))


@kernel
def sample_specular(p: Disney, v: Vec3, u: Vec3) -> Vec3:
    return microfacet.sample_ggx_reflection(v, p.alpha, u)


@kernel
def pdf_specular(p: Disney, l: Vec3, v: Vec3) -> float:
    return microfacet.ggx_reflection_pdf(l, v, p.alpha)


@kernel
def albedo_specular(p: Disney, v: Vec3) -> Color:
    return maximum(fresnel.schlick(lerp(v.z, 1.0, 0.4 * p.roughness**2), p.head_on), 1e-3)


@inlined
def berry(h: Vec3, alpha2: float) -> float:
    """The generalised Trowbridge-Reitz distribution with γ = 1."""
    return (alpha2 - 1) / (pi * log(alpha2) * (alpha2 * h.z**2 + sin2(h)))


@kernel
def evaluate_coat(p: Disney, l: Vec3, v: Vec3) -> Color:
    h = halfway(l, v)
    f = fresnel.schlick(dot(l, h), 0.04)
    return Color(0.25 * p.clearcoat * f * berry(h, p.coat_alpha2) * separable_masking(l, v, COAT_MASKING))


@kernel
def sample_coat(p: Disney, v: Vec3, u: Vec3) -> Vec3:
    sine2 = max(p.coat_alpha2 ** (1 - u.x) - p.coat_alpha2, 0.0) / (1 - p.coat_alpha2)
    h = from_polar(0.0, u.y) * sqrt(sine2) + Vec3(0, 0, sqrt(max(1 - sine2, 1e-12)))
    return reflect(v, seen_wall(h, v, u.z))


@kernel
def pdf_coat(p: Disney, l: Vec3, v: Vec3) -> float:
    h = halfway(l, v)
    return reflected_pdf(berry(h, p.coat_alpha2) * h.z * 2 * wall_share(h, v), h, v)


@kernel
def albedo_coat(p: Disney, v: Vec3) -> Color:
    return Color(0.25 * p.clearcoat * fresnel.schlick(v.z, 0.04))


def stand_in(p: Any) -> Expression:
    return blender(
        "BsdfPrincipled",
        distribution="GGX",
        Base_Color=p.base_color,
        Metallic=p.metallic,
        Roughness=p.roughness,
        Specular_IOR_Level=p.specular,
        Specular_Tint=1 + (p.base_color - 1) * p.specular_tint,
        Anisotropic=p.anisotropic,
        Sheen_Weight=p.sheen * 0.2,
        Sheen_Tint=1 + (p.base_color - 1) * p.sheen_tint,
        Coat_Weight=p.clearcoat * 0.25,
        Coat_Roughness=0.35 - p.clearcoat_gloss * 0.3,
    )


MODEL = Model(
    name="GonioDisney",
    label="Disney",
    group="Physical",
    summary="One artist-friendly model for most opaque materials: the ancestor of the Principled BSDF",
    formula="f = (1 − Metallic)(diffuse + sheen) + F D G / (4 n·l n·v) + clearcoat\n"
    "diffuse = ρ/π (1 + (F90 − 1)(1 − n·l)⁵)(1 + (F90 − 1)(1 − n·v)⁵)\n"
    "F90 = 0.5 + 2 Roughness (l·h)²",
    remarks="The masking width is not remapped, as the notes' addendum advises. The lobes are added without "
    "attenuating each other, so only the bare metal is sure to conserve energy.",
    source="Burley 2012, Physically-based shading at Disney",
    parameters=Disney,
    prepare=prepare,
    lobes=(
        Lobe(Event.DIFFUSE | Event.REFLECTION, albedo_diffuse, evaluate_diffuse, lambert.sample, lambert.pdf),
        Lobe(Event.GLOSSY | Event.REFLECTION, albedo_specular, evaluate_specular, sample_specular, pdf_specular),
        Lobe(Event.GLOSSY | Event.REFLECTION, albedo_coat, evaluate_coat, sample_coat, pdf_coat),
    ),
    anisotropic=True,
    conserving=lambda s: s["metallic"] >= 1 and s["clearcoat"] <= 0,  # otherwise its lobes are simply added
    stand_in=stand_in,
)
